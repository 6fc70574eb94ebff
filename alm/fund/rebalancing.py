"""Bringing the assets back to their allocation."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.bond_trades import buy_bonds, sell_bonds
from alm.fund.index_trades import realise_share_of_gains, trade_index
from alm.fund.state import EQUITIES, PROPERTY, Fund, Market, Rules
from alm.fund.totals import market_assets


@step
def rebalance(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    """Bring each class to its share of market value, keeping in cash the accounts about to reach their term."""
    investment, held = rules.investment, market_assets(fund)
    accounts.forced_sales = min(max(work.savings_due - fund.balance.cash, 0.0), held - fund.balance.cash)
    invested = max(held - work.savings_due, 0.0)
    for index in (EQUITIES, PROPERTY):
        accounts.realised_gains += trade_index(fund, index, investment.index_share[year, index] * invested, rules, year)
        accounts.realised_gains += realise_share_of_gains(fund, index, investment.automatic_gains)
    to_buy = investment.bond_share[year] * invested - fund.balance.bonds
    if to_buy > 0:
        buy_bonds(fund, to_buy, market, investment, year)
    elif to_buy < 0:
        gain = sell_bonds(fund, -to_buy, market, year)
        absorbed = max(gain, -fund.balance.capitalisation_reserve)
        fund.balance.capitalisation_reserve += absorbed
        accounts.realised_gains += gain - absorbed


@step
def provide_for_losses(fund: Fund, rules: Rules, accounts: Accounts) -> None:
    """PRE(t) = min(U, PRE(t-1) + k U), with U the net unrealised loss on equities and property."""
    if rules.pre_rate > 0:
        cost = fund.index_book[EQUITIES] + fund.index_book[PROPERTY]
        loss = max(cost - fund.index_value[EQUITIES] - fund.index_value[PROPERTY], 0.0)
        accounts.pre_added = min(loss - fund.balance.pre, rules.pre_rate * loss)
        fund.balance.pre += accounts.pre_added
