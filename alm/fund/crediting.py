"""Crediting the savings, paying those at their term, and setting next year's lapses."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.profit_sharing import Bonus
from alm.fund.state import Book, Fund, Market, Rules, SavingsGroups, SavingsOptions
from alm.fund.totals import ratio
from alm.liabilities.lapses import dynamic_lapse, shocked_lapse

_shocked_lapse = step(shocked_lapse)


@step
def credit_savings(
    fund: Fund, book: Book, bonus: Bonus, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    savings, target, expected = book.savings, accounts.target_rate, market.expected_rate[year]
    reserve = maturities = levies = 0.0
    for g in range(len(fund.growth)):
        contractual = fund.savings_rate[g]
        served = contractual + bonus.share_of_shortfall * max(target - contractual, 0.0) + bonus.flat_rate
        levy = fund.growth[g] * rules.taxes.social_levy * max(served, 0.0)
        growth = fund.growth[g] * (1 + served) - levy
        reserve += growth * savings.reserve[year, g]
        maturities += growth * savings.maturing[year, g]
        levies += levy * (savings.reserve[year, g] + savings.maturing[year, g])
        fund.growth[g], fund.savings_rate[g] = growth, served
        fund.extra_lapse[g] = dynamic_lapse(served - expected, rules.lapse_law)
    accounts.served_rate = ratio(reserve + maturities + levies - work.savings_staying, work.savings_staying, rules)
    accounts.social_levies = levies
    accounts.maturities += maturities
    fund.balance.cash -= maturities + levies
    fund.balance.savings_reserve = reserve
    if book.options.has_premiums:
        _add_rest_of_premiums(fund, savings, book.options, year, accounts)
    if book.options.has_lapse_shock and year < rules.horizon:
        _shock_lapses(fund, savings, book.options, year + 1)


@step
def _add_rest_of_premiums(
    fund: Fund, savings: SavingsGroups, options: SavingsOptions, year: int, accounts: Accounts
) -> None:
    reserve = maturities = 0.0
    for g in range(len(fund.growth)):
        half = fund.premium[g] * (1 - options.premium_loading[g]) / 2
        fund.growth[g] += half
        reserve += half * savings.reserve[year, g]
        maturities += half * savings.maturing[year, g]
    accounts.maturities += maturities
    fund.balance.cash -= maturities
    fund.balance.savings_reserve += reserve


@step
def _shock_lapses(fund: Fund, savings: SavingsGroups, options: SavingsOptions, year: int) -> None:
    for g in range(len(fund.growth)):
        structural = savings.lapse_rate[year, g]
        rate = min(max(structural + fund.extra_lapse[g], 0.0), 1.0)
        shocked = _shocked_lapse(rate, options.lapse_multiplier[g], options.largest_lapse_fall[g])
        fund.extra_lapse[g] = shocked - structural
