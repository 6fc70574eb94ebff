"""Quota shares. Policyholders are paid as if there were none, and the reinsurers' share is counted beside each flow.

Without a deposit, a reinsurer holds the assets behind its share and pays it in cash when the flow falls. With one, its
share is charged to the deposit, whose account is settled at the year end.
"""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.result import policyholders_income
from alm.fund.state import AnnuityGroups, Book, Cession, Fund, Rules
from alm.fund.totals import ratio, total


@step
def ceded_in_cash(terms: Cession, outflow: float, accounts: Accounts) -> float:
    """Of a benefit, or of a premium when negative. The rest of the reinsurers' share is charged to the deposit."""
    accounts.ceded_to_deposit += terms.deposited * outflow
    return (terms.share - terms.deposited) * outflow


@step
def earn_commission(terms: Cession, costs: float, reserve: float, premiums: float, accounts: Accounts) -> None:
    commission = terms.costs * costs + terms.on_reserves * reserve + terms.on_premiums * premiums
    accounts.ceded_commissions += commission
    accounts.ceded_mid_year += commission


@step
def note_provisions(terms: Cession, opening: float, mean: float, work: Workings) -> None:
    work.ceded_opening += (terms.share - terms.deposited) * opening
    work.ceded_mean += (terms.share - terms.deposited) * mean
    work.mean_deposit += terms.deposited * mean


@step
def cede_reserve(terms: Cession, reserve: float, accounts: Accounts) -> None:
    accounts.ceded_reserve += terms.share * reserve
    accounts.deposit += terms.deposited * reserve


@step
def open_treaties(fund: Fund, accounts: Accounts, work: Workings) -> None:
    """Once the savers and the annuities have noted theirs: the PPE's share, and the cash of the start of the year."""
    balance, ppe = fund.balance, total(fund.ppe)
    work.ceded_opening += (balance.ppe_ceded - balance.ppe_deposited) * ppe
    work.ceded_mean += (balance.ppe_ceded - balance.ppe_deposited) * ppe
    work.mean_deposit += balance.ppe_deposited * ppe
    balance.cash += accounts.ceded_at_start


@step
def settle_treaties(fund: Fund, book: Book, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    """The deposit earns the net yield of the provisions, and is brought to the closing reserves."""
    balance = fund.balance
    if book.is_reinsured:
        _cede_annuities_and_ppe(fund, book.annuities, rules, year, accounts)
        net_yield = ratio(policyholders_income(rules, accounts, work), work.mean_provisions, rules)
        accounts.deposit_interest = net_yield * work.mean_deposit
        deposited = accounts.deposit - balance.deposit
        accounts.ceded_at_end += accounts.ceded_to_deposit + deposited - accounts.deposit_interest
        received = accounts.ceded_at_start + accounts.ceded_mid_year + accounts.ceded_at_end
        accounts.reinsurance_balance = received + accounts.ceded_reserve - balance.ceded_reserve - deposited
        balance.ceded_reserve, balance.deposit = accounts.ceded_reserve, accounts.deposit
        work.ceded_opening = work.ceded_mean = work.mean_deposit = work.ceded_due = 0.0
    accounts.reinsurance_balance += accounts.unit_linked_ceded
    balance.cash += accounts.ceded_at_end + accounts.unit_linked_ceded


@step
def _cede_annuities_and_ppe(fund: Fund, annuities: AnnuityGroups, rules: Rules, year: int, accounts: Accounts) -> None:
    """The PPE is ceded as the reserves that can be credited with it are. With none left, it stays as it was."""
    balance = fund.balance
    credited, ceded, deposited = balance.savings_reserve, accounts.ceded_reserve, accounts.deposit
    for g in range(len(fund.revaluation)):
        terms, reserve = annuities.cessions[g], fund.revaluation[g] * annuities.reserve[year, g]
        cede_reserve(terms, reserve, accounts)
        if annuities.profit_share[g] > 0:
            credited += reserve
            ceded += terms.share * reserve
            deposited += terms.deposited * reserve
    if credited > rules.negligible:
        balance.ppe_ceded, balance.ppe_deposited = ceded / credited, deposited / credited
    accounts.ceded_reserve += balance.ppe_ceded * total(fund.ppe)
    accounts.deposit += balance.ppe_deposited * total(fund.ppe)
    accounts.ceded_at_end += (balance.ppe_ceded - balance.ppe_deposited) * accounts.ppe_paid
    accounts.ceded_to_deposit += balance.ppe_deposited * accounts.ppe_paid
