"""The lines of the year's result, as far as the steps have got."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.state import Fund, Rules
from alm.fund.totals import ratio

# The legal minimum: Code des assurances, A132-11.
LEGAL_FINANCIAL_SHARE = 0.85
INSURERS_TECHNICAL_SHARE = 0.10
INSURERS_SHARE_OF_TERM_PREMIUMS = 0.045


@step
def financial_income(accounts: Accounts) -> float:
    """Before investment expenses, which fall on the assets behind the provisions alone."""
    return accounts.investment_income + accounts.realised_gains - accounts.pdd_added - accounts.pre_added


@step
def gross_over_held(rules: Rules, work: Workings) -> float:
    """The mean provisions, over those whose assets the fund holds: above 1 when reinsurers hold some."""
    return ratio(work.mean_provisions, work.mean_provisions - work.ceded_mean, rules) if work.ceded_mean else 1.0


@step
def policyholders_income(rules: Rules, accounts: Accounts, work: Workings) -> float:
    """The net yield of the assets, on the provisions gross of reinsurance (A132-14)."""
    share = ratio(work.mean_provisions, work.mean_book_assets, rules)
    return financial_income(accounts) * share - accounts.investment_expenses * gross_over_held(rules, work)


@step
def _technical_income(accounts: Accounts) -> float:
    """Without the fees, which are netted from what is credited."""
    return accounts.loadings + accounts.mortality_result - accounts.expenses - accounts.commissions


@step
def _allocated(accounts: Accounts) -> float:
    """What this year's result gives to policyholders. PPE released was charged to earlier years."""
    return accounts.credited - accounts.ppe_released + accounts.ppe_added


@step
def euro_result(accounts: Accounts) -> float:
    return (
        financial_income(accounts) - accounts.investment_expenses + _technical_income(accounts) - _allocated(accounts)
    )


@step
def margin(rules: Rules, accounts: Accounts, work: Workings) -> float:
    """The result so far, without the income on the assets that back no provision."""
    return policyholders_income(rules, accounts, work) + _technical_income(accounts) - _allocated(accounts)


@step
def _reserve_income(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> float:
    """On the opening capitalisation reserve, as far as the provisions leave assets for it."""
    opening = fund.balance.capitalisation_reserve - (1 - rules.taxes.rate) * work.reserve_gains
    backed = min(opening, work.mean_book_assets - (work.mean_provisions - work.ceded_mean))
    return financial_income(accounts) * ratio(backed, work.mean_book_assets, rules)


@step
def legal_account(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> float:
    """S = 85% F + T - max(10% of T if positive, 4.5% of the premiums of term covers) - last year's debit balance.

    Of the treaties, only the reinsurance of risk counts (A132-15): their share of the mortality result comes off.
    """
    technical = accounts.fees + _technical_income(accounts)
    kept = max(INSURERS_TECHNICAL_SHARE * technical, INSURERS_SHARE_OF_TERM_PREMIUMS * work.term_premiums)
    financial = LEGAL_FINANCIAL_SHARE * policyholders_income(rules, accounts, work)
    if rules.crediting.shares_reserve_income:
        financial += LEGAL_FINANCIAL_SHARE * _reserve_income(fund, rules, accounts, work)
    return financial + technical - kept - accounts.ceded_risk - fund.balance.legal_debit


@step
def legal_remainder(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> float:
    """What is still owed of the account's credit balance (A132-12)."""
    if not rules.crediting.legal_minimum:
        return 0.0
    return max(max(legal_account(fund, rules, accounts, work), 0.0) - accounts.fees - _allocated(accounts), 0.0)
