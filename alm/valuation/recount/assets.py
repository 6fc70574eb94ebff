"""What the assets should have earned in each year, and what should be provided for on them."""

import numpy as np

from alm.arrays import Floats
from alm.fund.accounts import HOLDINGS
from alm.fund.investment import funds_held, ladders
from alm.fund.rules import opening_lines
from alm.fund.state import FUNDS
from alm.valuation.recount.path import Walked

_INDICES = ("equities", "property")


def market_value(accounts: np.ndarray) -> Floats:
    """Of what can be sold."""
    return np.sum([accounts[name] for name in HOLDINGS if name != "derivatives"], axis=0)


def kept_after_mass_lapse(walked: Walked) -> Floats:
    """The share of each holding."""
    held, recovered = market_value(walked.before), walked.fund.book.mass_lapse.from_reinsurers * (walked.year == 1)
    return 1 - np.minimum((walked.accounts["mass_lapses"] - recovered) / np.where(held > 0, held, np.inf), 1)


def book_after_mass_lapse(walked: Walked) -> Floats:
    """Lots are sold in turn, and what is worth nothing is not sold: neither takes its share of the book value."""
    kept = kept_after_mass_lapse(walked)
    unsold = walked.fund.rules.investment.derivatives_book[:-1]
    book = (walked.before["book_assets"] - unsold) * kept + unsold
    held = list(zip(walked.state("index_value")[0, :, None], walked.state("index_book")[0, :, None], strict=True))
    if walked.state("lot_value").size:
        order = -1 if walked.fund.case.settings.fund.equity_sales == "lifo" else 1
        held[:FUNDS] = zip(
            walked.state("lot_value")[0, :, ::order], walked.state("lot_cost")[0, :, ::order], strict=True
        )
    for lots in held if kept[0] < 1 else ():
        values, costs = (np.r_[0, each.cumsum()] for each in lots)
        book[0] += (1 - kept[0]) * costs[-1] - np.interp((1 - kept[0]) * values[-1], values, costs) * (values[-1] > 0)
    return book


def at_the_start(walked: Walked) -> Floats:
    """The cash that comes in at the start of the year, less any part of a mass lapse that the assets do not cover."""
    a, sold = walked.accounts, (1 - kept_after_mass_lapse(walked)) * market_value(walked.before)
    return a["cover_premiums"] - a["annuities_in_advance"] + sold - a["mass_lapses"] + a["ceded_at_start"]


def mid_year_outgo(a: np.ndarray) -> Floats:
    costs = a["expenses"] + a["commissions"] + a["investment_expenses"]
    return a["deaths"] + a["lapses"] + costs - a["premiums"] - a["ceded_mid_year"]


def _indices_with_income(walked: Walked) -> tuple[Floats, Floats]:
    """At the year end before any trade, and the part of that which is paid out, on (year, index)."""
    market, models, held = walked.market, walked.fund.case.settings.scenarios, funds_held(walked.fund.case)
    of_indices = np.transpose([index[1:] / index[:-1] for index in (market.equity, market.property)])
    of_bonds = np.pad(market.zero_price[1:, :-1], ((0, 0), (1, 0)), constant_values=1) / market.zero_price[:-1]
    dividends = of_indices * [models.equity.dividend_yield, models.property.dividend_yield]
    interest = np.tile(of_bonds[:, :1] - 1, of_bonds.shape[1])
    returns = np.c_[of_indices, np.c_[of_indices, of_bonds] @ held.exposures.T]
    opening = walked.state("index_value")[:-1] * kept_after_mass_lapse(walked)[:, None]
    paid_out = opening * np.c_[dividends, np.c_[dividends, interest] @ held.exposures.T * held.distributing]
    paid_out[:, FUNDS:] = np.maximum(paid_out[:, FUNDS:], 0)
    return opening * returns, paid_out


def derivative_flows(walked: Walked) -> Floats:
    """Line by line, from the terms in the case."""
    hedges, market, flows = walked.fund.hedges, walked.market, np.zeros(len(walked.year))
    if walked.earns_forwards:
        return hedges.expected[1:]
    kept = 1 - walked.fund.case.settings.scenarios.equity.dividend_yield
    for line, level in zip(walked.fund.case.assets.derivatives.itertuples(), hedges.level, strict=True):
        last, bonds = min(line.maturity, len(flows)), market.zero_price[:-1, : line.tenor]
        over = (1 - bonds[:, -1]) / bonds.sum(axis=1) - line.strike
        at_expiry = (line.spot * market.equity[1:] * kept**walked.year - line.strike) * (walked.year == last)
        rising = {"cap": over.clip(0), "payer_swap": over, "call": at_expiry.clip(0)}
        falling = {"floor": (-over).clip(0), "receiver_swap": -over, "put": (-at_expiry).clip(0)}
        flows += (line.notional * (rising | falling)[line.kind] + level) * (walked.year <= last)
    return flows


def investment_income(walked: Walked) -> Floats:
    t, kept, (in_euros, linked) = walked.year, kept_after_mass_lapse(walked), ladders(walked.fund.case)
    one_year, prices = 1 / walked.market.zero_price[:-1, 0], walked.market.inflation / walked.market.inflation[0]
    cash = walked.before["cash"] * kept + at_the_start(walked)
    interest = cash * (one_year - 1) - mid_year_outgo(walked.accounts) * (np.sqrt(one_year) - 1)
    flows, book = (walked.state(name).sum(axis=1) for name in ("bond_flows", "bond_book"))
    of_opening_lines = (
        in_euros.floating[:, t] * (one_year - 1)
        + prices[t] * (linked.flows[:, t] + linked.book[:, t])
        - prices[t - 1] * linked.book[:, t - 1]
    )
    coupons = flows[t - 1, t] + book[t - 1, t] - book[t - 1, t - 1]
    coupons += (walked.state("bond_held")[:-1] * of_opening_lines.T).sum(axis=1)
    derivatives = derivative_flows(walked) + np.diff(walked.fund.rules.investment.derivatives_book)
    return interest + kept * coupons + _indices_with_income(walked)[1].sum(axis=1) + derivatives


def reserve_gains(walked: Walked) -> Floats:
    """Of the year's gains on bonds, what the capitalisation reserve should take."""
    a, before, (grown, paid_out) = walked.accounts, walked.before, _indices_with_income(walked)
    book, value = (walked.state(name).sum(axis=1) for name in ("index_book", "index_value"))
    on_indices = np.diff(book) + a["pdd_added"] - (value[1:] - (grown - paid_out).sum(axis=1))
    taken = a["capitalisation_reserve"] - before["capitalisation_reserve"] + a["reserve_tax"]
    expected = np.maximum(taken + a["realised_gains"] - on_indices, -before["capitalisation_reserve"])
    return np.where(a["mass_lapses"] > 0, taken, expected)  # two sales cannot be told apart


def pre(walked: Walked) -> Floats:
    if (rule := walked.fund.case.settings.fund.pre) is None:
        return walked.before["pre"]
    loss = (walked.state("index_book") - walked.state("index_value"))[1:].sum(axis=1)
    loss = np.maximum(loss - walked.accounts["gains_for_target"], 0)
    return np.minimum(loss, walked.before["pre"] + loss / rule.years)


def pdd(walked: Walked) -> Floats:
    """Line by line. Gains realised for the target come after it, so those years are left as they are."""
    case, a = walked.fund.case, walked.accounts
    if (rule := case.settings.fund.pdd) is None:
        return a["pdd"]
    values, costs = [walked.state("lot_value")], [walked.state("lot_cost") + walked.state("lot_pdd")]
    values.append(walked.state("index_value")[:, FUNDS:])
    costs.append((walked.state("index_book") + walked.state("index_pdd"))[:, FUNDS:])
    for index, name in enumerate(_INDICES if case.settings.fund.equity_sales == "pro_rata" else ()):
        opening, share = opening_lines(case.assets, name)
        held = np.outer(walked.state("opening_held")[:, index], opening)
        since = (walked.state("index_book") + walked.state("index_pdd"))[:, index] - held.sum(axis=1)
        values.append(np.outer(walked.state("index_value")[:, index], share))
        costs.append(held + np.outer(since, share))
    value, cost = (np.hstack([each.reshape(len(each), -1) for each in side])[1:] for side in (values, costs))
    lasting = value < (1 - rule.threshold) * (1 - 1e-9) * cost
    return np.where(a["gains_for_target"] > 0, a["pdd"], (1 - rule.recovery) * ((cost - value) * lasting).sum(axis=1))
