"""A block of scenarios, and the interface of whatever supplies them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Protocol, Self

import numpy as np
import xarray as xr

from alm.arrays import Floats, Ints, Label, axis, labels
from alm.curves.curve import Curve
from alm.errors import InputError

_INDICES, _INDEX = Label("Further total return indices", "1"), Label("Name of the index", "1")


@dataclass(frozen=True)
class ScenarioSet:
    """Paths on (scenario, year from 0); `zero_price` also on maturity from 1."""

    deflator: Annotated[Floats, Label("Deflator: one-year bonds rolled over", "1")]
    equity: Annotated[Floats, Label("Equity total return index", "1")]
    property: Annotated[Floats, Label("Property total return index", "1")]
    inflation: Annotated[Floats, Label("Price index", "1")]
    zero_price: Annotated[Floats, Label("Zero-coupon bond price", "1")]
    indexed_zero_price: Annotated[Floats | None, Label("Price of the rise in prices until maturity", "1")] = None
    indices: dict[str, Floats] = field(default_factory=dict)  # those of `scenarios.indices`, by name
    measure: str = "risk_neutral"
    arbitrage_free: bool = False  # each deflated bond is known to be a martingale from every state, to rounding
    earns_forwards: bool = False  # it is the certainty-equivalent path
    first: int | None = None  # the number of its first path, if they are some of a source's

    def __len__(self) -> int:
        return len(self.deflator)

    def name_of(self, path: int) -> str:
        if self.earns_forwards:
            return "the certainty-equivalent scenario"
        return "a scenario that the study sets" if self.first is None else f"scenario {self.first + path}"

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
        dataset = xr.Dataset(
            {name: (list(coords)[: a.ndim], a, label.attrs) for name, (a, label) in arrays.items()}, coords
        )
        if self.indices:
            dataset.coords["index"] = "index", np.array(list(self.indices), dtype=object), _INDEX.attrs
            dataset["indices"] = ("scenario", "year", "index"), np.dstack(list(self.indices.values())), _INDICES.attrs
        for holder in (dataset, *dataset.data_vars.values()):
            holder.attrs |= {"measure": self.measure}
        dataset["zero_price"].attrs["arbitrage_free"] = self.arbitrage_free
        return dataset

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        arrays: dict[str, Any] = {name: dataset[name].to_numpy() for name in labels(cls) if name in dataset}
        indices = {}
        if "indices" in dataset:
            names, values = dataset["index"].to_numpy().tolist(), np.moveaxis(dataset["indices"].to_numpy(), 2, 0)
            indices = dict(zip(names, values, strict=True))
        known = dataset["zero_price"].attrs
        measure, arbitrage_free = known.get("measure", "risk_neutral"), known.get("arbitrage_free", False)
        first = int(dataset["scenario"][0]) if "scenario" in dataset and dataset["scenario"].dtype.kind == "i" else None
        return cls(**arrays, indices=indices, measure=measure, arbitrage_free=arbitrage_free, first=first)

    @classmethod
    def joined(cls, sets: Sequence[Self]) -> Self:
        """Blocks of one source, end to end."""
        first = sets[0]
        held = [name for name in labels(cls) if getattr(first, name) is not None]
        arrays: dict[str, Any] = {name: np.concatenate([getattr(each, name) for each in sets]) for name in held}
        indices = {name: np.concatenate([each.indices[name] for each in sets]) for name in first.indices}
        return replace(first, **arrays, indices=indices)

    def bond_growth(self, maturity: int) -> Floats:
        """What a year makes of one euro in the zero-coupon bond of that maturity, on (scenario, year from 1)."""
        prices = self.zero_price
        return (prices[:, 1:, maturity - 2] if maturity > 1 else 1) / prices[:, :-1, maturity - 1]

    def half_year(self) -> Floats:
        """sqrt(P(t-1,t)), which discounts half of year t, on (scenario, year from 0). It is 1 in the year 0."""
        return np.sqrt(np.pad(self.zero_price[:, :-1, 0], ((0, 0), (1, 0)), constant_values=1))

    def every_index(self) -> dict[str, Floats]:
        return {"equity": self.equity, "property": self.property} | self.indices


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

    def for_pricing(self, years: int, maturities: int) -> ScenarioSet:
        """Paths of at least that length, on which a plain mean gives the price of an option."""

    def batches(self) -> Ints:
        """For each scenario, its batch, numbered from 0. Batches are independent; their members need not be."""

    def on_curve(self, curve: Curve) -> "ScenarioSource":
        """The same set, on the same random numbers, fitted to another curve."""


def expected_index(source: ScenarioSource) -> Floats:
    """What indexed bonds take prices to be, on (year from 1,)."""
    today = source.certainty_equivalent()
    prices = today.indexed_zero_price
    if prices is None:
        raise InputError("assets.bonds: inflation-linked lines need scenarios with the prices of indexed bonds.")
    return prices[0, 0] / today.zero_price[0, 0]
