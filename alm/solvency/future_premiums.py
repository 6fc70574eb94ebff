"""The expected profit in future premiums (Art. 260(2) to (4)).

A homogeneous risk group is one product, in one segment and one fund. The units of a fund are one group.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.accounts import UNIT_LINKED_FIELDS
from alm.fund.projection import Projection
from alm.liabilities import products
from alm.liabilities.basis import Basis
from alm.liabilities.pooling import Pool
from alm.liabilities.products import Piece
from alm.solvency.business_lines import OTHER_LIFE, PART_OF, UNIT_LINKED, WITH_PROFITS
from alm.valuation.estimators import Estimate, largest
from alm.valuation.figures import Projected
from alm.valuation.guaranteed import without_profits
from alm.valuation.variant import EVERY_ROW, Variant


class Payers(NamedTuple):
    """Those that one run stops."""

    product: str
    segment: str | None  # None for all
    lines: dict[str, str]  # their line of business, in each fund that has some

    def run_name(self, case: Case) -> str:
        """A segment goes by its number, since its name may be any text."""
        return f"no_premiums_{self.product}_{1 + list(case.basis.segments).index(self.segment) if self.segment else 0}"


def payers(case: Case, pool: Pool, units: Floats | None) -> list[Payers]:
    if not case.settings.solvency.epifp:
        return []
    found: dict[tuple[str, str | None], dict[str, str]] = {}
    for position, (name, fund) in enumerate(Projection.prepare(case, pool).funds.items()):
        terms, other = fund.pool.terms, without_profits(fund)
        pay = (terms["premium_years"] > 0) | fund.pool.vectors["premium"].any(axis=1)
        for product, segment in dict.fromkeys(zip(terms["product"][pay], terms["segment"][pay], strict=True)):
            groups = pay & (terms["product"] == product) & (terms["segment"] == segment)
            found.setdefault((product, segment), {})[name] = OTHER_LIFE if np.all(other[groups]) else WITH_PROFITS
        if units is not None and units[position, ..., UNIT_LINKED_FIELDS.index("unit_linked_premiums")].any():
            found.setdefault((products.UNIT_LINKED, None), {})[name] = UNIT_LINKED
    return [Payers(*key, lines) for key, lines in found.items()]


def _paid_up(group: Payers, piece: Piece) -> Piece:
    """The policies stay in force with no penalty. A cover keeps the capital that its reserve has paid for."""

    def stopped(basis: Basis) -> Basis:
        if group.segment not in (None, basis.segment):
            return basis
        return replace(basis, premiums=basis.premiums.model_copy(update={"boundary": 0}))

    return piece._replace(basis=piece.basis.each(stopped)) if piece.product == group.product else piece


def premium_variants(case: Case, groups: Iterable[Payers]) -> list[Variant]:
    return [Variant(group.run_name(case), case, {EVERY_ROW: partial(_paid_up, group)}) for group in groups]


def future_premium_profits(
    central: Projected, runs: Mapping[str, Projected], groups: Iterable[Payers]
) -> dict[str, Estimate]:
    """For each group, max(best estimate without its future premiums - best estimate, 0), before tax and reinsurance."""
    if not central.case.settings.solvency.epifp:
        return {}
    by_line = {f"epifp.{part}": Estimate(0.0) for part in PART_OF.values()}
    for group in groups:
        for fund, line in group.lines.items():
            without, whole = (
                run.position([fund]).best_estimate for run in (runs[group.run_name(central.case)], central)
            )
            by_line[f"epifp.{PART_OF[line]}"] += largest(without - whole, 0)
    return {"epifp": sum(by_line.values(), Estimate(0.0))} | by_line
