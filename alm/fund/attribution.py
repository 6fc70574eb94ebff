"""What one euro of each pooled vector is worth. A policy's best estimate is its vectors times these factors."""

import math
from collections.abc import Iterator

import numpy as np

from alm.arrays import Floats, Ints
from alm.compiled import step
from alm.fund.cohorts import payers_account
from alm.fund.exits import leavers_gain
from alm.fund.state import AnnuityGroups, Costs, Fund, Market, Probes, Rules, Savers, Savings
from alm.fund.totals import unit_cost
from alm.lanes import Lanes, every_lane, gathered, lane_total, load, most, with_lane
from alm.liabilities.pooling import SLOTS

DYING, MATURING, CONVERTED, PREMIUM, ADVANCE, PAYMENT = map(
    SLOTS.index, ("dying", "maturing", "converted", "premium", "advance", "payment")
)
SURRENDERED, OPENING_RESERVE, OPENING_POLICIES, LATER = map(
    SLOTS.index, ("surrendered", "opening_reserve", "opening_policies", "later")
)
# The weighted sums over the paths that a cohort's factors are made of. Each is deflated from when it counts.
OPENING, HEADS, HEAD_COSTS, STAYING, LEVIES_LESS_PREMIUMS, CLOSING = SUMS = range(6)
LEAVING = len(SUMS)  # only where leavers get more than their guarantee: OPENING times that gain


@step
def _deflators(markets: Market, lane: int, year: int, weight: float) -> tuple[float, float, float]:
    start = weight * markets.deflator[lane, year - 1]
    return start, start * math.sqrt(markets.zero_price[lane, year - 1, 0]), weight * markets.deflator[lane, year]


@step
def attribute_savings(
    savers: Savers,
    savings: Savings,
    markets: Market,
    rules: Rules,
    year: int,
    weights: Floats,
    probes: Probes,
    after: bool,
) -> None:
    """Before the year is projected, and `after`."""
    mid_year = end = every_lane(0.0)
    for lane in range(len(weights)):
        _, at_mid_year, at_end = _deflators(markets, lane, year, weights[lane])
        mid_year, end = with_lane(mid_year, lane, at_mid_year), with_lane(end, lane, at_end)
    prices, sums = gathered(markets.inflation[:, year - 1]), probes.cohort_sums[year]
    for c in range(len(savings.classes)):
        if after:
            _closing_sums(savers, savings, c, rules, year, mid_year, end, sums)
        else:
            cost = unit_cost(rules.costs, savings.segment[c], prices, year)
            _opening_sums(savers, savings, c, year, mid_year, cost, sums)
            if len(savers.leavers_gain):
                gain = leavers_gain(savers, savings.classes[c], c, year)
                _leaving_sums(savers, savings, c, year, mid_year * gain, sums)


@step
def _opening_sums(
    savers: Savers, savings: Savings, c: int, year: int, mid_year: Lanes, cost: Lanes, sums: Floats
) -> None:
    interest, payers = load(savers.interest[c]), savings.first_cohort[-1]
    for first, last in (
        (savings.first_cohort[c], savings.first_cohort[c + 1]),
        (payers + savings.first_payer[c], payers + savings.first_payer[c + 1]),
    ):
        for g in range(first, last):
            heads = mid_year * load(savers.in_force[g])
            sums[g, OPENING] += lane_total(
                heads * interest if g < payers else mid_year * payers_account(savers, savings, c, g - payers, year - 1)
            )
            sums[g, HEADS] += lane_total(heads)
            sums[g, HEAD_COSTS] += lane_total(heads * cost)


@step
def _leaving_sums(savers: Savers, savings: Savings, c: int, year: int, weight: Lanes, sums: Floats) -> None:
    for g in range(savings.first_cohort[c], savings.first_cohort[c + 1]):
        sums[g, LEAVING] += lane_total(weight * load(savers.in_force[g]) * load(savers.interest[c]))
    for n in range(savings.first_payer[c], savings.first_payer[c + 1]):
        account = payers_account(savers, savings, c, n, year - 1)
        sums[savings.first_cohort[-1] + n, LEAVING] += lane_total(weight * account)


@step
def _closing_sums(
    savers: Savers, savings: Savings, c: int, rules: Rules, year: int, mid_year: Lanes, end: Lanes, sums: Floats
) -> None:
    served, interest = load(savers.rate[c]), load(savers.interest[c])
    levy = rules.taxes.social_levy * most(served, 0.0)
    undone = 1 / (1 + served - levy)
    on_exit = mid_year * load(savers.leavers_gain[c]) if len(savers.leavers_gain) else mid_year
    for g in range(savings.first_cohort[c], savings.first_cohort[c + 1]):
        closing = interest * load(savers.in_force[g])
        sums[g, STAYING] += lane_total(closing * (on_exit * undone))
        sums[g, LEVIES_LESS_PREMIUMS] += lane_total(closing * (end * undone * levy))
        sums[g, CLOSING] += lane_total(closing * end)
    for n in range(savings.first_payer[c], savings.first_payer[c + 1]):
        payer, credited_on, premium = savings.payers[n], load(savers.account[n]), load(savers.paid_in[n])
        half, g = premium * ((1 - payer.premium_loading) / 2), savings.first_cohort[-1] + n
        sums[g, STAYING] += lane_total(on_exit * (credited_on - half))
        sums[g, LEVIES_LESS_PREMIUMS] += lane_total(
            end * credited_on * levy - mid_year * premium * (1 - payer.premium_commission)
        )
        sums[g, CLOSING] += lane_total(payers_account(savers, savings, c, n, year) * end)


def savings_factors(sums: Floats, savings: Savings, of_class: Ints, costs: Costs) -> Iterator[tuple[str, Floats]]:
    """Each slot, on (year, cohort), from `sums` on (year, cohort, sum). The slots that are left out are nil."""
    terms, segment, year = savings.classes, savings.segment, np.arange(len(sums))[:, None]
    opening, heads, head_costs, staying, levies_less_premiums, closing, *more = sums.transpose(2, 0, 1)
    leaving = more[0] if more else opening
    guarantee = np.where(year <= terms["guarantee_years"], terms["guaranteed_rate"], terms["later_guarantee"])
    benefit = 1 + costs.on_benefits[segment]
    on_exit, penalty = np.sqrt(1 + guarantee) * benefit, terms["surrender_penalty"] * (year <= terms["penalty_years"])
    yield "opening_reserve", opening * (costs.on_reserve[year, segment] + terms["commission"])[:, of_class]
    yield "opening_policies", head_costs
    yield "dying", leaving * on_exit[:, of_class]
    yield "rider", heads * benefit[of_class]
    in_force = (leaving - staying) * (on_exit * (1 - penalty))[:, of_class] + levies_less_premiums
    yield "maturing", in_force + closing
    in_force[-1] += closing[-1]
    yield "reserve", in_force


@step
def attribute_annuities(
    funds: Fund,
    annuities: AnnuityGroups,
    markets: Market,
    rules: Rules,
    year: int,
    weights: Floats,
    probes: Probes,
    after: bool,
) -> None:
    """Before the year is projected, what the opening state settles. After it, conversions and later benefits."""
    factors, costs = probes.annuity_factors, rules.costs
    for lane in range(len(weights)):
        start, mid_year, end = _deflators(markets, lane, year, weights[lane])
        for g in range(len(annuities.segment)):
            level, segment = funds.revaluation[lane, g], annuities.segment[g]
            if after:
                factors[CONVERTED, year, g] -= level * end
                factors[LATER, year, g] += level * end * (year == rules.horizon)
                continue
            per_policy = unit_cost(costs, segment, markets.inflation[lane, year - 1], year)
            factors[OPENING_RESERVE, year, g] += level * mid_year * costs.on_reserve[year, segment]
            factors[OPENING_POLICIES, year, g] += funds.annuity_persistence[lane, g] * mid_year * per_policy
            factors[PREMIUM, year, g] += level * (mid_year * annuities.premium_commission[g] - start)
            factors[ADVANCE, year, g] += level * start
            for vector in (PAYMENT, DYING, MATURING, SURRENDERED):
                factors[vector, year, g] += level * end
