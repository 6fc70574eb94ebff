"""The `liabilities` and `assets` sections."""

from alm.settings.base import Number, Section
from alm.settings.sources import TableSource


class LiabilitySources(Section):
    savings: TableSource | None = None
    unit_linked: TableSource | None = None
    annuities: TableSource | None = None
    """In payment."""
    deferred_annuities: TableSource | None = None
    covers: TableSource | None = None
    """Term and endowment covers."""


class AssetSources(Section):
    cash: Number = 0.0
    bonds: TableSource | None = None
    equities: TableSource | None = None
    property: TableSource | None = None
