"""A year's one pass over the cohorts, for all lanes at once. It gives each class the sums that it needs."""

from typing import Any, NamedTuple

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.state import Cohort, Payer, Savers, Savings
from alm.lanes import Lanes, every_lane, least, load, most, store
from alm.liabilities.lapses import shocked_lapse

_shocked_lapse = step(shocked_lapse)


class Sums(NamedTuple):
    """Over some cohorts. Accounts are those of the start of the year."""

    dying: Lanes
    lapsing: Lanes
    staying: Lanes
    due: Lanes  # they stay until the year end, which is their term
    policies: Lanes
    riders: Lanes


class Premiums(NamedTuple):
    gross: Lanes
    commissions: Lanes
    staying: Lanes  # net of loadings
    due: Lanes


@step
def lapse_rate(cohort: Cohort, extra: Lanes, multiplier: float, largest_fall: float) -> Lanes:
    rate = least(most(cohort.lapse_rate + extra, 0.0), 1.0)
    return rate if multiplier == 1 else _shocked_lapse(rate, multiplier, largest_fall)


@step
def advance_accounts(savers: Savers, savings: Savings, c: int, year: int) -> Sums:
    """A cohort that pays no premium keeps only its share in force. All else that moves its accounts is its class's."""
    first, last, extra = savings.first_cohort[c], savings.first_cohort[c + 1], load(savers.extra_lapse[c])
    multiplier, largest_fall = savings.classes[c].lapse_multiplier, savings.classes[c].largest_lapse_fall
    cohorts, in_force = savings.cohorts[year, first:last], savers.in_force[first:last]
    dying = lapsing = staying = due = policies = riders = every_lane(0.0)
    for g in range(len(cohorts)):
        cohort, before = cohorts[g], load(in_force[g])
        gone = before * lapse_rate(cohort, extra, multiplier, largest_fall)
        dying = dying + before * cohort.dying
        lapsing = lapsing + gone * cohort.reserve
        staying = staying + (before - gone) * cohort.reserve
        policies = policies + before * cohort.opening_policies
        if abs(cohort.maturing) + abs(cohort.rider) != 0:
            lapsing, due = lapsing + gone * cohort.maturing, due + (before - gone) * cohort.maturing
            riders = riders + before * cohort.rider
        store(in_force[g], before - gone)
    interest = load(savers.interest[c])
    return Sums(dying * interest, lapsing * interest, staying * interest, due * interest, policies, riders)


@step
def credited(account: Floats, paid_in: Floats, payer: Payer, growth: Lanes, year: int) -> Lanes:
    """A payer's account at the end of that year: its growth, then the other half of its premium.

    It is not kept, which would take a second pass over the payers.
    """
    if year > payer.premium_years:
        return load(account) * growth
    return load(account) * growth + load(paid_in) * ((1 - payer.premium_loading) / 2)


@step
def payers_account(savers: Savers, savings: Savings, c: int, n: int, year: int) -> Lanes:
    """At the end of `year`, which is the last that was projected."""
    return credited(savers.account[n], savers.paid_in[n], savings.payers[n], load(savers.growth[c]), year)


@step
def advance_payers(savers: Savers, savings: Savings, c: int, year: int, sums: Sums) -> Sums:
    """They add to `sums`."""
    terms, extra, growth = savings.classes[c], load(savers.extra_lapse[c]), load(savers.growth[c])
    multiplier, largest_fall, not_withdrawn = terms.lapse_multiplier, terms.largest_lapse_fall, 1 - terms.partial_rate
    cohorts, payers, in_force, accounts, paid_in = _payers(savers, savings, c, year)
    dying, lapsing, staying, due, policies, riders = sums
    for n in range(len(payers)):
        cohort, before = cohorts[n], load(in_force[n])
        account = credited(accounts[n], paid_in[n], payers[n], growth, year - 1)
        rate = lapse_rate(cohort, extra, multiplier, largest_fall)
        gone = account * rate
        dying = dying + account * cohort.dying
        lapsing = lapsing + gone * cohort.reserve
        staying = staying + (account - gone) * cohort.reserve
        policies = policies + before * cohort.opening_policies
        if abs(cohort.maturing) + abs(cohort.rider) != 0:
            lapsing, due = lapsing + gone * cohort.maturing, due + (account - gone) * cohort.maturing
            riders = riders + before * cohort.rider
        store(in_force[n], before - before * rate)
        store(accounts[n], (account - gone) * not_withdrawn)
    return Sums(dying, lapsing, staying, due, policies, riders)


@step
def collect_premiums(savers: Savers, savings: Savings, c: int, year: int) -> Premiums:
    """Those who have stayed pay. Half joins their account now, so that it earns half a year's rate."""
    cohorts, payers, in_force, accounts, paid_in = _payers(savers, savings, c, year)
    gross = commissions = invested_staying = invested_due = every_lane(0.0)
    for n in range(len(payers)):
        cohort, payer = cohorts[n], payers[n]
        if year > payer.premium_years + 1:  # those who pay longest come first
            break
        kept, alive = load(accounts[n]), cohort.reserve + cohort.maturing
        premium = payer.premium_layer * load(in_force[n]) + payer.free_premium_rate * kept
        premium = premium if year <= payer.premium_years else every_lane(0.0)
        invested = premium * (1 - payer.premium_loading)
        gross = gross + premium * alive
        commissions = commissions + premium * (alive * payer.premium_commission)
        invested_staying = invested_staying + invested * cohort.reserve
        invested_due = invested_due + invested * cohort.maturing
        store(paid_in[n], premium)
        store(accounts[n], kept + 0.5 * invested)
    return Premiums(gross, commissions, invested_staying, invested_due)


@step
def _payers(savers: Savers, savings: Savings, c: int, year: int) -> tuple[Any, Any, Floats, Floats, Floats]:
    first, last, before = savings.first_payer[c], savings.first_payer[c + 1], savings.first_cohort[-1]
    return (
        savings.cohorts[year, before + first : before + last],
        savings.payers[first:last],
        savers.in_force[before + first : before + last],
        savers.account[first:last],
        savers.paid_in[first:last],
    )
