"""Solving for the price that reaches a target margin."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from alm.fingerprint import fingerprint
from alm.studies.pricing.accounts import central_run
from alm.studies.pricing.book import pool
from alm.studies.pricing.fund import prepared, projector
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.contract import FOLLOWS
from alm.studies.pricing.levers import with_price
from alm.studies.pricing.markets import scenario_blocks, source_of
from alm.valuation.supplier import SUPPLIER

_SEARCHED = 5


class Solution(NamedTuple):
    key: str
    quoted: float
    solved: float  # the price that is best for the member among those that reach the target; else the nearest miss
    nbm: float  # at that price
    reached: bool


def solve(key: str, case: PricingCase) -> Solution:
    """For one price, within its cap and with the others as quoted, on the same scenarios throughout.

    A higher price shrinks the reserves that later fees come from, so the margin need not rise with it. The range is
    therefore scanned from the member's side, and the first crossing refined.
    """
    basis = case.settings.decision.basis
    target = case.settings.decision.aim
    book = pool(case)
    quoted = case.settings.tariff.of(key)
    assert target is not None
    source = source_of(case, basis)

    @cache
    def margin(price: float) -> float:
        priced = with_price(case, key, price)
        if basis == "central":
            return float(central_run(priced, book).nbm[0])
        project, known = projector(priced, prepared(priced, book)), fingerprint(source)
        blocks = (SUPPLIER.scenarios(source, known, block) for block in scenario_blocks(case))
        return float(np.concatenate([project(basis, scenarios).run.nbm for scenarios in blocks]).mean())

    prices = [float(price) for price in np.linspace(*_range(case, key), _SEARCHED)]
    first = next((i for i, price in enumerate(prices) if margin(price) >= target), None)
    if first is None:
        solved = max(prices, key=margin)
    else:
        solved = (
            brentq(lambda x: margin(x) - target, *prices[first - 1 : first + 1], xtol=1e-12) if first else prices[0]
        )
    return Solution(key, quoted, solved, margin(solved), first is not None)


def _range(case: PricingCase, key: str) -> tuple[float, float]:
    """It stops where a phase with a price of its own would cross the cap."""
    tariff, (generous, cap) = case.settings.tariff, case.settings.caps.tariff_ranges()[key]
    ends = [cap, *(cap + tariff.of(key) - tariff.of(other) for other in FOLLOWS if FOLLOWS[other] == key)]
    return generous, min(ends, key=lambda end: abs(end - generous))
