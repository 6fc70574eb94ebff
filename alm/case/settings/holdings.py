"""The `liabilities` and `assets` sections."""

from alm.case.settings.base import Number, Section
from alm.case.settings.sources import TableSource


class LiabilitySources(Section):
    savings: TableSource | None = None
    annuities: TableSource | None = None


class AssetSources(Section):
    cash: Number = 0.0
    bonds: TableSource | None = None
    equities: TableSource | None = None
    property: TableSource | None = None
