"""Profit sharing: how much policyholders get beyond their contracts, and where it comes from."""

from typing import NamedTuple

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.state import Book, Fund, Market, Rules
from alm.fund.totals import ratio, reference_rate
from alm.fund.trading import realise_gains

# The legal minimum: Code des assurances, A132-11.
LEGAL_FINANCIAL_SHARE = 0.85
LEGAL_TECHNICAL_SHARE = 0.90


class Bonus(NamedTuple):
    """What is credited on top of the contractual rates."""

    share_of_shortfall: float  # each savings account gets this share of its way up to the target
    flat_rate: float  # on all savings, and on the annuities that share in profits


@step
def share_profits(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> Bonus:
    accounts.book_yield = ratio(financial_income(accounts), work.mean_book_assets, rules)
    accounts.target_rate = reference_rate(rules.target_rate, market, year) if rules.has_target else 0.0
    _set_contractual_rates(fund, book, rules, year, accounts, work)

    expiring = _age_ppe(fund)
    missing = max(work.shortfall - expiring, 0.0)
    drawn = _draw_on_ppe(fund, missing)
    gains = realise_gains(fund, missing - drawn)
    accounts.realised_gains += gains
    accounts.ppe_released = expiring + drawn
    accounts.credited += expiring + drawn + gains
    accounts.margin_given_up = min(missing - drawn - gains, max(_margin(rules, accounts, work), 0.0))
    accounts.credited += accounts.margin_given_up

    if rules.legal_minimum:
        accounts.ppe_added = max(_legal_minimum(rules, accounts, work) - _allocated(accounts), 0.0)
        fund.ppe[-1] = accounts.ppe_added
    return _spread(fund, expiring + drawn + gains + accounts.margin_given_up, rules, accounts, work)


@step
def financial_income(accounts: Accounts) -> float:
    return accounts.investment_income + accounts.realised_gains


@step
def result_before_tax(accounts: Accounts) -> float:
    return financial_income(accounts) + accounts.mortality_result - accounts.expenses - _allocated(accounts)


@step
def _allocated(accounts: Accounts) -> float:
    """What this year's result gives to policyholders. PPE released was charged to earlier years."""
    return accounts.credited - accounts.ppe_released + accounts.ppe_added


@step
def _policyholders_income(rules: Rules, accounts: Accounts, work: Workings) -> float:
    """The financial income of the assets that back the provisions."""
    return financial_income(accounts) * ratio(work.mean_provisions, work.mean_book_assets, rules)


@step
def _margin(rules: Rules, accounts: Accounts, work: Workings) -> float:
    """The result so far, without the income on the assets that back no provision."""
    return result_before_tax(accounts) - financial_income(accounts) + _policyholders_income(rules, accounts, work)


@step
def _legal_minimum(rules: Rules, accounts: Accounts, work: Workings) -> float:
    """85% of the financial result and 90% of a technical profit, or all of a technical loss; net of fees."""
    technical = accounts.fees + accounts.mortality_result - accounts.expenses
    financial = LEGAL_FINANCIAL_SHARE * _policyholders_income(rules, accounts, work)
    return financial + min(LEGAL_TECHNICAL_SHARE * technical, technical) - accounts.fees


@step
def _set_contractual_rates(fund: Fund, book: Book, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    """max(guaranteed rate, profit share x book yield - fee), and what the target would cost on top."""
    savings, annuities = book.savings, book.annuities
    book_yield, target = accounts.book_yield, accounts.target_rate
    owed = fees = shortfall = 0.0
    for g in range(len(fund.growth)):
        account = fund.growth[g] * (savings.reserve[year, g] + savings.maturing[year, g])
        rate = max(savings.guaranteed_rate[g], savings.profit_share[g] * book_yield - savings.fee[g])
        fund.savings_rate[g] = rate
        owed += account * rate
        fees += account * savings.fee[g]
        shortfall += account * max(target - rate, 0.0)
    participating = 0.0
    for g in range(len(fund.revaluation)):
        technical_rate, shares = annuities.technical_rate[g], annuities.profit_share[g] > 0
        opening = fund.revaluation[g] * annuities.reserve[year - 1, g]
        staying = fund.revaluation[g] * annuities.reserve[year, g] / (1 + technical_rate)
        earned = annuities.profit_share[g] * book_yield - annuities.fee[g]
        rate = max(technical_rate, earned) if shares else technical_rate
        fund.annuity_rate[g] = rate
        owed += opening * technical_rate + staying * (rate - technical_rate)
        fees += staying * annuities.fee[g]
        participating += staying if shares else 0.0
    accounts.credited += owed
    accounts.fees += fees
    work.shortfall = shortfall if rules.has_target else 0.0
    work.annuities_participating = participating


@step
def _age_ppe(fund: Fund) -> float:
    """Make room for this year's vintage. Returns the one that is eight years old."""
    expiring = fund.ppe[0]
    for vintage in range(len(fund.ppe) - 1):
        fund.ppe[vintage] = fund.ppe[vintage + 1]
    fund.ppe[-1] = 0.0
    return expiring


@step
def _draw_on_ppe(fund: Fund, wanted: float) -> float:
    """Oldest vintages first. Returns what was drawn."""
    missing = wanted
    for vintage in range(len(fund.ppe)):
        taken = min(fund.ppe[vintage], missing)
        fund.ppe[vintage] -= taken
        missing -= taken
    return wanted - missing


@step
def _spread(fund: Fund, amount: float, rules: Rules, accounts: Accounts, work: Workings) -> Bonus:
    """Towards the target first, then pro rata. With no account left to credit, the rest is paid in cash."""
    to_target = min(amount, work.shortfall)
    share_of_shortfall = to_target / work.shortfall if work.shortfall > 0 else 0.0
    base = work.savings_staying + work.annuities_participating
    if base > rules.negligible:
        return Bonus(share_of_shortfall, (amount - to_target) / base)
    accounts.terminal_payout += amount - to_target
    fund.balance.cash -= amount - to_target
    return Bonus(share_of_shortfall, 0.0)
