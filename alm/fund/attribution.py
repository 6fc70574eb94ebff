"""What one euro of each pooled vector is worth. A policy's best estimate is its vectors times these factors."""

import math

from alm.compiled import step
from alm.fund.exits import lapse_rates, penalty_rate
from alm.fund.state import Book, Fund, Market, Probes, Rules
from alm.fund.totals import row_of, unit_cost
from alm.liabilities.pooling import SLOTS

RESERVE, DYING, RIDER, MATURING, CONVERTED, PREMIUM, ADVANCE, PAYMENT = map(
    SLOTS.index, ("reserve", "dying", "rider", "maturing", "converted", "premium", "advance", "payment")
)
SURRENDERED, OPENING_RESERVE, OPENING_POLICIES, LATER = map(
    SLOTS.index, ("surrendered", "opening_reserve", "opening_policies", "later")
)


@step
def _deflators(market: Market, year: int, weight: float) -> tuple[float, float, float]:
    start = weight * market.deflator[year - 1]
    return start, start * math.sqrt(market.zero_price[year - 1, 0]), weight * market.deflator[year]


@step
def attribute_opening(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, weight: float, probes: Probes
) -> None:
    """Before the year is projected: the flows that the opening state settles."""
    start, mid_year, end = _deflators(market, year, weight)
    savings, options, costs, per_policy = book.savings, book.options, rules.costs, unit_cost(rules, market, year)
    factors, benefit = probes.savings_factors, 1 + costs.on_benefits
    half_year = savings.half_year_growth[row_of(year, savings)]
    for g in range(len(fund.growth)):
        growth, persistence = mid_year * fund.growth[g], mid_year * fund.persistence[g]
        withdrawn = lapse_rates(fund, savings, year, g)[1] * half_year[g] * (1 - penalty_rate(options, year, g))
        factors[OPENING_RESERVE, year, g] += growth * (costs.on_reserve + options.commission[g])
        factors[OPENING_POLICIES, year, g] += persistence * per_policy
        factors[DYING, year, g] += growth * half_year[g] * benefit
        factors[RIDER, year, g] += persistence * benefit
        factors[RESERVE, year, g] += growth * withdrawn * benefit
        factors[MATURING, year, g] += growth * withdrawn * benefit
    factors = probes.annuity_factors
    for g in range(len(fund.revaluation)):
        level = fund.revaluation[g]
        factors[OPENING_RESERVE, year, g] += level * mid_year * costs.on_reserve
        factors[OPENING_POLICIES, year, g] += fund.annuity_persistence[g] * mid_year * per_policy
        factors[PREMIUM, year, g] += level * (mid_year * book.annuities.premium_commission[g] - start)
        factors[ADVANCE, year, g] += level * start
        for vector in (PAYMENT, DYING, MATURING, SURRENDERED):
            factors[vector, year, g] += level * end
    if year == 1:  # a mass lapse
        for g in range(len(fund.growth)):
            probes.savings_factors[SURRENDERED, 0, g] += start + mid_year * costs.on_benefits
        for g in range(len(fund.revaluation)):
            factors[SURRENDERED, 0, g] += start


@step
def attribute_closing(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, weight: float, probes: Probes
) -> None:
    """After it: premiums, levies, maturities, and at the horizon the savings and the later benefits."""
    _, mid_year, end = _deflators(market, year, weight)
    options, factors, final = book.options, probes.savings_factors, end if year == rules.horizon else 0.0
    for g in range(len(fund.growth)):
        growth, premium, served = fund.growth[g], fund.premium[g], fund.savings_rate[g]
        levy = rules.taxes.social_levy * max(served, 0.0)
        credited_on = (growth - premium * (1 - options.premium_loading[g]) / 2) / (1 + served - levy)
        on_those_staying = end * credited_on * levy - mid_year * premium * (1 - options.premium_commission[g])
        factors[RESERVE, year, g] += on_those_staying + final * growth
        factors[MATURING, year, g] += on_those_staying + end * growth
    for g in range(len(fund.revaluation)):
        probes.annuity_factors[CONVERTED, year, g] -= fund.revaluation[g] * end
        probes.annuity_factors[LATER, year, g] += fund.revaluation[g] * final
