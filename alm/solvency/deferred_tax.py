"""The deferred tax assets that future profits can recover (Art. 15 and 207)."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.markets import without_va
from alm.case.treaties import ceded_rows
from alm.fund.projection import Projection
from alm.fund.units import tile_flows
from alm.liabilities.products import Piece, opening_reserves, opening_units
from alm.settings.fund import TaxLosses
from alm.settings.solvency import PlannedProfits
from alm.solvency.credit import Rules
from alm.valuation.in_cash import in_cash
from alm.valuation.supplier import case_pieces, pool_book


def tax_rate(case: Case) -> float:
    """That of the funds, weighted by their assets."""
    funds = case.ring_fenced().values()
    return float(
        np.average([fund.settings.fund.tax_rate for fund in funds], weights=[fund.opening_assets for fund in funds])
    )


def recoverable_tax_assets(case: Case, rules: Rules) -> float:
    given, limits = case.settings.solvency.future_profits, case.settings.fund.tax_losses or TaxLosses()
    if given is None:
        return case.settings.solvency.recoverable_tax_assets
    profits = planned_profits(case, given, rules) if isinstance(given, PlannedProfits) else given
    return tax_rate(case) * offset_by(profits, limits)


def offset_by(profits: Iterable[float], limits: TaxLosses) -> float:
    """The largest loss that these yearly profits can take: the sum of min(P, 1m + 50% (P - 1m)). Losses count too."""
    return max(sum(limits.limit(float(profit)) for profit in profits), 0.0)


def planned_profits(case: Case, terms: PlannedProfits, rules: Rules) -> Floats:
    """On (year from 1,), before tax. Each year's sales join at its end, and repeat the results of today's sales."""
    plan, profits = case.settings.orsa, np.zeros(terms.years)
    assert plan.new_business is not None
    units = opening_units(case.sales)
    values = {mix: 1.0 for _, mix, _ in units}
    sales = replace(without_va(case), model_points=case.sales, units=units, unit_values=values)
    results = np.r_[plan.new_business.margin * _retained_reserves(sales), _results(sales), profits]
    for year in range(1, min(plan.years, rules["deferred_tax"]["years_of_sales"], terms.years) + 1):
        profits[year - 1 :] += plan.new_business.volume(year) * results[: terms.years - year + 1]
    haircuts = np.clip(terms.haircut * (np.arange(1, terms.years + 1) - plan.years), 0, 1)
    return profits - haircuts * np.maximum(profits, 0)


def _retained_reserves(sales: Case) -> float:
    def retained(piece: Piece) -> float:
        return float(opening_reserves(piece) @ (1 - ceded_rows(sales.settings, piece.points)["share"]))

    return sum(map(retained, case_pieces(sales)))


def _results(sales: Case) -> Floats:
    pool, path = pool_book(sales), sales.scenarios.certainty_equivalent()
    funds = {name: in_cash(fund, pool.where(pool.of_fund(name))) for name, fund in sales.ring_fenced().items()}
    return Projection(funds, pool).accounts(path, tile_flows(sales, case_pieces(sales), [path]))["result"][0, 1:]
