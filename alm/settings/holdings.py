"""The `liabilities` and `assets` sections."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from alm.settings.base import Number, Section
from alm.settings.sources import TableSource


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given] * (given is not None)


Tables = Annotated[
    tuple[TableSource, ...], BeforeValidator(_listed, json_schema_input_type=TableSource | list[TableSource])
]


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
    investment_funds: TableSource | None = None
    """Each by its shares of the classes, or else by its lines in `look_through`."""
    look_through: Tables = ()
    """Tripartite Templates (TPT), as fund managers send them: one file, or a list."""
    derivatives: TableSource | None = None
    inventory: Annotated[Tables, Field(max_length=2)] = ()
    """The list of assets S.06.02: one table, or a list of its two. A row of your own tables replaces that of its id."""
