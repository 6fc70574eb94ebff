"""The two ways in which a contract is valued for the life shocks: for its share of the fund, and on its own terms."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.stress import with_setting
from alm.fund.book import segment_positions
from alm.fund.projection import FundProjection, Projection
from alm.liabilities.pooling import VECTORS, Pool
from alm.liabilities.products import Piece
from alm.scenarios.set import ScenarioSet
from alm.solvency.life_shocks import changes
from alm.valuation.figures import Projected
from alm.valuation.policies import Factors
from alm.valuation.supplier import SUPPLIER

SCENARIOS = 128


class Sample(NamedTuple):
    """The first scenarios, with their weights in the central run."""

    scenarios: ScenarioSet
    weights: Floats

    @classmethod
    def of(cls, central: Projected, scenarios_key: str) -> "Sample":
        source = central.case.scenarios
        scenarios = SUPPLIER.scenarios(source, scenarios_key, range(min(SCENARIOS, source.count)))
        return cls(scenarios, central.estimator(central.paths["controls"][: len(scenarios)]).weights)


class Measures(NamedTuple):
    """Those that a contract needs beside its share of the fund."""

    on_own_terms: Factors
    lapses: tuple[Factors, ...]  # what savings lose when lapse rates rise, then fall: for the share, then on own terms


def measures(case: Case, pool: Pool, sample: Sample) -> Measures:
    funds = case.ring_fenced()
    alone = {name: _on_own_terms(fund) for name, fund in funds.items()}
    lapses = tuple(_lapse_losses(case, pool, (funds, alone), sample)) if pool.is_account.any() else ()
    return Measures(_factors(alone, pool, sample), lapses)


def _on_own_terms(fund: Case) -> Case:
    """With no PPE, no unrealised gain or loss, no target and no legal minimum."""
    rules, lapse = fund.settings.fund, fund.settings.assumptions.lapse
    if not fund.decides("target_rate"):
        fund = with_setting(fund, "assumptions.lapse.expected_rate", lapse.expected_rate or rules.target_rate)
    fund = replace(fund, own_rules=fund.own_rules and fund.own_rules.without_discretion())
    lines = {name: t.assign(book_value=t["market_value"], pdd=0.0) for name, t in fund.assets.lines().items()}
    plain = rules.model_copy(update={"target_rate": None, "legal_minimum": False, "ppe": (), "pre": None})
    return with_setting(replace(fund, assets=replace(fund.assets, **lines)), "fund", plain)


def _factors(funds: dict[str, Case], pool: Pool, sample: Sample) -> Factors:
    prepared = {name: FundProjection.prepare(fund, pool.where(pool.of_fund(name))) for name, fund in funds.items()}
    return Factors.of(Projection(prepared, pool), *sample, None)


def _lapse_losses(case: Case, pool: Pool, ways: tuple[dict[str, Case], ...], sample: Sample) -> Iterator[Factors]:
    """The shocked groups join the book with no amount, so that they get factors and leave the fund as it is."""
    is_saver, bases = pool.terms["product"] == "savings", (case.basis, *case.basis.segments.values())
    fixed = np.array([basis.fixed_cost_share for basis in bases])[segment_positions(case.basis, pool.terms["segment"])]
    for name in ("lapse_up", "lapse_down"):
        shock = changes(case)[name](Piece("savings", pd.DataFrame(), case.basis)).basis.lapse_shock
        moved = {"lapse_multiplier": shock.multiplier, "largest_lapse_fall": shock.largest_fall}
        terms = pool.terms | {term: np.where(is_saver, value, 1.0) for term, value in moved.items()}
        book = Pool.merged([pool, replace(pool, terms=terms).scaled(0)])
        before, after = book.positions(pool.terms), book.positions(terms)
        for funds in ways:
            factors = _factors(funds, book, sample)
            lost = Factors.total([factors.of_groups(book, after), factors.of_groups(book, before, times=-1.0)])
            del factors  # they are twice the size of the pool
            lost.of_vectors["policies"][...] *= 1 - fixed[:, None]
            lost.of_later[:, list(VECTORS).index("policies")] *= 1 - fixed[~pool.is_account, None]
            yield lost
