"""A year's one pass over the cohorts, for all lanes at once. It gives each class the sums that it needs."""

from typing import NamedTuple

from alm.compiled import step
from alm.fund.state import Cohort, Savers, Savings, SavingsClass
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
def lapse_rate(cohort: Cohort, extra: Lanes, terms: SavingsClass) -> Lanes:
    rate = least(most(cohort.lapse_rate + extra, 0.0), 1.0)
    return (
        rate if terms.lapse_multiplier == 1 else _shocked_lapse(rate, terms.lapse_multiplier, terms.largest_lapse_fall)
    )


@step
def advance_accounts(savers: Savers, savings: Savings, c: int, year: int) -> Sums:
    """A cohort that pays no premium keeps only its share in force. All else that moves its accounts is its class's."""
    terms, extra, cohorts = savings.classes[c], load(savers.extra_lapse[c]), savings.cohorts[year]
    dying = lapsing = staying = due = policies = riders = every_lane(0.0)
    for g in range(savings.first_cohort[c], savings.first_cohort[c + 1]):
        cohort, before = cohorts[g], load(savers.in_force[g])
        gone = before * lapse_rate(cohort, extra, terms)
        store(savers.in_force[g], before - gone)
        dying = dying + before * cohort.dying
        lapsing = lapsing + gone * (cohort.reserve + cohort.maturing)
        staying = staying + (before - gone) * cohort.reserve
        policies = policies + before * cohort.opening_policies
        if cohort.maturing != 0 or cohort.rider != 0:
            due = due + (before - gone) * cohort.maturing
            riders = riders + before * cohort.rider
    interest = load(savers.interest[c])
    return Sums(dying * interest, lapsing * interest, staying * interest, due * interest, policies, riders)


@step
def advance_payers(savers: Savers, savings: Savings, c: int, year: int, sums: Sums) -> tuple[Sums, Premiums]:
    """They add to `sums`. Those who stay pay: half joins their account now, so that it earns half a year's rate."""
    terms, extra, cohorts = savings.classes[c], load(savers.extra_lapse[c]), savings.cohorts[year]
    dying, lapsing, staying, due, policies, riders = sums
    gross = commissions = invested_staying = invested_due = every_lane(0.0)
    for n in range(savings.first_payer[c], savings.first_payer[c + 1]):
        payer, g = savings.payers[n], savings.first_cohort[-1] + n
        cohort, before, account = cohorts[g], load(savers.in_force[g]), load(savers.account[n])
        rate, alive = lapse_rate(cohort, extra, terms), cohort.reserve + cohort.maturing
        after, kept = before - before * rate, account - account * rate
        dying = dying + account * cohort.dying
        lapsing = lapsing + account * rate * alive
        staying = staying + kept * cohort.reserve
        policies = policies + before * cohort.opening_policies
        if cohort.maturing != 0 or cohort.rider != 0:
            due = due + kept * cohort.maturing
            riders = riders + before * cohort.rider
        kept = kept * (1 - terms.partial_rate)
        if year <= payer.premium_years:
            premium = payer.premium_layer * after + payer.free_premium_rate * kept
            invested = premium * (1 - payer.premium_loading)
            gross = gross + premium * alive
            commissions = commissions + premium * (alive * payer.premium_commission)
            invested_staying = invested_staying + invested * cohort.reserve
            invested_due = invested_due + invested * cohort.maturing
            kept = kept + 0.5 * invested
            store(savers.paid_in[n], premium)
        elif year == payer.premium_years + 1:
            store(savers.paid_in[n], every_lane(0.0))
        store(savers.in_force[g], after)
        store(savers.account[n], kept)
    return Sums(dying, lapsing, staying, due, policies, riders), Premiums(
        gross, commissions, invested_staying, invested_due
    )


@step
def credit_payers(savers: Savers, savings: Savings, c: int, growth: Lanes, year: int) -> None:
    """The year's growth, then the other half of the premium."""
    for n in range(savings.first_payer[c], savings.first_payer[c + 1]):
        account, payer = load(savers.account[n]) * growth, savings.payers[n]
        if year <= payer.premium_years:
            account = account + load(savers.paid_in[n]) * ((1 - payer.premium_loading) / 2)
        store(savers.account[n], account)
