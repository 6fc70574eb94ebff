"""Mid-year: what savers take out and pay in, and the expenses. Cash settles them after half a year of interest."""

import math
from typing import Any, NamedTuple

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.cohorts import advance_accounts, advance_payers, collect_premiums
from alm.fund.state import Fund, Market, Rules, Savers, Savings, SavingsClass
from alm.fund.totals import book_assets, guarantee, market_assets, provisions, ratio, unit_cost
from alm.fund.treaties import cede_reserve, ceded_in_cash, earn_commission, note_provisions
from alm.lanes import LANES, Lanes, add_to, every_lane, gathered, load, most, put, store, with_lane


class Moved(NamedTuple):
    """Of one class, at mid-year."""

    opening: Lanes
    benefits: Lanes
    premiums: Lanes
    costs: Lanes
    riders: Lanes
    late_premiums: Lanes  # the half that joins the accounts after crediting, for those that stay in force
    late_premiums_due: Lanes


@step
def leavers_gain(savers: Savers, terms: SavingsClass, c: int, year: int) -> Lanes:
    """Half a year of the last rate served, over half a year of the guarantee; and at least 1."""
    gain = most((1 + load(savers.rate[c])) / (1 + guarantee(terms, year)), 1.0)
    for lane in range(LANES):
        gain = with_lane(gain, lane, math.sqrt(gain[lane]))
    return gain


@step
def pay_savers(
    savers: Savers, savings: Savings, markets: Market, rules: Rules, year: int, accounts: Any, work: Any
) -> None:
    """On all lanes. Leavers get their opening account and half a year of the guarantee, or of the last rate."""
    costs, prices = rules.costs, gathered(markets.inflation[:, year - 1])
    deaths = lapses = penalties = riders = interest = expenses = commissions = costed = every_lane(0.0)
    withdrawn = staying = due = premiums = late = late_due = every_lane(0.0)
    for c in range(len(savings.classes)):
        terms, segment, sums = savings.classes[c], savings.segment[c], advance_accounts(savers, savings, c, year)
        early = early_due = gross = on_premiums = every_lane(0.0)
        if savings.first_payer[c + 1] > savings.first_payer[c]:
            sums = advance_payers(savers, savings, c, year, sums)
            paid_in = collect_premiums(savers, savings, c, year)
            early, early_due = 0.5 * paid_in.staying, 0.5 * paid_in.due
            gross, on_premiums = paid_in.gross, paid_in.commissions
            premiums, late, late_due = premiums + gross, late + early + early_due, late_due + early_due

        kept, half_year = 1 - terms.partial_rate, every_lane(math.sqrt(1 + guarantee(terms, year)))
        if len(savers.leavers_gain):
            store(savers.leavers_gain[c], leavers_gain(savers, terms, c, year))
            half_year = half_year * load(savers.leavers_gain[c])
        opening = sums.dying + sums.lapsing + sums.staying + sums.due
        surrendered = sums.lapsing + (sums.staying + sums.due) * terms.partial_rate
        penalty = surrendered * half_year * ((year <= terms.penalty_years) * terms.surrender_penalty)
        on_death, on_surrender = sums.dying * half_year + sums.riders, surrendered * half_year - penalty
        deaths, lapses, penalties, riders = (
            deaths + on_death,
            lapses + on_surrender,
            penalties + penalty,
            riders + sums.riders,
        )
        interest = interest + (sums.dying * half_year + surrendered * half_year - sums.dying - surrendered)
        spent = sums.policies * unit_cost(costs, segment, prices, year) + opening * costs.on_reserve[year, segment]
        spent, earned = spent + (on_death + on_surrender) * costs.on_benefits[segment], opening * terms.commission
        expenses, commissions = expenses + spent, commissions + earned + on_premiums
        costed = costed + opening * costs.on_assets[segment]

        store(savers.interest[c], load(savers.interest[c]) * kept)
        store(savers.staying[c], sums.staying * kept + early)
        store(savers.due[c], sums.due * kept + early_due)
        withdrawn, staying, due = withdrawn + surrendered, staying + sums.staying * kept, due + sums.due * kept
        if savings.cessions[c].share > 0:
            paid, costs_borne = on_death + on_surrender, spent + earned + on_premiums
            moved = Moved(opening, paid, gross, costs_borne, sums.riders, early, early_due)
            _cede_mid_year(savers, savings, c, moved, accounts, work)

    put(accounts["deaths"], deaths)
    put(accounts["lapses"], lapses)
    put(accounts["premiums"], premiums)
    put(accounts["expenses"], expenses)
    put(accounts["commissions"], commissions)
    put(accounts["credited"], interest)
    add_to(accounts["loadings"], penalties + premiums - 2 * late)
    add_to(accounts["mortality_result"], 0 - riders)
    put(work["costed_reserves"], costed)
    put(work["savings_staying"], staying + due + late)
    put(work["savings_due"], due + 2 * late_due)
    put(work["late_premiums"], late)
    put(work["late_premiums_due"], late_due)
    for lane in range(len(accounts)):
        accounts[lane].lapse_rate = ratio(withdrawn[lane], withdrawn[lane] + staying[lane] + due[lane], rules)


@step
def _cede_mid_year(savers: Savers, savings: Savings, c: int, moved: Moved, out: Any, works: Any) -> None:
    terms = savings.cessions[c]
    for lane in range(len(out)):
        accounts, work, opening, premiums = out[lane], works[lane], moved.opening[lane], moved.premiums[lane]
        late, late_due = moved.late_premiums[lane], moved.late_premiums_due[lane]
        due = savers.due[c, lane] + late_due
        accounts.ceded_mid_year += ceded_in_cash(terms, moved.benefits[lane] - premiums, accounts)
        accounts.ceded_at_end += ceded_in_cash(terms, late_due, accounts)
        accounts.ceded_risk -= terms.share * moved.riders[lane]
        earn_commission(terms, moved.costs[lane], opening, premiums, accounts)
        note_provisions(terms, opening, (opening + savers.staying[c, lane] + late + due) / 2, work)
        cede_reserve(terms, late, accounts)
        work.ceded_due += (terms.share - terms.deposited) * due


@step
def total_outgo(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """With the investment expenses, which fall on the assets behind the provisions, at the reserves' mean rate."""
    owed, book_value = provisions(fund), book_assets(fund)
    reserves = fund.balance.savings_reserve + fund.balance.annuity_reserve
    rate = work.costed_reserves / reserves if reserves > rules.negligible else rules.costs.on_assets[0]
    held = owed - work.ceded_opening
    accounts.investment_expenses = rate * max(market_assets(fund), 0.0) * ratio(held, max(book_value, held), rules)

    costs = accounts.expenses + accounts.commissions + accounts.investment_expenses
    work.mid_year_outgo = accounts.deaths + accounts.lapses + costs - accounts.premiums - accounts.ceded_mid_year
    work.mean_provisions = owed - (fund.balance.savings_reserve - work.savings_staying - work.late_premiums) / 2
    work.mean_book_assets = max(book_value - work.mid_year_outgo / 2, work.mean_provisions - work.ceded_mean)
