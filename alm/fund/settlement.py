"""Closing the year with the state and the shareholders, and winding the fund up at the horizon."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.result import euro_result, financial_income
from alm.fund.state import EQUITIES, FUNDS, PROPERTY, Book, Fund, Rules
from alm.fund.totals import book_assets, market_assets, provisions, ratio, total


@step
def close_accounts(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """Tax is paid on a profit. The rest goes to the shareholders, or they make good the loss; a mutual keeps it."""
    operating = euro_result(accounts) + accounts.unit_linked_result + accounts.reinsurance_balance
    accounts.result = operating + accounts.reserve_tax
    accounts.tax = rules.taxes.rate * _taxable(fund, operating + work.reserve_gains, rules)
    retained = accounts.result - accounts.tax if rules.mutual else 0.0
    accounts.shareholder_flow = accounts.result - accounts.tax - retained
    own_income = financial_income(accounts) * _own_share(fund, work.mean_book_assets, rules)
    accounts.own_funds_flow = own_income * (1 - rules.taxes.rate) - retained
    accounts.own_funds_tax = min(max(rules.taxes.rate * own_income, 0.0), accounts.tax)
    fund.balance.cash += accounts.unit_linked_result - accounts.tax - accounts.shareholder_flow
    fund.balance.book_equity += retained
    fund.balance.own_funds += retained


@step
def _taxable(fund: Fund, result: float, rules: Rules) -> float:
    """The profit less the losses carried forward, within their limit."""
    profit, threshold = max(result, 0.0), rules.taxes.loss_threshold
    limit = min(profit, threshold) + rules.taxes.loss_share * max(profit - threshold, 0.0)
    offset = min(fund.balance.tax_losses, limit)
    fund.balance.tax_losses += profit - result - offset
    return profit - offset


@step
def wind_up(fund: Fund, book: Book, rules: Rules, accounts: Accounts) -> None:
    """Policyholders get their savings, the PPE, their later benefits, and a share of the gains behind the provisions.

    Annuities and covers that share in no profit get none of those gains. What the later benefits leave of their
    reserves is taxed. Reinsurers pay their share, and take back their deposit and its gains. Shareholders get the rest.
    """
    balance, annuities = fund.balance, book.annuities
    owed, cost, later = provisions(fund), book_assets(fund), book.later_unallocated
    sharing, ceded_unneeded = owed, 0.0
    for g in range(len(fund.revaluation)):
        level, reserve = fund.revaluation[g], annuities.reserve[rules.horizon, g]
        later += level * annuities.later_value[g]
        ceded_unneeded += level * (annuities.cessions[g].share * reserve - annuities.later_ceded[g])
        if not (rules.crediting.legal_minimum or annuities.profit_share[g] > 0):
            sharing -= level * reserve
    gain, unneeded = market_assets(fund) - cost, balance.annuity_reserve - later
    base = max(cost, owed - balance.ceded_reserve + balance.deposit)
    shared = rules.terminal_gain_share * max(gain, 0.0) * ratio(sharing, base, rules)
    payout = owed - unneeded + shared
    repaid = balance.deposit + gain * ratio(balance.deposit, base, rules)
    accounts.terminal_payout += payout
    accounts.ceded_payout = balance.ceded_reserve - ceded_unneeded + balance.ppe_ceded * shared - repaid
    accounts.terminal_tax = rules.taxes.rate * max(unneeded - ceded_unneeded, 0.0)
    accounts.shareholder_flow += market_assets(fund) + accounts.ceded_payout - payout - accounts.terminal_tax
    accounts.own_funds_flow += fund.balance.own_funds + gain * _own_share(fund, cost, rules)


@step
def _own_share(fund: Fund, book: float, rules: Rules) -> float:
    """The share of the assets that backs the own funds."""
    return min(max(ratio(fund.balance.own_funds, book, rules), 0.0), 1.0)


@step
def record_balance_sheet(fund: Fund, accounts: Accounts) -> None:
    accounts.savings_reserve = fund.balance.savings_reserve
    accounts.annuity_reserve = fund.balance.annuity_reserve
    accounts.ceded_reserve = fund.balance.ceded_reserve
    accounts.deposit = fund.balance.deposit
    accounts.ppe = total(fund.ppe)
    accounts.capitalisation_reserve = fund.balance.capitalisation_reserve
    accounts.legal_debit = fund.balance.legal_debit
    accounts.pdd = total(fund.index_pdd) + total(fund.lot_pdd[EQUITIES]) + total(fund.lot_pdd[PROPERTY])
    accounts.pre = fund.balance.pre
    accounts.book_equity = fund.balance.book_equity
    accounts.bonds = fund.balance.bonds
    accounts.equities = fund.index_value[EQUITIES]
    accounts.property = fund.index_value[PROPERTY]
    accounts.investment_funds = total(fund.index_value[FUNDS:])
    accounts.derivatives = fund.balance.derivatives
    accounts.cash = fund.balance.cash
    accounts.book_assets = book_assets(fund)
