"""The rates of the savings, class by class and on all lanes: what the contracts owe, and then what is served."""

from typing import Any

from alm.compiled import step
from alm.fund.state import Fund, Market, Rules, Savers, Savings
from alm.fund.totals import guarantee, kept_of_yield, ratio
from alm.fund.treaties import cede_reserve, ceded_in_cash
from alm.lanes import add_to, every_lane, gathered, least, load, most, put, store
from alm.liabilities.lapses import dynamic_lapse

_dynamic_lapse = step(dynamic_lapse)


@step
def set_targets(savers: Savers, markets: Market, rules: Rules, year: int, accounts: Any) -> None:
    """The case's for every segment, unless a rule has set them."""
    if not rules.own.asks.target_rate:
        for segment in range(len(savers.target)):
            store(savers.target[segment], gathered(markets.target_rate[:, year]))
    put(accounts["target_rate"], load(savers.target[0]))


@step
def set_savings_rates(savers: Savers, savings: Savings, rules: Rules, year: int, accounts: Any, work: Any) -> None:
    """max(guaranteed rate, profit share x book yield - fee), and what the target would cost on top.

    Where the contractual share passes through the PPE, what it gives above the target is set aside.
    """
    book_yield = gathered(accounts["book_yield"])
    owed = fees = shortfall = set_aside = every_lane(0.0)
    for c in range(len(savings.classes)):
        terms, account = savings.classes[c], load(savers.staying[c]) + load(savers.due[c])
        floor, target = guarantee(terms, year), load(savers.target[savings.segment[c]])
        rate = most(terms.profit_share * book_yield - kept_of_yield(terms.profit_share, terms.fee, floor, rules), floor)
        if rules.crediting.through_ppe:
            at_once = least(rate, most(target + terms.target_spread, floor))
            rate, set_aside = at_once, set_aside + account * (rate - at_once)
        store(savers.rate[c], rate)
        owed = owed + account * rate
        fees = fees + account * terms.fee
        shortfall = shortfall + account * most(target + terms.target_spread - rate, 0.0)
    add_to(accounts["credited"], owed)
    add_to(accounts["fees"], fees)
    put(accounts["ppe_added"], set_aside)
    put(work["shortfall"], shortfall if rules.crediting.has_target else every_lane(0.0))


@step
def credit_savings(
    funds: Fund, savers: Savers, savings: Savings, markets: Market, rules: Rules, year: int, accounts: Any, work: Any
) -> None:
    """With the bonus. Those at their term are paid, and the rate served sets next year's dynamic lapses."""
    expected = gathered(markets.expected_rate[:, year])
    share_of_shortfall, flat_rate = gathered(work["share_of_shortfall"]), gathered(work["flat_rate"])
    late_due = gathered(work["late_premiums_due"])
    reserve, maturities = gathered(work["late_premiums"]) - late_due, late_due
    interest = levies = every_lane(0.0)
    for c in range(len(savings.classes)):
        terms, contractual = savings.classes[c], load(savers.rate[c])
        staying, due, target = load(savers.staying[c]), load(savers.due[c]), load(savers.target[savings.segment[c]])
        served = contractual + share_of_shortfall * most(target + terms.target_spread - contractual, 0.0) + flat_rate
        levy = rules.taxes.social_levy * most(served, 0.0)
        growth = 1 + served - levy
        reserve, maturities = reserve + staying * growth, maturities + due * growth
        interest, levies = interest + (staying + due) * served, levies + (staying + due) * levy
        store(savers.rate[c], served)
        store(savers.interest[c], load(savers.interest[c]) * growth)
        if savings.first_payer[c + 1] > savings.first_payer[c]:
            store(savers.growth[c], growth)
        if not rules.own.sets_lapses:
            store(savers.extra_lapse[c], _dynamic_lapse(served - expected - terms.expected_spread, terms))
        if savings.cessions[c].share > 0:
            paid, left = due * growth + (staying + due) * levy, staying * growth
            for lane in range(len(accounts)):
                accounts[lane].ceded_at_end += ceded_in_cash(savings.cessions[c], paid[lane], accounts[lane])
                cede_reserve(savings.cessions[c], left[lane], accounts[lane])
    put(accounts["social_levies"], levies)
    add_to(accounts["maturities"], maturities)
    balances: Any = funds.balance  # one a lane
    add_to(balances["cash"], 0 - maturities - levies)
    put(balances["savings_reserve"], reserve)
    for lane in range(len(accounts)):
        accounts[lane].served_rate = ratio(interest[lane], work[lane].savings_staying, rules)
