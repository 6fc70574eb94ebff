"""Profit sharing: how much policyholders get beyond their contracts, and where it comes from."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.index_trades import realise_gains
from alm.fund.result import financial_income, gross_over_held, legal_account, legal_remainder, margin
from alm.fund.state import FOUR_CASE, TARGET, AnnuityGroups, Book, Fund, Market, Rules
from alm.fund.totals import ratio, total


@step
def set_book_yield(market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    gross_yield = ratio(financial_income(accounts), work.mean_book_assets, rules)
    held = work.mean_provisions - work.ceded_mean
    accounts.book_yield = gross_yield - ratio(accounts.investment_expenses, held, rules)
    accounts.target_rate = market.target_rate[year]


@step
def share_profits(
    fund: Fund, book: Book, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    """Once the savings have their contractual rates."""
    reserves = _set_annuity_rates(fund, book.annuities, market, year, accounts, work)
    reserves += work.savings_staying + work.late_premiums - work.savings_due
    work.debit_recovered = 0.0
    if rules.crediting.rule == FOUR_CASE:
        _credit_by_four_cases(fund, rules, reserves, accounts, work)
    else:
        _credit_to_target(fund, rules, reserves, accounts, work)
    if rules.crediting.most_ppe >= 0:
        _credit_excess_ppe(fund, rules, reserves, accounts, work)
    _spread(fund, work.bonus, rules, accounts, work)


@step
def fill_ppe(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """What the year has not credited of the legal minimum becomes a new vintage. A debit balance is carried forward."""
    accounts.ppe_added = max(legal_remainder(fund, rules, accounts, work) - work.debit_recovered, 0.0)
    fund.ppe[-1] = accounts.ppe_added
    if rules.crediting.legal_minimum:
        fund.balance.legal_debit = max(-legal_account(fund, rules, accounts, work), 0.0)


@step
def _set_annuity_rates(
    fund: Fund, annuities: AnnuityGroups, market: Market, year: int, accounts: Accounts, work: Workings
) -> float:
    """The technical rate, with the rise in prices if indexed; or the share of the book yield if that is more.

    Returns the reserves that stay in force, before interest.
    """
    prices = market.inflation[year] / market.inflation[year - 1]
    reserves = work.annuities_participating = 0.0
    for g in range(len(fund.revaluation)):
        technical_rate, shares = annuities.technical_rate[g], annuities.profit_share[g] > 0
        staying = fund.revaluation[g] * annuities.reserve[year, g] / (1 + technical_rate)
        rate = (1 + technical_rate) * prices - 1 if annuities.indexed[g] else technical_rate
        if shares:
            rate = max(rate, annuities.profit_share[g] * accounts.book_yield - annuities.fee[g])
            work.annuities_participating += staying
        fund.annuity_rate[g] = rate
        accounts.credited += staying * (rate - technical_rate)
        accounts.fees += staying * annuities.fee[g]
        reserves += staying
    return reserves


@step
def _credit_to_target(fund: Fund, rules: Rules, reserves: float, accounts: Accounts, work: Workings) -> None:
    """The expiring vintage, the rest of the PPE, unrealised gains, then the insurer.

    With `own_share_first`, the year's legal share comes right after the expiring vintage.
    """
    expiring = _age_ppe(fund)
    missing = max(work.shortfall - expiring, 0.0)
    own = min(missing, legal_remainder(fund, rules, accounts, work)) if rules.crediting.own_share_first else 0.0
    missing -= own
    drawn = _draw_on_ppe(fund, missing, rules.crediting.least_ppe * reserves)
    reach = max(gross_over_held(rules, work), 1.0)  # reinsurers follow the yield on the assets that they hold
    accounts.gains_for_target = realise_gains(fund, (missing - drawn) / reach)
    accounts.realised_gains += accounts.gains_for_target
    gains = accounts.gains_for_target * reach
    missing -= drawn + gains
    accounts.ppe_released = expiring + drawn
    accounts.credited += expiring + own + drawn + gains
    if rules.crediting.rule == TARGET:
        accounts.margin_given_up = min(missing, rules.crediting.margin_share * max(margin(rules, accounts, work), 0.0))
    elif missing > rules.negligible and not fund.balance.has_served_at_a_loss:
        accounts.margin_given_up, fund.balance.has_served_at_a_loss = missing, 1.0
    accounts.credited += accounts.margin_given_up
    work.bonus = expiring + own + drawn + gains + accounts.margin_given_up


@step
def _credit_by_four_cases(fund: Fund, rules: Rules, reserves: float, accounts: Accounts, work: Workings) -> None:
    """The expiring vintage, the legal share less the debit, more PPE up to the cap, then the margin (Cochain, 2014).

    Where the debit is recovered, the margin given up joins it.
    """
    cap, legal = rules.crediting.release_cap * total(fund.ppe), legal_remainder(fund, rules, accounts, work)
    recovered = min(fund.balance.debit, legal) if rules.crediting.recovers_debit else 0.0
    expiring, available = _age_ppe(fund), legal - recovered
    missing = max(work.shortfall - expiring, 0.0)
    used = min(available, missing)
    drawn = _draw_on_ppe(fund, min(missing - used, max(cap - expiring, 0.0)), rules.crediting.least_ppe * reserves)
    accounts.margin_given_up = min(missing - used - drawn, max(margin(rules, accounts, work) - used, 0.0))
    if rules.crediting.recovers_debit:
        fund.balance.debit += accounts.margin_given_up - recovered
    accounts.ppe_released, work.debit_recovered = expiring + drawn, recovered
    work.bonus = expiring + used + drawn + accounts.margin_given_up
    accounts.credited += work.bonus


@step
def _credit_excess_ppe(fund: Fund, rules: Rules, reserves: float, accounts: Accounts, work: Workings) -> None:
    """What the PPE would hold above its ceiling: the oldest vintages, then the year's own."""
    new = max(legal_remainder(fund, rules, accounts, work) - work.debit_recovered, 0.0)
    excess = max(total(fund.ppe) + new - rules.crediting.most_ppe * max(reserves, 0.0), 0.0)
    accounts.ppe_released += _draw_on_ppe(fund, excess, 0.0)
    accounts.credited += excess
    work.bonus += excess


@step
def _age_ppe(fund: Fund) -> float:
    """Make room for this year's vintage. Returns the one that has come to its last year."""
    expiring = fund.ppe[0]
    for vintage in range(len(fund.ppe) - 1):
        fund.ppe[vintage] = fund.ppe[vintage + 1]
    fund.ppe[-1] = 0.0
    return expiring


@step
def _draw_on_ppe(fund: Fund, wanted: float, kept: float) -> float:
    """Oldest vintages first, and no further than to leave `kept`. Returns what was drawn."""
    wanted = missing = min(wanted, max(total(fund.ppe) - kept, 0.0))
    for vintage in range(len(fund.ppe)):
        taken = min(fund.ppe[vintage], missing)
        fund.ppe[vintage] -= taken
        missing -= taken
    return wanted - missing


@step
def _spread(fund: Fund, amount: float, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """Towards the target first, then pro rata. With no account left to credit, the rest is paid in cash."""
    to_target, base = min(amount, work.shortfall), work.savings_staying + work.annuities_participating
    work.share_of_shortfall = to_target / work.shortfall if work.shortfall > 0 else 0.0
    work.flat_rate = ratio(amount - to_target, base, rules)
    if not base > rules.negligible:
        accounts.ppe_paid = accounts.terminal_payout = amount - to_target
        fund.balance.cash -= accounts.ppe_paid
