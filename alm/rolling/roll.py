"""The kernel projects one year, and its state becomes a case that can be valued, shocked or rolled again."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.stress import with_assumptions, with_setting
from alm.errors import InputError
from alm.fund.projection import Projection, consolidated
from alm.fund.units import tile_flows, unit_market
from alm.liabilities.pooling import Pool
from alm.liabilities.products import UNIT_LINKED, opening_reserves
from alm.rolling.fund_settings import past_a_year_on, settings_a_year_on, with_today_in_history
from alm.rolling.holdings import called_anew, holdings_a_year_on, targets_after
from alm.rolling.paths import YearEnd, path_through, source_after
from alm.rolling.policies import Groups, aged, basis_a_year_on
from alm.rolling.transfers import with_fund, with_model_points
from alm.settings.assumptions import Expenses
from alm.valuation.supplier import case_pieces


class Rolled(NamedTuple):
    """The shareholders have had the year's result, or made good its loss, as in any projection."""

    case: Case
    years: dict[str, np.void]  # each fund's accounts of the year
    year: np.void  # those of all funds
    gap: float  # between the kernel's balance sheet and the new case's, as a share of the assets


def check_can_roll(case: Case) -> None:
    if case.settings.horizon < 2:
        raise InputError("horizon: to be valued a year on, the fund needs two years at least.")


def rolled(case: Case, pool: Pool, end: YearEnd) -> Rolled:
    """The horizon and the contract boundary keep their length, as they would at next year's closing.

    Assets earn the rates of the case's curve. For a year of the real markets, give it `without_va`.
    """
    check_can_roll(case)
    projection, path = Projection.prepare(case, pool), path_through(case.scenarios, end)
    units = tile_flows(case, case_pieces(case), [path])
    by_fund, funds = projection.by_fund(path, units), projection.funds
    states = {name: fund.opening for name, fund in projection.after(1, path, units).funds.items()}
    years = {name: accounts[0, 1] for name, accounts in by_fund.items()}
    held = {name: holdings_a_year_on(fund, states[name], path, end) for name, fund in funds.items()}
    lines = {
        table: pd.concat([own[table].assign(fund=name) for name, (own, _) in held.items()], ignore_index=True)
        for table in case.assets.tables()
    }
    later = replace(
        case,
        curve=end.curve,
        va_gap=case.va_gap if end.curve.last_maturity == case.curve.last_maturity else 0.0,
        scenarios=source_after(case.scenarios, end),
        basis=case.basis.each(basis_a_year_on),
        assets=replace(
            targets_after(case.assets, 1),
            cash=sum(float(year["cash"]) for year in years.values()),
            **lines,
            expected_index=next(iter(held.values()))[1],
        ),
        unit_values={},
    )
    book = aged(case.model_points, case.basis, _groups(projection, states), unit_market(case, [path]))
    later = with_model_points(later, book)
    for name, fund in funds.items():
        cash = {"cash": float(years[name]["cash"])} if case.settings.funds else {}
        later = with_fund(later, name, **settings_a_year_on(fund, states[name]), **cash)
    if case.own_rules:
        past = {name: past_a_year_on(fund, states[name]) for name, fund in funds.items()}
        later = replace(later, own_rules=replace(case.own_rules, past=past))
    year = consolidated(by_fund)[0, 1]
    gap, later = _gap(later, year) / case.opening_assets, replace(later, assets=called_anew(later.assets))
    return Rolled(_with_later_assumptions(later, case, end), years, year, gap)


def _groups(projection: Projection, states: dict[str, Floats]) -> Groups:
    pool = projection.pool
    level, persistence, served = np.zeros((3, pool.size))
    for name, fund in projection.funds.items():
        own = pool.of_fund(name)
        for groups, fields in (
            (own & pool.is_account, ("growth", "persistence", "savings_rate")),
            (own & ~pool.is_account, ("revaluation", "annuity_persistence", "annuity_rate")),
        ):
            level[groups], persistence[groups], served[groups] = (fund.field(states[name], f) for f in fields)
    return Groups(pool, level, persistence, served)


def _with_later_assumptions(later: Case, case: Case, end: YearEnd) -> Case:
    def inflated(_: str, costs: Expenses) -> dict[str, object]:
        rise = (1 + costs.inflation) * (end.inflation if costs.indexation == "prices" else 1.0)
        return costs.per_head_times(rise) | {"on_reserve": costs.on_reserve_after(1)}

    later, expected = with_assumptions(later, "expenses", inflated), case.settings.assumptions.lapse.expected_rate
    later = with_setting(later, "assumptions.lapse.expected_rate", with_today_in_history(expected, case))
    day = pd.Timestamp(case.settings.valuation_date) + pd.DateOffset(years=1)
    return with_setting(later, "valuation_date", day.date())


def _gap(later: Case, year: np.void) -> float:
    """In euros. The kernel knows no market value of the derivatives."""
    held = later.assets.by_class("market_value")
    reserves = sum(opening_reserves(piece).sum() for piece in case_pieces(later) if piece.product != UNIT_LINKED)
    gaps = [
        reserves - year["savings_reserve"] - year["annuity_reserve"],
        later.unit_linked_assets - year["unit_linked_reserve"],
        later.assets.total("book_value") - year["book_assets"],
        *(held[name] - year[name] for name in held if name != "derivatives"),
    ]
    return float(np.abs(gaps).max())
