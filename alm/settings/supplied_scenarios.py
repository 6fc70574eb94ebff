"""The `scenarios` section as a case holds it: generated, or supplied by the user."""

from typing import Literal, Self

from pydantic import model_validator

from alm.settings.base import Section
from alm.settings.scenarios import ScenarioSettings
from alm.settings.sources import TableSource

Index = Literal["deflator", "equity", "property", "inflation"]


class ScenarioFiles(Section):
    """A Zarr store; or tables, each long or wide."""

    zarr: str | None = None
    """A store laid out as a run's `scenarios.zarr`."""
    curves: TableSource | None = None
    """A long table of `scenario, year, maturity, value`; or, with `{year}` in its name, one wide table a year. Forward
    rates are constant between the maturities given."""
    curve_values: Literal["rates", "continuous_rates", "prices"] = "rates"
    """What the tables of curves hold."""
    deflator: TableSource | None = None
    """By default, one-year bonds rolled over."""
    equity: TableSource | None = None
    """Total return, on any base."""
    property: TableSource | None = None
    """The total return of property, on any base."""
    inflation: TableSource | None = None
    """A price index. By default, prices rise by 2% a year."""
    index_values: dict[Index, Literal["levels", "rates", "factors"]] = {}
    """What a table holds, such as `{inflation: rates}`: `levels`, yearly `rates` (0.02) or yearly `factors` (1.02). The
    change of year t takes the index from t - 1 to t."""
    arbitrage_free: bool | None = None
    """Bond prices are exact martingales, which allows more control variates. By default, as our own stores say."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if bool(self.zarr) == bool(self.curves) or (self.curves and not (self.equity and self.property)):
            raise ValueError("give `zarr`; or `curves`, `equity` and `property`.")
        if self.zarr and self.index_values:
            raise ValueError("a store holds levels. Remove `index_values`.")
        return self


class Supplied(ScenarioFiles):
    antithetic: bool = False
    """Scenarios come in dependent pairs, which the standard errors must know."""
    up: ScenarioFiles | None = None
    """For the upward rate shock. Without it, the central set is moved to the shocked curve."""
    down: ScenarioFiles | None = None
    """The set for the downward rate shock."""


class Scenarios(ScenarioSettings):
    supplied: Supplied | None = None
    """Your own scenarios, in place of the models. The dividend yields above still apply."""
