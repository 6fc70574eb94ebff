"""Crediting the accounts, revaluing the annuities, and paying the contracts that end."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.profit_sharing import Bonus
from alm.fund.state import AnnuityGroups, Fund, Market, Rules, SavingsGroups
from alm.fund.totals import ratio, reference_rate
from alm.liabilities.lapses import dynamic_lapse


@step
def credit_savings(
    fund: Fund,
    savings: SavingsGroups,
    bonus: Bonus,
    market: Market,
    rules: Rules,
    year: int,
    accounts: Accounts,
    work: Workings,
) -> None:
    """Also pays the contracts at their term, and sets next year's dynamic lapses from the rate served."""
    target, expected = accounts.target_rate, reference_rate(rules.expected_rate, market, year)
    reserve = maturities = 0.0
    for g in range(len(fund.growth)):
        contractual = fund.savings_rate[g]
        served = contractual + bonus.share_of_shortfall * max(target - contractual, 0.0) + bonus.flat_rate
        growth = fund.growth[g] * (1 + served)
        reserve += growth * savings.reserve[year, g]
        maturities += growth * savings.maturing[year, g]
        fund.growth[g] = growth
        fund.extra_lapse[g] = dynamic_lapse(served - expected, rules.lapse_law)
    accounts.served_rate = ratio(reserve + maturities - work.savings_staying, work.savings_staying, rules)
    accounts.maturities = maturities
    fund.balance.cash -= maturities
    fund.balance.savings_reserve = reserve


@step
def revalue_annuities(fund: Fund, annuities: AnnuityGroups, bonus: Bonus, year: int) -> None:
    """Later payments rise by (1 + served rate) / (1 + technical rate)."""
    reserve = 0.0
    for g in range(len(fund.revaluation)):
        served = fund.annuity_rate[g] + (bonus.flat_rate if annuities.profit_share[g] > 0 else 0.0)
        fund.revaluation[g] *= (1 + served) / (1 + annuities.technical_rate[g])
        reserve += fund.revaluation[g] * annuities.reserve[year, g]
    fund.balance.annuity_reserve = reserve
