"""From the settings of a fund to the rules that the kernel applies."""

import numpy as np

from alm.arrays import Floats, Ints
from alm.assets.derivatives import Hedges
from alm.assets.portfolio import Portfolio
from alm.case.case import Case
from alm.fund.book import kernel_array
from alm.fund.investment import kernel_investment
from alm.fund.own_rules import kernel_own
from alm.fund.state import FIRST_TIME_LOSS, FOUR_CASE, TARGET, Costs, Crediting, Impairment, Rules, Taxes
from alm.liabilities.pooling import Pool

_CREDITING = {"target": TARGET, "four_case": FOUR_CASE, "first_time_loss": FIRST_TIME_LOSS}
_JUST_BELOW = 1 - 1e-9  # so that rounding does not write down a line that is right at the threshold


def kernel_rules(case: Case, pool: Pool, hedges: Hedges) -> Rules:
    settings, fund = case.settings, case.settings.fund
    losses, bounds = fund.tax_losses, fund.ppe_bounds
    return Rules(
        horizon=settings.horizon,
        negligible=1e-12 * float(abs(case.assets.total("market_value")) + pool.opening_reserve.sum()),
        costs=kernel_costs(case, np.arange(settings.horizon + 1)),
        investment=kernel_investment(case, hedges),
        crediting=Crediting(
            _CREDITING[fund.crediting.rule],
            has_target=case.has_target,
            legal_minimum=fund.legal_minimum,
            margin_share=getattr(fund.crediting, "margin_share", 0.0),
            release_cap=getattr(fund.crediting, "release_cap", 0.0),
            own_share_first=getattr(fund.crediting, "own_share_first", False),
            recovers_debit=getattr(fund.crediting, "recovers", False),
            expiring_on_top=getattr(fund.crediting, "expiring_on_top", False),
            on_excess_yield=fund.profit_share_of == "excess_yield",
            through_ppe=fund.contractual_share == "through_ppe" and case.has_target,
            shares_reserve_income=fund.share_reserve_income,
            least_ppe=bounds.min,
            most_ppe=-1.0 if bounds.max is None else bounds.max,
        ),
        taxes=Taxes(
            fund.tax_rate, *((losses.threshold, losses.share) if losses else (0.0, 0.0)), fund.social_levy_rate
        ),
        pre_rate=1 / fund.pre.years if fund.pre else 0.0,
        impairment=_impairment(case),
        mutual=fund.mutual,
        terminal_gain_share=fund.terminal_gain_share,
        own=kernel_own(case, pool.sides[0]),
    )


def kernel_costs(case: Case, years: Ints) -> Costs:
    """One column a segment, and then as many again for each policy year of covers."""
    segments = [own.expenses for own in case.settings.assumptions.by_segment().values()]
    columns = [(own, year) for year in range(1 + max(own.policy_years for own in segments)) for own in segments]
    per_policy = [own.in_policy_year(year)[0] * (1 + own.inflation) ** (years - 1.0) for own, year in columns]
    on_reserve = np.transpose([own.on_reserve_after(years - 1.0) for own, _ in columns])
    rates = ([getattr(own, name) for own, _ in columns] for name in ("on_benefits", "on_assets"))
    follow_prices = [own.indexation == "prices" for own, _ in columns]
    return Costs(*map(kernel_array, (np.transpose(per_policy), follow_prices, on_reserve, *rates)))


def _impairment(case: Case) -> Impairment:
    pdd = case.settings.fund.pdd
    classes = [opening_lines(case.assets, name) for name in ("equities", "property")]
    totals = np.zeros((2, 2, 1 + max(len(cost) for cost, _ in classes)))
    for index, (cost, share) in enumerate(classes):
        worst_first = np.argsort(np.arctan2(share, cost / (cost.sum() or 1)) + 9 * (cost + share == 0), kind="stable")
        totals[:, index, 1 : len(cost) + 1] = cost[worst_first], share[worst_first]
    kept, provided = ((1 - pdd.threshold) * _JUST_BELOW, 1 - pdd.recovery) if pdd else (0.0, 0.0)
    return Impairment(kept, provided, *map(kernel_array, totals.cumsum(axis=2)))


def opening_lines(assets: Portfolio, asset_class: str) -> tuple[Floats, Floats]:
    """Each line's cost and share of the market value. Where nothing has a value, a last line takes the purchases."""
    value, book, pdd = (assets.direct().column(asset_class, name) for name in ("market_value", "book_value", "pdd"))
    cost = book + pdd
    return (cost, value / value.sum()) if value.any() else (np.r_[cost, 0.0], np.r_[value, 1.0])
