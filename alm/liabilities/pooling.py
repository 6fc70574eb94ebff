"""Exact pooling of policies into groups.

Policies that share every term that enters the projection non-linearly form a group. Age, sex, term and size only
shape the group's vectors, which are sums over its policies. Projecting groups therefore gives the same result as
projecting policies.

A policy is linear in each of its amounts, so it may be cut into layers that join different groups: its account, its
future premiums, and the annuity that either may buy.

Benefits on a schedule may outlive the horizon. Their vectors go on, in `later`, until nobody is left.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import xarray as xr
from scipy import sparse

from alm.arrays import Bools, Floats, Ints, Label, axis
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.mortality import MAX_AGE
from alm.liabilities.vectors import Vectors, held_by

NEVER = 999
"""A number of years past any horizon."""

# Each term's label, and its value for a product that does not have it.
TERMS: dict[str, tuple[Label, Any]] = {
    "fund": (Label("Ring-fenced fund", "1"), ""),
    "product": (Label("Product", "1"), ""),
    "segment": (Label("Segment of assumptions", "1"), ""),
    "treaties": (Label("Treaties of reinsurance", "1"), ""),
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
    "term_cover": (Label("1 for a cover that pays nothing on survival", "1"), 0),
    "policy_year": (Label("Policy year whose costs the premiums and policies of a cover bear, or 0", "year"), 0),
    "indexed": (Label("1 if the annuity follows prices", "1"), 0),
    "frequency": (Label("Payments a year", "1"), 1),
    "in_advance": (Label("1 if the annuity is paid in advance", "1"), 0),
}

OF_A_COHORT = (
    "lapse_path",
    "premium_layer",
    "premium_years",
    "free_premium_rate",
    "premium_loading",
    "premium_commission",
)
"""Savings groups that differ in these terms alone are the cohorts of one class: they are served the same rates."""

# Before the yearly lapses of savings, their interest and any revaluation of annuities: the projection applies those.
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
    "lapsing": Label("Reserve of the covers and deferred annuities that lapse at the year end; at 0, of a mass lapse"),
    "surrendered": Label("What those who lapse then are paid"),
    "exit_value": Label("What the covers and deferred annuities that can leave at the year end would be paid"),
}
_LATER = Label("The vectors of annuities and covers, from the horizon on")

SLOTS = (*VECTORS, "opening_reserve", "opening_policies", "later")
"""What a year's flows are linear in: each vector in that year, the first two at the end of the year before, and at
the horizon the value of the later vectors."""


def by_vector(of_slots: Vectors) -> Vectors:
    """From factors by slot and year of the flow to those by vector and year of the vector."""
    factors = {name: of_slots.held[name] for name in VECTORS if name in of_slots.held}
    for name in ("reserve", "policies"):
        factors[name] = of_slots[name] + np.pad(of_slots[f"opening_{name}"][:, 1:], ((0, 0), (0, 1)))
    return Vectors(of_slots.shape, factors)


class Part(NamedTuple):
    """Each policy adds `size` times its profile's row of `unit` to its group's `vector`."""

    vector: str
    size: Floats  # (policy,)
    unit: Floats  # (profile, year from 0) to the horizon, or past it


@dataclass(frozen=True)
class Layer:
    """Model points, split into what makes their group and what shapes its vectors."""

    rows: Ints  # (policy,) positions in the table of model points
    terms: dict[str, Any]  # some of TERMS: one value, or one a policy
    profile: Ints  # (policy,)
    parts: list[Part]
    staying: Floats | float = 1.0  # (policy,) the share that its vectors still hold after the first year's exits

    @cached_property
    def groups(self) -> tuple[Columns, Ints]:
        """The distinct terms, and the group of each policy. Terms of the caller's own come last."""
        return distinct({name: none for name, (_, none) in TERMS.items()} | self.terms, len(self.rows))

    @property
    def is_account(self) -> bool:
        return self.terms["product"] == "savings" and "conversion_year" not in self.terms


@dataclass(frozen=True)
class Pool:
    """Groups, sorted by their terms."""

    terms: Columns  # (group,)
    vectors: Vectors
    later: Floats  # (group on a schedule, vector, years from the horizon)

    @property
    def size(self) -> int:
        return len(self.terms["product"])

    @classmethod
    def empty(cls, horizon: int) -> Self:
        terms = {
            name: np.zeros(0, object if isinstance(none, str) else type(none)) for name, (_, none) in TERMS.items()
        }
        return cls(terms, Vectors((0, horizon + 1), {}), _no_later(0, horizon))

    @classmethod
    def of(cls, layer: Layer, horizon: int) -> Self:
        terms, group = layer.groups
        size = len(terms["product"])
        vectors = Vectors((size, horizon + 1), {})
        later = _no_later(0 if layer.is_account else size, horizon)
        for part in layer.parts:
            if part.size.any() and part.unit.any():
                sizes = sparse.coo_array((part.size, (group, layer.profile)), shape=(size, len(part.unit)))
                total = sizes @ np.ascontiguousarray(part.unit)
                vectors.held[part.vector] = vectors[part.vector] + total[:, : horizon + 1]
                if len(later):
                    later[:, list(VECTORS).index(part.vector), : total.shape[1] - horizon] += total[:, horizon:]
        return cls(terms, vectors, later)

    @classmethod
    def merged(cls, pools: Sequence["Pool"]) -> "Pool":
        """The pool of all the policies of `pools`, added in the order given."""
        pools = [pool for pool in pools if pool.size] or pools[:1]
        if len(pools) == 1:
            return pools[0]
        terms, group = _distinct_of([pool.terms for pool in pools])
        membership = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        held = {
            name: membership @ np.vstack([p.vectors[name] for p in pools]) for name in held_by(p.vectors for p in pools)
        }
        vectors = Vectors((membership.shape[0], pools[0].vectors.shape[1]), held)
        scheduled, of = np.unique(group[~np.concatenate([p.is_account for p in pools])], return_inverse=True)
        later = np.zeros((len(scheduled), *pools[0].later.shape[1:]))
        np.add.at(later, of, np.concatenate([p.later for p in pools]))
        return cls(terms, vectors, later)

    def scaled(self, factors: np.ndarray | float) -> Self:
        """The same groups, with their amounts times one factor, or one a group."""
        by_group = np.broadcast_to(factors, self.size)[:, None]
        vectors = self.vectors.each(self.size, by_group.__mul__) if by_group.any() else Vectors(self.vectors.shape, {})
        return type(self)(self.terms, vectors, by_group[~self.is_account, None] * self.later)

    def where(self, chosen: Bools) -> Self:
        if chosen.all():
            return self
        vectors = self.vectors.each(int(chosen.sum()), lambda vector: vector[chosen])
        return type(self)(
            {name: term[chosen] for name, term in self.terms.items()}, vectors, self.later[chosen[~self.is_account]]
        )

    @cached_property
    def sides(self) -> tuple[Self, Self]:
        """The savings accounts, and the benefits on a schedule."""
        return self.where(self.is_account), self.where(~self.is_account)

    @cached_property
    def classes(self) -> tuple[Columns, Ints]:
        """Of the savings accounts: the distinct classes, and that of each group."""
        shared = {name: term[self.is_account] for name, term in self.terms.items() if name not in OF_A_COHORT}
        return distinct(shared, self.is_account.sum()) if self.is_account.any() else (shared, np.zeros(0, np.int64))

    def of_fund(self, name: str) -> Bools:
        return self.terms["fund"] == name

    @cached_property
    def is_account(self) -> Bools:
        """Savings accounts, as against benefits on a schedule: annuities and covers."""
        return (self.terms["product"] == "savings") & (self.terms["conversion_year"] == 0)

    @property
    def opening_reserve(self) -> Floats:
        """On (group,), before any mass lapse."""
        return self.vectors["reserve"][:, 0] * (1 - self.terms["premium_layer"]) + self.vectors["lapsing"][:, 0]

    def later_positions(self, groups: Ints) -> Ints:
        """In `later`, of these groups on a schedule."""
        return (np.cumsum(~self.is_account) - 1)[groups]

    def slots(self, later_factors: Floats) -> Vectors:
        """By slot. `later_factors` is what one euro of `later` is worth at the horizon."""
        held, later = self.vectors.held, np.zeros(self.vectors.shape)
        opening = {f"opening_{name}": yearly(held[name][:, :-1]) for name in ("reserve", "policies") if name in held}
        later[~self.is_account, -1] = np.einsum("gvt,gvt->g", later_factors, self.later)
        return Vectors(later.shape, held | opening | ({"later": later} if len(self.later) else {}))

    def worth(self, part: "Pool", factors: Vectors, later_factors: Floats) -> Vectors:
        """The present values of some of this pool's policies by slot, on (their group, year of the flow)."""
        at = self.positions(part.terms)
        slots = part.slots(later_factors[self.later_positions(at[~part.is_account])])
        return Vectors(slots.shape, {name: factors[name][at] * amounts for name, amounts in slots.held.items()})

    def positions(self, terms: Columns) -> Ints:
        """Of the groups that have these terms."""
        if terms is self.terms or not len(terms["product"]):
            return np.arange(len(terms["product"]))
        known, group = _distinct_of([self.terms, terms])
        if len(known["product"]) != self.size or (group[: self.size] != np.arange(self.size)).any():
            raise KeyError("Some terms belong to no group of the pool, or its groups are out of order.")
        return group[self.size :]

    def to_dataset(self) -> xr.Dataset:
        groups, years = self.vectors["reserve"].shape
        dataset = xr.Dataset(
            {name: (("group", "year"), self.vectors[name], label.attrs) for name, label in VECTORS.items()},
            {"group": axis("group", 0, groups), "year": axis("year", 0, years)}
            | {name: ("group", self.terms[name], label.attrs) for name, (label, _) in TERMS.items()},
        )
        of_class = np.full(groups, -1)
        of_class[self.is_account] = self.classes[1]
        dataset.coords["class"] = "group", of_class, Label("Crediting class of a savings group, or -1", "1").attrs
        if len(self.later):
            dataset["later"] = ("scheduled_group", "vector", "later_year"), self.later, _LATER.attrs
            dataset.coords["scheduled_group"] = "scheduled_group", np.flatnonzero(~self.is_account), dataset.group.attrs
            dataset.coords["vector"] = "vector", np.array(list(VECTORS), object), Label("Vector", "1").attrs
            dataset.coords["later_year"] = "later_year", years - 1 + np.arange(self.later.shape[2]), dataset.year.attrs
        return dataset

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        if not dataset.sizes["group"]:
            return cls.empty(dataset.sizes["year"] - 1)
        terms = {name: dataset[name].to_numpy().astype(empty.dtype) for name, empty in cls.empty(0).terms.items()}
        later = dataset["later"].to_numpy() if "later" in dataset else _no_later(0, dataset.sizes["year"] - 1)
        return cls(
            terms, Vectors.of(dataset["reserve"].shape, {name: dataset[name].to_numpy() for name in VECTORS}), later
        )


def _distinct_of(tables: Sequence[Columns]) -> tuple[Columns, Ints]:
    stacked = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    return distinct(stacked, len(stacked["product"]))


def _no_later(groups: int, horizon: int) -> Floats:
    return np.zeros((groups, len(VECTORS), max(MAX_AGE + 1 - horizon, 0) + 1))


def yearly(amounts: Floats) -> Floats:
    """From (profile, year from 1) to (profile, year from 0)."""
    return np.pad(amounts, ((0, 0), (1, 0)))
