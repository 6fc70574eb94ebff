"""The `liabilities` and `assets` sections."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from alm.settings.base import Section, SignedAmount
from alm.settings.sources import TableSource


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given] * (given is not None)


Tables = Annotated[
    tuple[TableSource, ...], BeforeValidator(_listed, json_schema_input_type=TableSource | list[TableSource])
]


class LiabilitySources(Section):
    savings: TableSource | None = None
    """The table of euro savings and multi-support contracts."""
    unit_linked: TableSource | None = None
    """The table of unit-linked contracts."""
    annuities: TableSource | None = None
    """In payment."""
    deferred_annuities: TableSource | None = None
    """The table of annuities that start at retirement."""
    covers: TableSource | None = None
    """Term and endowment covers."""


class AssetSources(Section):
    cash: SignedAmount = 0.0
    """Cash at the valuation date. An overdraft is negative."""
    bonds: TableSource | None = None
    """The table of bonds."""
    equities: TableSource | None = None
    """The table of equities."""
    property: TableSource | None = None
    """The table of property."""
    investment_funds: TableSource | None = None
    """Each by its shares of the classes, or else by its lines in `look_through`."""
    look_through: Tables = ()
    """Tripartite Templates (TPT), as fund managers send them: one file, or a list."""
    derivatives: TableSource | None = None
    """The table of caps, floors, swaps and options on equities."""
    inventory: Annotated[Tables, Field(max_length=2)] = ()
    """The list of assets S.06.02: one table, or a list of its two. A row of your own tables replaces that of its id."""
