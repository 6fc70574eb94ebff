"""From pooled groups to the arrays that the kernel loops over."""

from typing import Any

import numpy as np

from alm.arrays import Floats, Ints
from alm.fund.state import AnnuityGroups, Book, MassLapse, SavingsGroups, SavingsOptions
from alm.liabilities.basis import Basis
from alm.liabilities.lapses import shocked_lapse
from alm.liabilities.pooling import Pool


def kernel_array(values: Any) -> Floats:
    """A fresh, contiguous, writable copy: any other kind of array would have the kernel compiled again."""
    return np.array(values, dtype=np.float64, order="C")


def kernel_book(basis: Basis, pool: Pool) -> Book:
    """At the horizon it pays annuities and covers their reserves. `alm.fund.later` puts their value in its place."""
    savings, annuities = pool.sides
    terms = savings.terms
    expires = (terms["guarantee_years"] < basis.horizon).any()
    year = np.arange(basis.horizon + 1)[:, None] if expires else np.zeros((1, 1))
    guarantee = kernel_array(
        np.where(year <= terms["guarantee_years"], terms["guaranteed_rate"], terms["later_guarantee"])
    )
    lapse_paths = basis.lapses.paths(basis.horizon)[0][terms["lapse_path"]]
    partial = shocked_lapse(basis.partial_surrender_rate, terms["lapse_multiplier"], terms["largest_lapse_fall"])
    return Book(
        _filled(
            SavingsGroups,
            savings,
            guarantee=guarantee,
            half_year_growth=np.sqrt(1 + guarantee),
            partial_rate=kernel_array(partial),
            lapse_rate=kernel_array(np.pad(lapse_paths, ((0, 0), (1, 0))).T),
        ),
        _filled(
            SavingsOptions,
            savings,
            has_charges=bool(
                terms["commission"].any() or terms["penalty_years"].any() or savings.vectors["rider"].any()
            ),
            **_commissions(savings, basis, "commission", "premium_commission"),
            has_premiums=bool(terms["premium_years"].any()),
            has_lapse_shock=bool((terms["lapse_multiplier"] != 1).any()),
        ),
        _filled(
            AnnuityGroups,
            annuities,
            **_commissions(annuities, basis, "premium_commission"),
            source=_sources(savings, annuities),
            later_value=kernel_array(annuities.vectors["reserve"][:, -1]),
        ),
        MassLapse(*(float(side.vectors[n][:, 0].sum()) for side in pool.sides for n in ("lapsing", "surrendered"))),
        later_unallocated=0.0,
    )


def _commissions(pool: Pool, basis: Basis, *names: str) -> dict[str, Floats]:
    return {name: kernel_array(pool.terms[name] * basis.commission_multiplier) for name in names}


def _filled(groups: Any, pool: Pool, **given: Any) -> Any:
    """The fields that are not given are the pool's terms and vectors of the same name."""
    rest = [name for name in groups._fields if name not in given]
    return groups(**given, **{n: kernel_array(pool.terms[n] if n in pool.terms else pool.vectors[n].T) for n in rest})


def _sources(savings: Pool, annuities: Pool) -> Ints:
    bought, source = annuities.terms["conversion_year"] > 0, np.zeros(annuities.size, dtype=np.int64)
    if bought.any():
        theirs = {name: term[bought] for name, term in annuities.terms.items()}
        source[bought] = savings.positions(
            theirs | {name: 0 * theirs[name] for name in ("conversion_year", "technical_rate")}
        )
    return source
