"""What leaves the fund before profits are shared: deaths, lapses, expenses and annuities."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.state import AnnuityGroups, Book, Fund, Market, Rules, SavingsGroups
from alm.fund.totals import book_assets, provisions, ratio


@step
def pay_exits(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    """Mid-year: deaths, lapses and expenses. Cash settles them when it has earned its half year of interest."""
    policies = _pay_savers(fund, book.savings, rules, year, accounts, work)
    for g in range(len(fund.revaluation)):
        policies += book.annuities.policies[year - 1, g]
    unit_cost = rules.cost_per_policy[year] * (market.inflation[year - 1] if rules.costs_follow_prices else 1.0)
    reserves = fund.balance.savings_reserve + fund.balance.annuity_reserve
    accounts.expenses = unit_cost * policies + rules.cost_on_reserve * reserves

    work.mid_year_outgo = accounts.deaths + accounts.lapses + accounts.expenses
    work.mean_provisions = provisions(fund) - (fund.balance.savings_reserve - work.savings_staying) / 2
    work.mean_book_assets = max(book_assets(fund, year - 1) - work.mid_year_outgo / 2, work.mean_provisions)


@step
def _pay_savers(
    fund: Fund, savings: SavingsGroups, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> float:
    """Leavers get their opening account and half a year of the guarantee. Returns the opening head count."""
    deaths = lapses = interest = lapsing = staying = due = policies = 0.0
    for g in range(len(fund.growth)):
        lapse_rate = min(max(savings.lapse_rate[year, g] + fund.extra_lapse[g], 0.0), 1.0)
        growth, persistence, half_year = fund.growth[g], fund.persistence[g], savings.half_year_growth[g]
        dead = growth * savings.dying[year, g]
        alive = growth * (savings.reserve[year, g] + savings.maturing[year, g])
        lapsed = alive * lapse_rate
        deaths += dead * half_year
        lapses += lapsed * half_year
        interest += (dead + lapsed) * (half_year - 1)
        lapsing += lapsed
        staying += alive - lapsed
        due += growth * (1 - lapse_rate) * savings.maturing[year, g]
        policies += persistence * savings.policies[year - 1, g]
        fund.growth[g] = growth * (1 - lapse_rate)
        fund.persistence[g] = persistence * (1 - lapse_rate)
    accounts.deaths, accounts.lapses = deaths, lapses
    accounts.credited += interest
    accounts.lapse_rate = ratio(lapsing, lapsing + staying, rules)
    work.savings_staying, work.savings_due = staying, due
    return policies


@step
def pay_annuities(fund: Fund, annuities: AnnuityGroups, year: int, accounts: Accounts) -> None:
    """Year end, in arrears, at the level reached by last year's revaluation."""
    for g in range(len(fund.revaluation)):
        paid = fund.revaluation[g] * annuities.payment[year, g]
        provided = fund.revaluation[g] * annuities.reserve[year - 1, g] * (1 + annuities.technical_rate[g])
        accounts.annuities += paid
        accounts.mortality_result += provided - paid - fund.revaluation[g] * annuities.reserve[year, g]
    fund.balance.cash -= accounts.annuities
