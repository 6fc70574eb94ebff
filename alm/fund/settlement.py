"""Closing the year with the state and the shareholders, and winding the fund up at the horizon."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.profit_sharing import financial_income, result_before_tax
from alm.fund.state import EQUITIES, PROPERTY, Fund, Rules
from alm.fund.totals import book_assets, market_assets, provisions, ratio, total


@step
def close_accounts(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """Tax is paid on a profit; the rest goes to the shareholders, or they make good the loss."""
    accounts.result = result_before_tax(accounts)
    accounts.tax = rules.tax_rate * max(accounts.result, 0.0)
    accounts.shareholder_flow = accounts.result - accounts.tax
    fund.balance.cash -= accounts.tax + accounts.shareholder_flow
    own_income = financial_income(accounts) * _own_share(fund, work.mean_book_assets, rules)
    accounts.own_funds_flow = own_income * (1 - rules.tax_rate)


@step
def wind_up(fund: Fund, rules: Rules, accounts: Accounts) -> None:
    """Policyholders get their provisions and their share of the gains behind them; shareholders get the rest."""
    owed, book = provisions(fund), book_assets(fund, rules.horizon)
    gain = market_assets(fund) - book
    payout = owed + rules.terminal_gain_share * max(gain, 0.0) * ratio(owed, max(book, owed), rules)
    accounts.terminal_payout += payout
    accounts.shareholder_flow += market_assets(fund) - payout
    accounts.own_funds_flow += fund.balance.own_funds + gain * _own_share(fund, book, rules)


@step
def _own_share(fund: Fund, book: float, rules: Rules) -> float:
    """The share of the assets that backs the opening own funds."""
    return min(max(ratio(fund.balance.own_funds, book, rules), 0.0), 1.0)


@step
def record_balance_sheet(fund: Fund, year: int, accounts: Accounts) -> None:
    accounts.savings_reserve = fund.balance.savings_reserve
    accounts.annuity_reserve = fund.balance.annuity_reserve
    accounts.ppe = total(fund.ppe)
    accounts.capitalisation_reserve = fund.balance.capitalisation_reserve
    accounts.book_equity = fund.balance.book_equity
    accounts.bonds = fund.balance.bonds
    accounts.equities = fund.index_value[EQUITIES]
    accounts.property = fund.index_value[PROPERTY]
    accounts.cash = fund.balance.cash
    accounts.book_assets = book_assets(fund, year)
