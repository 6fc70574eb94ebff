"""Exact pooling of policies into groups.

Policies that share every term that enters the projection non-linearly form a group. Age, sex, term and size only
shape the group's vectors, which are sums over its policies. Projecting groups therefore gives the same result as
projecting policies.

A policy is linear in each of its amounts, so it may be cut into layers that join different groups: its account, its
future premiums, and the annuity that either may buy.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from alm.arrays import Bools, Floats, Ints, Label, axis

NEVER = 999
"""A number of years past any horizon."""

# Each term's label, and its value for a product that does not have it.
TERMS: dict[str, tuple[Label, Any]] = {
    "fund": (Label("Ring-fenced fund", "1"), ""),
    "product": (Label("Product", "1"), ""),
    "conversion_year": (Label("Year at whose end savings buy this annuity, or 0", "year"), 0),
    "premium_layer": (Label("1 if the vectors are on a year's scheduled premium, not on the reserve", "1"), 0),
    "guaranteed_rate": (Label("Guaranteed rate, net of fees", "1"), 0.0),
    "guarantee_years": (Label("Years that the guaranteed rate lasts", "year"), NEVER),
    "later_guarantee": (Label("Guaranteed rate after that, net of fees", "1"), 0.0),
    "technical_rate": (Label("Technical rate", "1"), 0.0),
    "profit_share": (Label("Contractual share of the book yield", "1"), 0.0),
    "fee": (Label("Yearly fee on the reserve", "1"), 0.0),
    "commission": (Label("Yearly commission on the reserve", "1"), 0.0),
    "lapse_path": (Label("Number of the structural lapse path", "1"), 0),
    "last_served_rate": (Label("Rate served in the year before the valuation date", "1"), np.nan),
    "surrender_penalty": (Label("Penalty on surrenders", "1"), 0.0),
    "penalty_years": (Label("Years that the penalty lasts", "year"), 0),
    "premium_years": (Label("Years of premiums", "year"), 0),
    "free_premium_rate": (Label("Free premiums as a share of the account", "1"), 0.0),
    "premium_loading": (Label("Loading on premiums", "1"), 0.0),
    "premium_commission": (Label("Commission on premiums", "1"), 0.0),
    "lapse_multiplier": (Label("Shock: multiplier on lapse rates", "1"), 1.0),
    "largest_lapse_fall": (Label("Shock: largest fall of a lapse rate", "1"), 1.0),
    "mass_lapse": (Label("Shock: share that lapses on top in the first year", "1"), 0.0),
    "indexed": (Label("1 if the annuity follows prices", "1"), 0),
    "frequency": (Label("Payments a year", "1"), 1),
    "in_advance": (Label("1 if the annuity is paid in advance", "1"), 0),
}

# Before any lapse, any interest on savings and any revaluation of annuities: the projection applies those.
VECTORS = {
    "reserve": Label("Reserve in force at the year end"),
    "policies": Label("Policies in force at the year end", "1"),
    "dying": Label("Savings or capital of those who die in the year"),
    "rider": Label("Death capital on top of the savings of those who die in the year"),
    "maturing": Label("Savings or capital that reach their term at the year end"),
    "converted": Label("Savings that buy the annuity at the year end"),
    "premium": Label("Premiums of covers, at the start of the year"),
    "advance": Label("Annuities counted at the start of the year"),
    "payment": Label("Annuities counted at the year end"),
}


SLOTS = (*VECTORS, "opening_reserve", "opening_policies")
"""What a year's flows are linear in: each vector in that year, and the first two at the end of the year before."""


def by_vector(of_slots: Floats) -> Floats:
    """From factors on (slot, group, year of the flow) to those on (vector, group, year of the vector)."""
    factors = of_slots[: len(VECTORS)].copy()
    factors[:2, :, :-1] += of_slots[len(VECTORS) :, :, 1:]
    return factors


class Part(NamedTuple):
    """Each policy adds `size` times its profile's row of `unit` to its group's `vector`."""

    vector: str
    size: Floats  # (policy,)
    unit: Floats  # (profile, year from 0)


@dataclass(frozen=True)
class Layer:
    """Model points, split into what makes their group and what shapes its vectors."""

    rows: Ints  # (policy,) positions in the table of model points
    terms: dict[str, Any]  # some of TERMS: one value, or one a policy
    profile: Ints  # (policy,)
    parts: list[Part]

    @cached_property
    def groups(self) -> tuple[pd.DataFrame, Ints]:
        """The distinct terms, and the group of each policy."""
        return distinct({name: self.terms.get(name, none) for name, (_, none) in TERMS.items()}, len(self.rows))


@dataclass(frozen=True)
class Pool:
    """Groups, sorted by their terms."""

    terms: pd.DataFrame  # (group, term)
    vectors: dict[str, Floats]  # (group, year from 0)

    @classmethod
    def empty(cls, horizon: int) -> Self:
        terms = pd.DataFrame({name: [none] for name, (_, none) in TERMS.items()}).iloc[:0]
        return cls(terms, {name: np.zeros((0, horizon + 1)) for name in VECTORS})

    @classmethod
    def of(cls, layer: Layer) -> Self:
        terms, group = layer.groups
        profiles, years = layer.parts[0].unit.shape
        vectors = {name: np.zeros((len(terms), years)) for name in VECTORS}
        for part in layer.parts:
            if part.size.any():
                sizes = sparse.coo_array((part.size, (group, layer.profile)), shape=(len(terms), profiles))
                vectors[part.vector] += sizes @ np.ascontiguousarray(part.unit)
        return cls(terms, vectors)

    @classmethod
    def merged(cls, pools: Sequence["Pool"]) -> "Pool":
        """The pool of all the policies of `pools`, added in the order given."""
        pools = [pool for pool in pools if len(pool.terms)] or pools[:1]
        if len(pools) == 1:
            return pools[0]
        stacked = pd.concat([pool.terms for pool in pools], ignore_index=True)
        terms, group = distinct(dict(stacked), len(stacked))
        membership = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        return cls(terms, {name: membership @ np.vstack([p.vectors[name] for p in pools]) for name in VECTORS})

    def where(self, chosen: Bools) -> Self:
        if chosen.all():
            return self
        return type(self)(self.terms[chosen], {name: vector[chosen] for name, vector in self.vectors.items()})

    @cached_property
    def sides(self) -> tuple[Self, Self]:
        """The savings accounts, and the benefits on a schedule."""
        return self.where(self.is_account), self.where(~self.is_account)

    @cached_property
    def columns(self) -> dict[str, np.ndarray]:
        return {name: column.to_numpy() for name, column in self.terms.items()}

    def of_fund(self, name: str) -> Bools:
        return self.columns["fund"] == name

    @property
    def is_account(self) -> Bools:
        """Savings accounts, as against benefits on a schedule: annuities and covers."""
        return (self.columns["product"] == "savings") & (self.columns["conversion_year"] == 0)

    @property
    def opening_reserve(self) -> Floats:
        """On (group,)."""
        return self.vectors["reserve"][:, 0] * (1 - self.columns["premium_layer"])

    def slots(self) -> Floats:
        """On (slot, group, year from 0)."""
        opening = [yearly(self.vectors[name][:, :-1]) for name in ("reserve", "policies")]
        return np.array([*self.vectors.values(), *opening])

    def positions(self, terms: pd.DataFrame) -> Ints:
        """Of the groups that have these terms."""
        both = pd.concat([self.terms, terms], ignore_index=True)
        known, group = distinct(dict(both), len(both))
        if len(known) != len(self.terms):
            raise KeyError("Some terms belong to no group of the pool.")
        return group[len(self.terms) :]

    def to_dataset(self) -> xr.Dataset:
        groups, years = self.vectors["reserve"].shape
        return xr.Dataset(
            {name: (("group", "year"), self.vectors[name], label.attrs) for name, label in VECTORS.items()},
            {"group": axis("group", 0, groups), "year": axis("year", 0, years)}
            | {name: ("group", self.terms[name].to_numpy(), label.attrs) for name, (label, _) in TERMS.items()},
        )

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        if not dataset.sizes["group"]:
            return cls.empty(dataset.sizes["year"] - 1)
        terms = pd.DataFrame({name: dataset[name].to_numpy().tolist() for name in TERMS})
        return cls(terms, {name: dataset[name].to_numpy() for name in VECTORS})


def distinct(columns: Mapping[str, Any], rows: int) -> tuple[pd.DataFrame, Ints]:
    """The distinct rows of a table, sorted, and the position of each of its rows among them.

    A column may be one value for all rows. NaN is a value like any other.
    """
    columns = {name: _bare(column) for name, column in columns.items()}
    position, count = np.zeros(rows, dtype=np.int64), 1
    for column in columns.values():
        if np.ndim(column) and not _is_constant(column):
            codes, values = pd.factorize(column, sort=True, use_na_sentinel=False)
            if count * len(values) >= 2**62:
                position, count = pd.factorize(position, sort=True)[0], rows
            position, count = position * len(values) + codes, count * len(values)
    position = pd.factorize(position, sort=True)[0]
    example = np.empty(position.max() + 1, dtype=np.int64)
    example[position] = np.arange(rows)
    picked = {name: np.asarray(c.take(example)) if np.ndim(c) else c for name, c in columns.items()}
    return pd.DataFrame(picked, index=range(len(example))), position


def _bare(column: Any) -> Any:
    """Without its index, which costs more than the values do on a small block."""
    if not isinstance(column, pd.Series):
        return column
    return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array


def _is_constant(column: Any) -> bool:
    first = np.asarray(column.take([0]))[0]
    return bool((pd.isna(column) if pd.isna(first) else column == first).all())


def yearly(amounts: Floats) -> Floats:
    """From (profile, year from 1) to (profile, year from 0)."""
    return np.pad(amounts, ((0, 0), (1, 0)))
