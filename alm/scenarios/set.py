"""A block of scenarios, and the interface of whatever supplies them."""

from dataclasses import dataclass
from typing import Annotated, Protocol, Self

import xarray as xr

from alm.arrays import Floats, Ints, Label, axis, labels
from alm.curves.curve import Curve


@dataclass(frozen=True)
class ScenarioSet:
    """Paths on (scenario, year from 0); `zero_price` also on maturity from 1."""

    deflator: Annotated[Floats, Label("Deflator: one-year bonds rolled over", "1")]
    equity: Annotated[Floats, Label("Equity total return index", "1")]
    property: Annotated[Floats, Label("Property total return index", "1")]
    inflation: Annotated[Floats, Label("Price index", "1")]
    zero_price: Annotated[Floats, Label("Zero-coupon bond price", "1")]
    indexed_zero_price: Annotated[Floats | None, Label("Price of the rise in prices until maturity", "1")] = None

    def __len__(self) -> int:
        return len(self.deflator)

    def to_dataset(self, first_scenario: int = 0) -> xr.Dataset:
        scenarios, years, maturities = self.zero_price.shape
        coords = {
            "scenario": axis("scenario", first_scenario, first_scenario + scenarios),
            "year": axis("year", 0, years),
            "maturity": axis("maturity", 1, maturities + 1),
        }
        arrays = {
            name: (getattr(self, name), label)
            for name, label in labels(ScenarioSet).items()
            if getattr(self, name) is not None
        }
        return xr.Dataset(
            {name: (list(coords)[: a.ndim], a, label.attrs) for name, (a, label) in arrays.items()}, coords
        )

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        return cls(**{name: dataset[name].to_numpy() for name in labels(cls) if name in dataset})


class ScenarioSource(Protocol):
    """Supplies any block of a fixed set of scenarios. A frozen dataclass, so that it has a fingerprint."""

    @property
    def count(self) -> int: ...

    @property
    def maturities(self) -> int:
        """The longest maturity of its zero-coupon prices."""

    def block(self, start: int, stop: int) -> ScenarioSet:
        """Scenarios `start` to `stop - 1`. Each is the same in whatever block it is asked for."""

    def certainty_equivalent(self) -> ScenarioSet:
        """The one path on which every asset earns the forward rates."""

    def batches(self) -> Ints:
        """For each scenario, its batch, numbered from 0. Batches are independent; their members need not be."""

    def on_curve(self, curve: Curve) -> "ScenarioSource":
        """The same set, on the same random numbers, fitted to another curve."""
