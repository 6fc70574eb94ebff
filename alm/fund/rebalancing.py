"""Bringing the assets back to their allocation."""

from alm.compiled import step
from alm.fund.accounts import Accounts, Workings
from alm.fund.bond_trades import buy_bonds, sell_bonds
from alm.fund.index_trades import realise_share_of_gains, trade_index
from alm.fund.look_through import DIRECT
from alm.fund.state import FUNDS, Fund, Market, Rules
from alm.fund.totals import market_assets


@step
def rebalance(fund: Fund, market: Market, rules: Rules, year: int, accounts: Accounts, work: Workings) -> None:
    """Bring each class to its share of market value, keeping in cash the accounts about to reach their term."""
    investment, held, due = rules.investment, market_assets(fund), work.savings_due - work.ceded_due
    accounts.forced_sales = min(max(due - fund.balance.cash, 0.0), held - fund.balance.cash)
    invested = max(held - due, 0.0)
    is_own = rules.own.asks.allocation != 0
    gains = work.gains_share if rules.own.asks.gains_to_realise else investment.automatic_gains
    for index in range(len(fund.index_value)):
        place = 1 + index if index < FUNDS else DIRECT + index - FUNDS
        share = fund.shares[place] if is_own else investment.index_share[year, index]
        accounts.realised_gains += trade_index(fund, index, share * invested, rules, year)
        accounts.realised_gains += realise_share_of_gains(fund, index, gains)
    to_buy = (fund.shares[0] if is_own else investment.bond_share[year]) * invested - fund.balance.bonds
    if to_buy > 0:
        buy_bonds(fund, to_buy, market, investment, year)
    elif to_buy < 0:
        book_bond_gain(fund, sell_bonds(fund, -to_buy, True, market, investment, year), rules, accounts, work)


@step
def book_bond_gain(fund: Fund, gain: float, rules: Rules, accounts: Accounts, work: Workings) -> None:
    """The capitalisation reserve takes a gain, and a loss as far as it reaches, both net of their theoretical tax.

    Code des assurances, A343-3-1.
    """
    absorbed = max(gain, -fund.balance.capitalisation_reserve)
    fund.balance.capitalisation_reserve += (1 - rules.taxes.rate) * absorbed
    accounts.reserve_tax += rules.taxes.rate * absorbed
    accounts.realised_gains += gain - absorbed
    work.reserve_gains += absorbed
