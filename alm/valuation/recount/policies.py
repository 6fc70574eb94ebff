"""What savings, annuities and covers should pay and be paid in each year, given the rates that were served."""

from typing import NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.fund.book import cohort_order, structural_lapses
from alm.liabilities.pooling import VECTORS, Pool
from alm.settings.assumptions import Assumptions
from alm.valuation.recount import decided
from alm.valuation.recount.path import Walked

_AT_THE_YEAR_END = ("payment", "dying", "maturing", "surrendered", "reserve")


class Recounted(NamedTuple):
    """On (year from 1,)."""

    fields: dict[str, Floats]  # of the accounts
    working_reserve: Floats  # after any mass lapse and the flows of the start of the year
    costed_reserve: Floats  # the same, times the rate of investment expenses
    mid_year_change: Floats
    bonus: Floats  # credited beyond the contracts
    unpaid: Floats  # owed by the contracts, and not credited
    shortfall: Floats  # from the contracts up to the target
    deferred: Floats  # owed by the contracts, and due to the PPE
    term_premiums: Floats
    opening_reserve: Floats  # after any mass lapse
    credited_reserve: Floats  # at the year end, of those that can be credited with the PPE


def recounted(walked: Walked, weights: Floats | None = None) -> Recounted:
    """With `weights`, of that share of each group."""
    savings, annuities = (walked.fund.pool if weights is None else walked.fund.pool.scaled(weights)).sides
    one, other = _savings(walked, savings), _annuities(walked, annuities)
    fields = one.fields | {name: one.fields.get(name, 0) + amounts for name, amounts in other.fields.items()}
    return Recounted(fields, *(a + b for a, b in zip(one[1:], other[1:], strict=True)))


def _sum(*factors: Floats) -> Floats:
    """Over the groups, of a product on (year, group)."""
    product = factors[0]
    for factor in factors[1:]:
        product = product * factor
    return product.sum(axis=1)


def _mass_lapse(walked: Walked, pool: Pool) -> tuple[Floats, Floats]:
    """What leavers are paid, and what they leave behind."""
    reserve, paid = (pool.vectors[name][:, 0].sum() * (walked.year == 1) for name in ("lapsing", "surrendered"))
    return paid, reserve - paid


def _expenses(walked: Walked, pool: Pool, heads: Floats, reserves: Floats) -> Floats:
    """Both are those of the start of the year, on (year, group)."""

    def index(own: Assumptions) -> Floats:
        costs, prices = own.expenses, walked.market.inflation[:-1]
        return (1 + costs.inflation) ** (walked.year - 1) * prices ** (costs.indexation == "prices")

    per_policy = walked.assumed(pool, lambda own: own.expenses.per_policy) + _by_year(walked, pool, "cover_costs")
    on_reserve = walked.assumed(pool, lambda own: own.expenses.on_reserve)
    growth = walked.assumed(pool, lambda own: 1 + own.expenses.on_reserve_inflation) ** (walked.year[:, None] - 1)
    return _sum(heads, walked.assumed(pool, index), per_policy) + _sum(reserves, on_reserve, growth)


def _shared(walked: Walked, pool: Pool, floor: Floats) -> Floats:
    """The rate that a contract's share of the book yield gives, before its `floor`."""
    share, fee, earned = pool.terms["profit_share"], pool.terms["fee"], walked.accounts["book_yield"][:, None]
    if walked.fund.case.settings.fund.profit_share_of == "excess_yield":
        return floor + share * (earned - fee - floor)
    return share * earned - fee


def _by_year(walked: Walked, pool: Pool, key: str) -> Floats:
    """What that list of the expenses gives for each group's policy year."""
    values, years = np.zeros(pool.size), pool.terms["policy_year"]
    for name, own in walked.fund.case.settings.assumptions.by_segment().items() if years.any() else ():
        for year, value in enumerate(getattr(own.expenses, key), start=1):
            values[(pool.terms["segment"] == name) & (years >= year)] = value
    return values


def _lapse_rates(walked: Walked, pool: Pool, served: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """Of total and of partial surrenders."""
    basis, assumptions, of = walked.fund.case.basis, walked.fund.case.settings.assumptions, pool.terms
    rate, partial = structural_lapses(basis, pool).T, np.zeros(pool.size)
    gap = np.vstack([of["last_served_rate"], served[:-1]]) - decided.expected_rates(walked, pool)[:-1]
    gap -= spread * (assumptions.lapse.expected_rate is None)
    for name, own in assumptions.by_segment().items():
        partial[groups := of["segment"] == name] = basis.of(name).partial_surrender_rate
        if (law := own.lapse.dynamic) and not walked.fund.case.decides("extra_lapse"):
            corners = (law.alpha, law.beta, law.gamma, law.delta), (law.ceiling, 0, 0, law.floor)
            rate[:, groups] += np.nan_to_num(np.interp(gap[:, groups], *corners))
    if walked.fund.case.decides("extra_lapse"):
        rate += decided.extra_lapses(walked, pool, np.nan_to_num(gap))
    total, partial = (
        np.clip(each * of["lapse_multiplier"], each - of["largest_lapse_fall"], 1)
        for each in (rate.clip(0, 1), partial)
    )
    return total, partial


def _savings(walked: Walked, pool: Pool) -> Recounted:
    case, of, year = walked.fund.case, pool.terms, walked.year[:, None]
    reserve, policies, dying, maturing, rider = (
        pool.vectors[name].T for name in ("reserve", "policies", "dying", "maturing", "rider")
    )
    level, served, alive = walked.state("growth")[:-1], walked.state("savings_rate")[1:], (reserve + maturing)[1:]
    guarantee = np.where(year <= of["guarantee_years"], of["guaranteed_rate"], of["later_guarantee"])
    spread = walked.assumed(pool, lambda own: own.target_spread) * case.has_target
    lapse, partial = _lapse_rates(walked, pool, served, spread)
    in_force = np.cumprod(np.vstack([np.ones(pool.size), 1 - lapse]), axis=0, dtype=np.float64)
    last = np.vstack([of["last_served_rate"], served[:-1]]) if case.settings.fund.leavers_rate == "last_served" else -1
    stays, half_year = level * (1 - lapse) * (1 - partial), np.sqrt(1 + np.fmax(guarantee, last))
    surrenders, dead = (level - stays) * alive, level * dying[1:]
    penalties = surrenders * half_year * (of["surrender_penalty"] * (year <= of["penalty_years"]))
    deaths, lapses = dead * half_year + in_force[:-1] * rider[1:], surrenders * half_year - penalties
    premium = (of["premium_layer"] * in_force[1:] + of["free_premium_rate"] * stays) * (year <= of["premium_years"])
    invested = premium * (1 - of["premium_loading"])
    earning = stays + invested / 2
    levy = earning * case.settings.fund.social_levy_rate * np.maximum(served, 0)
    closing, base = stays + invested + earning * served - levy, earning * alive
    contractual = whole = np.maximum(guarantee, _shared(walked, pool, guarantee))
    target = decided.target_rates(walked, pool)[1:] + spread
    if case.settings.fund.contractual_share == "through_ppe" and case.has_target:
        contractual = np.clip(target, guarantee, whole)
    commissions = _sum(level, reserve[:-1], of["commission"]) + _sum(premium, alive, of["premium_commission"])
    (at_once, forfeited), opening = _mass_lapse(walked, pool), level * reserve[:-1]
    fields = {
        "deaths": _sum(deaths),
        "lapses": _sum(lapses),
        "mass_lapses": at_once,
        "premiums": _sum(premium, alive),
        "loadings": _sum(premium - invested, alive) + _sum(penalties) + forfeited,
        "commissions": commissions * case.basis.commission_multiplier,
        "fees": _sum(base, of["fee"]),
        "credited": _sum(dead + surrenders, half_year - 1) + _sum(base, served),
        "social_levies": _sum(levy, alive),
        "maturities": _sum(closing, maturing[1:]),
        "mortality_result": -_sum(in_force[:-1], rider[1:]),
        "savings_reserve": _sum(closing, reserve[1:]),
    }
    benefits = deaths + lapses + pool.vectors["surrendered"][:, 0] * (year == 1)
    fields["expenses"] = _expenses(walked, pool, in_force[:-1] * policies[:-1], opening)
    fields["expenses"] += benefits @ walked.assumed(pool, lambda own: own.expenses.on_benefits)
    to_target = np.maximum(target - contractual, 0)
    return Recounted(
        fields,
        working_reserve=_sum(opening),
        costed_reserve=opening @ walked.assumed(pool, lambda own: own.expenses.on_assets),
        mid_year_change=_sum(invested, alive) - _sum(dead + surrenders),
        bonus=_sum(base, served - contractual),
        unpaid=_sum(base, np.maximum(contractual - served, 0)),
        shortfall=_sum(base, to_target) * case.has_target,
        deferred=_sum(base, whole - contractual),
        term_premiums=np.zeros(len(year)),
        opening_reserve=_sum(opening),
        credited_reserve=fields["savings_reserve"],
    )


def _annuities(walked: Walked, pool: Pool) -> Recounted:
    of, vector, year = pool.terms, {name: pool.vectors[name].T for name in VECTORS}, walked.year[:, None]
    levels, rate, prices = walked.state("revaluation"), of["technical_rate"], walked.market.inflation
    level, reserve, bought = levels[:-1], vector["reserve"], year == of["conversion_year"]
    paid = {name: level * each[1:] for name, each in vector.items()}
    working = level * reserve[:-1] + paid["premium"] * (1 - of["premium_loading"]) - paid["advance"]
    owed = np.where(of["indexed"], (1 + rate) * (prices[1:] / prices[:-1])[:, None] - 1, rate)
    contractual = np.where(of["profit_share"] > 0, np.maximum(owed, _shared(walked, pool, owed)), owed)
    revalued = (levels[1:] - level) * reserve[1:] * ~bought
    bonus = revalued - paid["reserve"] * (contractual - rate) / (1 + rate)
    sign = np.sign(reserve[1:])  # a premium that rises is a level one less some that stop earlier

    closing, in_force = levels[1:].copy(), np.ones_like(level)
    if (buyers := of["conversion_year"] > 0).any():
        source = cohort_order(walked.fund.pool.sides[0])[walked.fund.book.annuities.source[buyers]]
        theirs = of["conversion_year"][buyers], source
        closing[:, buyers] = np.where(bought[:, buyers], walked.state("growth")[theirs], closing[:, buyers])
        in_force[:, buyers] = walked.state("persistence")[theirs]
    converted, (at_once, forfeited) = _sum(closing, vector["converted"][1:]), _mass_lapse(walked, pool)
    commission = of["premium_commission"] + _by_year(walked, pool, "cover_commissions")
    on_conversion = converted - _sum(closing, reserve[1:], bought)
    fields = {
        "cover_premiums": _sum(paid["premium"]),
        "annuities_in_advance": _sum(paid["advance"]),
        "annuities": _sum(paid["payment"]),
        "death_claims": _sum(paid["dying"]),
        "annuity_lapses": _sum(paid["surrendered"]),
        "mass_lapses": at_once,
        "maturities": _sum(paid["maturing"]) - converted,
        "loadings": _sum(paid["premium"], of["premium_loading"]) + on_conversion + forfeited,
        "commissions": _sum(paid["premium"], commission) * walked.fund.case.basis.commission_multiplier,
        "fees": _sum(paid["reserve"], of["fee"] / (1 + rate)),
        "credited": _sum(working, rate) + _sum(revalued),
        "expenses": _expenses(walked, pool, in_force * vector["policies"][:-1], level * reserve[:-1]),
        "mortality_result": _sum(working, 1 + rate) - np.sum([_sum(paid[name]) for name in _AT_THE_YEAR_END], axis=0),
        "annuity_reserve": _sum(closing, reserve[1:]),
    }
    return Recounted(
        fields,
        working_reserve=_sum(working),
        costed_reserve=working @ walked.assumed(pool, lambda own: own.expenses.on_assets),
        mid_year_change=np.zeros(len(year)),
        bonus=_sum(bonus),
        unpaid=_sum(np.where(of["profit_share"] > 0, np.maximum(-bonus * sign, 0), np.abs(bonus))),
        shortfall=np.zeros(len(year)),
        deferred=np.zeros(len(year)),
        term_premiums=_sum(paid["premium"], of["term_cover"]),
        opening_reserve=_sum(level, reserve[:-1]),
        credited_reserve=_sum(closing, reserve[1:] * (of["profit_share"] > 0)),
    )
