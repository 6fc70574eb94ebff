"""Profit sharing: how much policyholders get beyond their contracts, and where it comes from."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.index_trades import realise_gains
from alm.fund.result import financial_income, gross_over_held, legal_account, legal_remainder, margin
from alm.fund.state import FOUR_CASE, TARGET, AnnuityGroups, Fund, Market, Rules
from alm.fund.totals import kept_of_yield, ratio, total


@step
def set_book_yield(rules: Rules, accounts: Accounts, work: Workings) -> None:
    gross_yield = ratio(financial_income(accounts), work.mean_book_assets, rules)
    held = work.mean_provisions - work.ceded_mean
    accounts.book_yield = gross_yield - ratio(accounts.investment_expenses, held, rules)


@step
def share_profits(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """Once the savings and the annuities have their contractual rates."""
    reserves, work.debit_recovered = _reserves_staying(work), 0.0
    if rules.crediting.rule == FOUR_CASE:
        _credit_by_four_cases(fund, rules, reserves, accounts, work)
    else:
        _credit_to_target(fund, rules, reserves, accounts, work)
    if rules.crediting.most_ppe >= 0:
        _credit_excess_ppe(fund, rules, reserves, accounts, work)
    _spread(fund, work.bonus, rules, accounts, work)


@step
def fill_ppe(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """What the year has not credited of the legal minimum joins the new vintage. A debit balance is carried forward."""
    accounts.ppe_added += max(legal_remainder(fund, rules, accounts, work) - work.debit_recovered, 0.0)
    if rules.own.asks.ppe_to_release and work.ppe_decided < 0:
        accounts.ppe_added += _set_aside(fund, rules, accounts, work)
    fund.ppe[-1] = accounts.ppe_added
    if rules.crediting.legal_minimum:
        accounts.legal_account = legal_account(fund, rules, accounts, work)
        fund.balance.legal_debit = max(-accounts.legal_account, 0.0)


@step
def _reserves_staying(work: Workings) -> float:
    return work.annuities_staying + work.savings_staying + work.late_premiums - work.savings_due


@step
def _set_aside(fund: Fund, rules: Rules, accounts: Accounts, work: Workings) -> float:
    """What a rule adds to the PPE beyond the law: no more than the margin that is left, and not past the ceiling."""
    added = min(-work.ppe_decided, margin(rules, accounts, work))
    if rules.crediting.most_ppe >= 0:
        room = rules.crediting.most_ppe * _reserves_staying(work) - total(fund.ppe) - accounts.ppe_added
        added = min(added, room)
    return max(added, 0.0)


@step
def set_annuity_rates(
    fund: Fund, annuities: AnnuityGroups, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings
) -> None:
    """The technical rate, with the rise in prices if indexed; or the share of the book yield if that is more."""
    prices = market.inflation[year] / market.inflation[year - 1]
    reserves = work.annuities_participating = 0.0
    for g in range(len(fund.revaluation)):
        technical_rate, shares = annuities.technical_rate[g], annuities.profit_share[g] > 0
        staying = fund.revaluation[g] * annuities.reserve[year, g] / (1 + technical_rate)
        rate = (1 + technical_rate) * prices - 1 if annuities.indexed[g] else technical_rate
        if shares:
            kept = kept_of_yield(annuities.profit_share[g], annuities.fee[g], rate, rules)
            rate = max(rate, annuities.profit_share[g] * accounts.book_yield - kept)
            work.annuities_participating += staying
        fund.annuity_rate[g] = rate
        accounts.credited += staying * (rate - technical_rate)
        accounts.fees += staying * annuities.fee[g]
        reserves += staying
    work.annuities_staying = reserves


@step
def _credit_to_target(fund: Fund, rules: Rules, reserves: float, accounts: Accounts, work: Workings) -> None:
    """The expiring vintage, the rest of the PPE, unrealised gains, then the insurer.

    With `own_share_first`, the year's legal share comes right after the expiring vintage.
    """
    expiring = _released_first(fund, rules, reserves, work)
    missing = work.shortfall if rules.crediting.expiring_on_top else max(work.shortfall - expiring, 0.0)
    own = min(missing, legal_remainder(fund, rules, accounts, work)) if rules.crediting.own_share_first else 0.0
    missing -= own
    drawn = _draw_for_target(fund, missing, rules, reserves)
    reach = max(gross_over_held(rules, work), 1.0)  # reinsurers follow the yield on the assets that they hold
    accounts.gains_for_target = realise_gains(fund, (missing - drawn) / reach)
    accounts.realised_gains += accounts.gains_for_target
    gains = accounts.gains_for_target * reach
    missing -= drawn + gains
    accounts.ppe_released = expiring + drawn
    accounts.credited += expiring + own + drawn + gains
    if rules.crediting.rule == TARGET or rules.own.asks.margin_to_give_up:
        share = work.margin_share if rules.own.asks.margin_to_give_up else rules.crediting.margin_share
        accounts.margin_given_up = min(missing, share * max(margin(rules, accounts, work), 0.0))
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
    expiring, available = _released_first(fund, rules, reserves, work), legal - recovered
    missing = max(work.shortfall - expiring, 0.0)
    used = min(available, missing)
    drawn = _draw_for_target(fund, min(missing - used, max(cap - expiring, 0.0)), rules, reserves)
    share = work.margin_share if rules.own.asks.margin_to_give_up else rules.crediting.margin_share
    accounts.margin_given_up = min(missing - used - drawn, share * max(margin(rules, accounts, work) - used, 0.0))
    if rules.crediting.recovers_debit:
        fund.balance.debit += accounts.margin_given_up - recovered
    accounts.ppe_released, work.debit_recovered = expiring + drawn, recovered
    work.bonus = expiring + used + drawn + accounts.margin_given_up
    accounts.credited += work.bonus


@step
def _credit_excess_ppe(fund: Fund, rules: Rules, reserves: float, accounts: Accounts, work: Workings) -> None:
    """What the PPE would hold above its ceiling: the oldest vintages, then the year's own."""
    new = max(legal_remainder(fund, rules, accounts, work) - work.debit_recovered, 0.0)
    excess = max(total(fund.ppe) + new + accounts.ppe_added - rules.crediting.most_ppe * max(reserves, 0.0), 0.0)
    drawn = _draw_on_ppe(fund, excess, 0.0)
    accounts.ppe_released += drawn
    accounts.ppe_added -= min(max(excess - drawn - new, 0.0), accounts.ppe_added)
    accounts.credited += excess
    work.bonus += excess


@step
def _released_first(fund: Fund, rules: Rules, reserves: float, work: Workings) -> float:
    """Whatever the target: the expiring vintage, and what a rule releases beyond it."""
    expiring = _age_ppe(fund)
    if rules.own.asks.ppe_to_release and work.ppe_decided > expiring:
        return expiring + _draw_on_ppe(fund, work.ppe_decided - expiring, rules.crediting.least_ppe * reserves)
    return expiring


@step
def _draw_for_target(fund: Fund, wanted: float, rules: Rules, reserves: float) -> float:
    """Nothing where a rule decides what the PPE gives."""
    return 0.0 if rules.own.asks.ppe_to_release else _draw_on_ppe(fund, wanted, rules.crediting.least_ppe * reserves)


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
