"""Exact pooling of policies into groups.

Policies that share every term that enters the projection non-linearly form a group. Age, sex, term and size only
shape the group's vectors, which are sums over its policies. Projecting groups therefore gives the same result as
projecting policies.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from alm.arrays import Floats, Ints, Label, axis

TERMS = {
    "product": Label("Product", "1"),
    "guaranteed_rate": Label("Guaranteed or technical rate", "1"),
    "profit_share": Label("Contractual share of the book yield", "1"),
    "fee": Label("Yearly fee on the reserve", "1"),
    "lapse_path": Label("Number of the structural lapse path", "1"),
    "last_served_rate": Label("Rate served in the year before the valuation date", "1"),
}
_NO_TERM = {"lapse_path": 0, "last_served_rate": np.nan}

# Before any lapse, any interest on savings and any revaluation of annuities: the projection applies those.
VECTORS = {
    "reserve": Label("Reserve in force at the year end"),
    "policies": Label("Policies in force at the year end", "1"),
    "dying": Label("Savings of those who die in the year"),
    "maturing": Label("Savings that reach their term at the year end"),
    "payment": Label("Annuities paid at the year end"),
}


class Part(NamedTuple):
    """Each policy adds `size` times its profile's row of `unit` to its group's `vector`."""

    vector: str
    size: Floats  # (policy,)
    unit: Floats  # (profile, year from 0)


@dataclass(frozen=True)
class Policies:
    """Model points of one product, split into what makes their group and what shapes its vectors."""

    terms: dict[str, Any]  # each of TERMS: one value, or one a policy
    profile: Ints  # (policy,)
    parts: list[Part]

    def groups(self) -> tuple[pd.DataFrame, Ints]:
        """The distinct terms, and the group of each policy."""
        return distinct(pd.DataFrame(_NO_TERM | self.terms, index=range(len(self.profile)))[list(TERMS)])


@dataclass(frozen=True)
class Pool:
    """Groups, sorted by their terms."""

    terms: pd.DataFrame  # (group, term)
    vectors: dict[str, Floats]  # (group, year from 0)

    @classmethod
    def of(cls, policies: Policies) -> Self:
        terms, group = policies.groups()
        profiles, years = policies.parts[0].unit.shape
        vectors = {name: np.zeros((len(terms), years)) for name in VECTORS}
        for part in policies.parts:
            sizes = sparse.csr_array((part.size, (group, policies.profile)), shape=(len(terms), profiles))
            vectors[part.vector] += sizes @ part.unit
        return cls(terms, vectors)

    @classmethod
    def merged(cls, pools: Sequence["Pool"]) -> Self:
        """The pool of all the policies of `pools`, added in the order given."""
        terms, group = distinct(pd.concat([pool.terms for pool in pools], ignore_index=True))
        membership = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        return cls(terms, {name: membership @ np.vstack([p.vectors[name] for p in pools]) for name in VECTORS})

    def select(self, product: str) -> Self:
        chosen = (self.terms["product"] == product).to_numpy()
        return type(self)(self.terms[chosen], {name: vector[chosen] for name, vector in self.vectors.items()})

    def to_dataset(self) -> xr.Dataset:
        groups, years = self.vectors["reserve"].shape
        return xr.Dataset(
            {name: (("group", "year"), self.vectors[name], label.attrs) for name, label in VECTORS.items()},
            {"group": axis("group", 0, groups), "year": axis("year", 0, years)}
            | {name: ("group", self.terms[name].to_numpy(), label.attrs) for name, label in TERMS.items()},
        )

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        terms = pd.DataFrame({name: dataset[name].to_numpy().tolist() for name in TERMS})
        return cls(terms, {name: dataset[name].to_numpy() for name in VECTORS})


def distinct(table: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """The distinct rows of `table`, sorted, and the position of each of its rows among them."""
    position = table.groupby(list(table.columns), dropna=False, sort=True).ngroup().to_numpy()
    example = np.empty(position.max() + 1, dtype=np.int64)
    example[position] = np.arange(len(position))
    return table.iloc[example].reset_index(drop=True), position
