"""What the assets should have earned in each year, and what should be provided for on them."""

import numpy as np

from alm.arrays import Floats
from alm.fund.rules import opening_lines
from alm.valuation.recount.path import Walked

_INDICES = ("equities", "property")


def market_value(accounts: np.ndarray) -> Floats:
    return np.sum([accounts[name] for name in ("bonds", "cash", *_INDICES)], axis=0)


def kept_after_mass_lapse(walked: Walked) -> Floats:
    """The share of each holding."""
    held = market_value(walked.before)
    return 1 - np.minimum(walked.accounts["mass_lapses"] / np.where(held > 0, held, np.inf), 1)


def book_after_mass_lapse(walked: Walked) -> Floats:
    """Lots are sold oldest first, and what is worth nothing is not sold: neither takes its share of the book value."""
    kept = kept_after_mass_lapse(walked)
    book = walked.before["book_assets"] * kept
    held = [walked.state("lot_value")[0], walked.state("lot_cost")[0]]
    if not held[0].size:
        held = [walked.state(name)[0, :, None] for name in ("index_value", "index_book")]
    for lots in zip(*held, strict=True) if kept[0] < 1 else ():
        values, costs = (np.r_[0, each.cumsum()] for each in lots)
        book[0] += (1 - kept[0]) * costs[-1] - np.interp((1 - kept[0]) * values[-1], values, costs) * (values[-1] > 0)
    return book


def at_the_start(walked: Walked) -> Floats:
    """The cash that comes in at the start of the year, less any part of a mass lapse that the assets do not cover."""
    a, sold = walked.accounts, (1 - kept_after_mass_lapse(walked)) * market_value(walked.before)
    return a["cover_premiums"] - a["annuities_in_advance"] + sold - a["mass_lapses"]


def mid_year_outgo(a: np.ndarray) -> Floats:
    return a["deaths"] + a["lapses"] + a["expenses"] + a["commissions"] + a["investment_expenses"] - a["premiums"]


def _indices_with_income(walked: Walked) -> tuple[Floats, Floats]:
    """At the year end before any trade, and the share of that which is income, on (year, equities | property)."""
    market, models = walked.market, walked.fund.case.settings.scenarios
    returns = np.transpose([index[1:] / index[:-1] for index in (market.equity, market.property)])
    grown = walked.state("index_value")[:-1] * kept_after_mass_lapse(walked)[:, None] * returns
    return grown, np.array([models.equity.dividend_yield, models.property.dividend_yield])


def investment_income(walked: Walked) -> Floats:
    t, kept, linked = walked.year, kept_after_mass_lapse(walked), walked.fund.rules.investment
    one_year, prices = 1 / walked.market.zero_price[:-1, 0], walked.market.inflation
    cash = walked.before["cash"] * kept + at_the_start(walked)
    interest = cash * (one_year - 1) - mid_year_outgo(walked.accounts) * (np.sqrt(one_year) - 1)
    flows, book = walked.state("bond_flows"), walked.state("bond_book")
    coupons = flows[t - 1, t] + book[t - 1, t] - book[t - 1, t - 1]
    if len(linked.linked_flows):
        held, rise = walked.fund.balances(walked.states)["linked_held"][:-1], prices[1:] / prices[:-1]
        coupons += held * (rise * (linked.linked_flows[t] + linked.linked_book[t]) - linked.linked_book[t - 1])
    grown, paid_out = _indices_with_income(walked)
    return interest + kept * coupons + grown @ paid_out


def reserve_gains(walked: Walked) -> Floats:
    """Of the year's gains on bonds, what the capitalisation reserve should take."""
    a, before, (grown, paid_out) = walked.accounts, walked.before, _indices_with_income(walked)
    book, value = (walked.state(name).sum(axis=1) for name in ("index_book", "index_value"))
    on_indices = np.diff(book) + a["pdd_added"] - (value[1:] - grown @ (1 - paid_out))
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
    for index, name in enumerate(_INDICES if case.settings.fund.equity_sales == "pro_rata" else ()):
        opening, share = opening_lines(case.assets, name)
        held = np.outer(walked.state("opening_held")[:, index], opening)
        since = (walked.state("index_book") + walked.state("index_pdd"))[:, index] - held.sum(axis=1)
        values.append(np.outer(walked.state("index_value")[:, index], share))
        costs.append(held + np.outer(since, share))
    value, cost = (np.hstack([each.reshape(len(each), -1) for each in side])[1:] for side in (values, costs))
    lasting = value < (1 - rule.threshold) * (1 - 1e-9) * cost
    return np.where(a["gains_for_target"] > 0, a["pdd"], (1 - rule.recovery) * ((cost - value) * lasting).sum(axis=1))
