"""The mass lapse, which is instantaneous (Delegated Regulation 2015/35, article 142(6))."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.bond_trades import sell_bonds
from alm.fund.index_trades import trade_index
from alm.fund.rebalancing import book_bond_gain
from alm.fund.state import Fund, Market, MassLapse, Rules
from alm.fund.totals import market_assets, ratio


@step
def pay_mass_lapse(
    fund: Fund, leaving: MassLapse, market: Market, rules: Rules, accounts: Accounts, work: Workings
) -> None:
    """The same share of every holding is sold at today's prices. Its gains and losses enter the first year."""
    paid = leaving.savings_paid + leaving.annuities_paid
    if paid > leaving.from_reinsurers:
        sold = min(ratio(paid - leaving.from_reinsurers, market_assets(fund), rules), 1.0)
        for index in range(len(fund.index_value)):
            accounts.realised_gains += trade_index(fund, index, fund.index_value[index] * (1 - sold), rules, 0)
        if sold * fund.balance.bonds > 0:
            gain = sell_bonds(fund, sold * fund.balance.bonds, False, market, rules.investment, 0)
            book_bond_gain(fund, gain, rules, accounts, work)
    fund.balance.cash -= paid
    fund.balance.savings_reserve -= leaving.savings_reserve
    fund.balance.annuity_reserve -= leaving.annuity_reserve
    accounts.mass_lapses = paid
    accounts.loadings += leaving.savings_reserve + leaving.annuity_reserve - paid
    accounts.expenses += leaving.expenses
    accounts.ceded_at_start += leaving.from_reinsurers
    accounts.ceded_to_deposit += leaving.from_deposit
    accounts.ceded_commissions += leaving.refunded
    accounts.ceded_mid_year += leaving.refunded
