"""From pooled groups to the arrays that the kernel loops over."""

from typing import Any

import numpy as np

from alm.arrays import Floats, Ints, cut
from alm.case.case import Case
from alm.case.treaties import cessions
from alm.compiled import entry, record_type
from alm.fund.state import AnnuityGroups, Book, Cession, Cohort, MassLapse, Payer, Savings, SavingsClass
from alm.liabilities.basis import Basis
from alm.liabilities.distinct import distinct
from alm.liabilities.lapses import NO_DYNAMIC_LAPSES, shocked_lapse
from alm.liabilities.pooling import Pool
from alm.liabilities.savings import ANNUITY_TERMS

CLASS, COHORT, PAYER, CESSION = map(record_type, (SavingsClass, Cohort, Payer, Cession))
_COHORTS_IN_CACHE = 128


def kernel_array(values: Any) -> Floats:
    """A fresh, contiguous, writable copy: any other kind of array would have the kernel compiled again."""
    return np.array(values, dtype=np.float64, order="C")


def segment_positions(basis: Basis, names: np.ndarray) -> Ints:
    """Among the segments of a case, the general one being the first."""
    known = {name: position for position, name in enumerate(("", *basis.segments))}
    return np.array([known[name] for name in names], np.int64) if basis.segments else np.zeros(len(names), np.int64)


def structural_lapses(basis: Basis, savings: Pool) -> Floats:
    """On (group, year from 1)."""
    paths = [own.lapses.paths(basis.horizon)[0] for own in (basis, *basis.segments.values())]
    first = np.cumsum([0, *map(len, paths)])[segment_positions(basis, savings.terms["segment"])]
    return np.vstack(paths)[first + savings.terms["lapse_path"]]


def cohort_order(savings: Pool) -> Ints:
    """The groups in the order of the kernel's cohorts."""
    years = savings.terms["premium_years"]
    return np.lexsort((-years, savings.classes[1], years > 0))


def kernel_book(case: Case, pool: Pool) -> Book:
    """At the horizon it pays annuities and covers their reserves. `alm.fund.later` puts their value in its place."""
    savings, annuities = pool.sides
    return Book(
        kernel_savings(case, savings),
        _annuities(case, savings, annuities),
        _mass_lapse(case, pool),
        later_unallocated=0.0,
        is_reinsured=bool(cessions(case.settings, pool.terms["treaties"])["share"].any()),
    )


def _mass_lapse(case: Case, pool: Pool) -> MassLapse:
    leaving = (side.vectors[name][:, 0].sum() for side in pool.sides for name in ("lapsing", "surrendered"))
    on_benefits = np.array([own.expenses.on_benefits for own in case.settings.assumptions.by_segment().values()])
    paid, ceded = pool.vectors["surrendered"][:, 0], cessions(case.settings, pool.terms["treaties"])
    costs = paid * pool.is_account * on_benefits[segment_positions(case.basis, pool.terms["segment"])]
    recovered = paid @ (ceded["share"] - ceded["deposited"]), paid @ ceded["deposited"], costs @ ceded["costs"]
    return MassLapse._make(map(float, (*leaving, costs.sum(), *recovered)))


def kernel_savings(case: Case, savings: Pool) -> Savings:
    basis, (terms, of_class), order = case.basis, savings.classes, cohort_order(savings)
    segment, pays = segment_positions(basis, terms["segment"]), savings.terms["premium_years"] > 0
    assumed = case.settings.assumptions.by_segment().values()
    spreads = np.array([own.target_spread for own in assumed])[segment] * case.has_target
    laws = [own.lapse.dynamic or NO_DYNAMIC_LAPSES for own in assumed]
    partial = np.array([own.partial_surrender_rate for own in (basis, *basis.segments.values())])[segment]
    classes = terms | {
        "commission": terms["commission"] * basis.commission_multiplier,
        "partial_rate": shocked_lapse(partial, terms["lapse_multiplier"], terms["largest_lapse_fall"]),
        "target_spread": spreads,
        "expected_spread": spreads * (case.settings.assumptions.lapse.expected_rate is None),
        **{name: np.array([getattr(law, name) for law in laws])[segment] for name, _ in NO_DYNAMIC_LAPSES},
    }
    payers = savings.terms | {"premium_commission": savings.terms["premium_commission"] * basis.commission_multiplier}
    firsts = (np.r_[0, np.bincount(of_class[kind], minlength=len(segment)).cumsum()] for kind in (~pays, pays))
    return Savings(
        _records(CLASS, classes),
        segment,
        next(firsts),
        next(firsts),
        _cohorts(basis, savings, order),
        _records(PAYER, {name: payers[name][order[pays[order]]] for name in Payer.__annotations__}),
        _records(CESSION, cessions(case.settings, terms["treaties"])),
    )


def _cohorts(basis: Basis, savings: Pool, order: Ints) -> np.ndarray:
    """Each field is a vector, and the year of the kernel in which its first column counts."""
    given = {name: (savings.vectors.held[name], 0) for name in Cohort.__annotations__ if name in savings.vectors.held}
    given |= {
        "lapse_rate": (structural_lapses(basis, savings), 1),
        "opening_policies": (savings.vectors["policies"], 1),
    }
    numbers = np.zeros((basis.horizon + 1, savings.size, len(Cohort.__annotations__)))
    fields = [(field, *given[name]) for field, name in enumerate(Cohort.__annotations__) if name in given]
    fields = [(field, np.require(vector, requirements=["C", "W"]), year) for field, vector, year in fields]
    for cohorts in cut(range(savings.size), _COHORTS_IN_CACHE):
        for field, vector, year in fields:
            _transposed(vector, order[cohorts.start : cohorts.stop], numbers[year:], cohorts.start, field)
    return numbers.view(COHORT)[..., 0]


@entry
def _transposed(vector: Floats, groups: Ints, numbers: Floats, first: int, field: int) -> None:
    for year in range(len(numbers)):
        for g in range(len(groups)):
            numbers[year, first + g, field] = vector[groups[g], year]


def _records(layout: np.dtype, fields: dict[str, np.ndarray]) -> np.ndarray:
    stacked = np.stack([fields[name] for name in layout.names or ()], axis=-1, dtype=np.float64)
    return np.ascontiguousarray(stacked).view(layout)[..., 0]


def _buyers(basis: Basis, savings: Pool, annuities: Pool) -> Ints:
    """The savings group that buys each annuity. It has the same terms, but for the `ANNUITY_TERMS` of a priced plan."""
    shared = (name for name in savings.terms if name not in ("conversion_year", "technical_rate"))
    both = {name: np.concatenate([savings.terms[name], annuities.terms[name]]) for name in shared}
    of_a_plan = np.isin(both["segment"], [name for name, own in basis.segments.items() if own.annuity_options])
    both |= {name: np.where(of_a_plan, 0.0, both[name]) for name in ANNUITY_TERMS}
    alike, group = distinct(both, len(of_a_plan))
    if not len(alike["segment"]) == len(np.unique(group[: savings.size])) == savings.size:
        raise KeyError("Some annuities are bought by no savings group, or by several.")
    return np.argsort(group[: savings.size])[group[savings.size :]]


def _annuities(case: Case, savings: Pool, annuities: Pool) -> AnnuityGroups:
    """The fields that are not given here are the pool's terms and vectors of the same name."""
    bought, (source, source_class) = annuities.terms["conversion_year"] > 0, np.zeros((2, annuities.size), np.int64)
    if bought.any():
        groups = _buyers(case.basis, savings, annuities.where(bought))
        source[bought], source_class[bought] = np.argsort(cohort_order(savings))[groups], savings.classes[1][groups]
    basis, costs = case.basis, [own.expenses for own in case.settings.assumptions.by_segment().values()]
    segment, policy_year = segment_positions(basis, annuities.terms["segment"]), annuities.terms["policy_year"]
    added = [costs[own].in_policy_year(year)[1] for own, year in zip(segment, policy_year, strict=True)]
    ceded = cessions(case.settings, annuities.terms["treaties"])
    given: dict[str, Any] = {
        "cessions": _records(CESSION, ceded),
        "later_ceded": kernel_array(ceded["share"] * annuities.vectors["reserve"][:, -1]),
        "premium_commission": kernel_array(
            (annuities.terms["premium_commission"] + added) * basis.commission_multiplier
        ),
        "segment": segment + len(costs) * policy_year,  # a column of the costs
        "source": source,
        "source_class": source_class,
        "later_value": kernel_array(annuities.vectors["reserve"][:, -1]),
    }
    for name in (name for name in AnnuityGroups._fields if name not in given):
        given[name] = kernel_array(annuities.terms[name] if name in annuities.terms else annuities.vectors[name].T)
    return AnnuityGroups(**given)
