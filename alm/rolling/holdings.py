"""A fund's lines of assets a year on, from the kernel's totals and ladders."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.bonds import Bonds
from alm.assets.flows import SAME_DAY
from alm.assets.ladders import Ladders, rungs
from alm.assets.lines import AMOUNTS, new_lines
from alm.assets.portfolio import Portfolio
from alm.assets.ratings import issuer_kinds
from alm.case.case import Case
from alm.curves.curve import Curve, par_coupon
from alm.fund.investment import funds_held
from alm.fund.projection import FundProjection
from alm.fund.rules import opening_lines
from alm.fund.state import EQUITIES, FUNDS, PROPERTY
from alm.rolling.paths import YearEnd, source_after
from alm.scenarios.set import ScenarioSet

_ROUNDING = 1e-13
EXTENSION = "extension"
Field = Callable[[str], Floats]


def holdings_a_year_on(
    fund: FundProjection, state: Floats, path: ScenarioSet, end: YearEnd
) -> tuple[dict[str, pd.DataFrame], Floats]:
    """The tables of a portfolio, and its expected index. `state` is the fund's after the first year of `path`."""

    def field(which: str) -> Floats:
        return fund.field(state, which)

    indexed = path.indexed_zero_price
    expected_index = np.zeros(0) if indexed is None else indexed[0, 1] / path.zero_price[0, 1]
    direct = {
        "bonds": _bonds(fund, field, float(fund.balances(state)["bonds"]), path, end.curve, expected_index),
        "equities": _lots(fund, "equities", EQUITIES, field),
        "property": _lots(fund, "property", PROPERTY, field),
    }
    tables = _investment_funds(fund.case, field, end.curve)
    tables |= {name: pd.concat([lines, tables[name]], ignore_index=True) for name, lines in direct.items()}
    return tables | {"derivatives": _derivatives(fund, end)}, expected_index


def _bonds(
    fund: FundProjection, field: Field, value: float, path: ScenarioSet, curve: Curve, expected_index: Floats
) -> pd.DataFrame:
    """What is left of each line, then those bought. A line keeps its spread: its nominal bears the defaults.

    It also bears the part of the coming year's flows that the ladders have paid at this year end.
    """
    case, lines, prices = fund.case, fund.case.assets.direct().bonds, path.zero_price[0, 1]
    terms = case.assets.direct().terms().to_worst(case.curve)
    by_line = Ladders.of(terms, lines["book_value"].to_numpy(), case.curve)
    flows = (later := by_line.a_year_on()).equivalent_flows()
    year = np.arange(flows.shape[1])
    index = terms._replace(expected_index=expected_index).prices(year)
    discount = np.r_[1.0, prices][year] * np.where(terms.linked[:, None], index, 1)
    unsold = field("bond_held")[rungs(terms, case.settings.fund.bond_sales)]
    unsold = _sold_together(lines, unsold) if case.settings.fund.bond_sales == "lifo" else unsold
    held = unsold * np.where(terms.linked, path.inflation[0, 1], 1)
    market = held * (flows * discount).sum(axis=1)

    left = lines.assign(
        maturity=lines["maturity"] - 1,
        call=(lines["call"] - 1).where(lines["call"] > 1 + SAME_DAY),
        coupon=lines["coupon"].mask(terms.floating, 0.0),
        market_value=market,
        book_value=held * later.book[:, 0],
    )
    kept = (market > 0) & (terms.end > 1 + SAME_DAY)
    left = _at_spreads(left[kept], terms.where(kept), case.curve, curve, expected_index)
    if (amount := value - market.sum()) <= _ROUNDING * value:
        return left
    new_book = (field("bond_book").sum(axis=0) - field("bond_held") @ fund.field(fund.opening, "bond_book"))[1:]
    return pd.concat([left, _bought(fund, amount, new_book > _ROUNDING * value, new_book, prices)], ignore_index=True)


def _sold_together(lines: pd.DataFrame, unsold: Floats) -> Floats:
    """The ratings of one purchase are lines that differ in nothing else, and none of them was bought last."""
    value = lines["market_value"]
    prices = {name: (lines[name] / value).round(10) for name in ("nominal", "book_value")}
    alike = lines.assign(left=value * unsold, **prices).groupby(
        ["id", "issuer", "maturity", "coupon", "frequency", "floating", "margin", "call", "indexation", *prices],
        dropna=False,
    )
    together = alike["left"].transform("sum") / alike["market_value"].transform("sum")
    return np.where(value > 0, together, unsold)


def _at_spreads(lines: pd.DataFrame, before: Bonds, old: Curve, new: Curve, expected_index: Floats) -> pd.DataFrame:
    """With the nominals for which the spreads that the lines had `before` give their market values.

    The kernel has kept the redemption that was chosen a year ago. EXTENSION is what a new choice takes off its value.
    """
    spreads, terms = before.spreads(old), Bonds.of(lines, expected_index)
    choices = (before.called, ~before.called & ~np.isnan(terms.call))
    kept, other = (terms._replace(called=called).value(new, spreads) for called in choices)
    loss = terms.market_value * np.maximum(1 - other / kept, 0)
    return lines.assign(nominal=terms.nominal * terms.market_value / kept, **{EXTENSION: loss})


def called_anew(assets: Portfolio) -> Portfolio:
    """Of a portfolio that has just been rolled."""
    bonds = assets.bonds.drop(columns=EXTENSION)
    return replace(assets, bonds=bonds.assign(market_value=bonds["market_value"] - assets.bonds[EXTENSION].fillna(0)))


def _investment_funds(case: Case, field: Field, curve: Curve) -> dict[str, pd.DataFrame]:
    """Each keeps its mix, so its lines keep their maturities and their shares of its value."""
    before = funds_held(case)
    value, book, pdd = (
        pd.Series(field(name)[FUNDS:], before.names) for name in ("index_value", "index_book", "index_pdd")
    )
    growth, tables = (value / before.market_value).where(before.market_value > 0, 0.0), {}
    for name, lines in case.assets.lines().items():
        lines = lines[lines["held_in"] != ""]
        tables[name] = lines.assign(
            market_value=lines["market_value"] * growth[lines["held_in"]].to_numpy(), book_value=0.0
        )
    terms = case.assets.terms().where((case.assets.bonds["held_in"] != "").to_numpy()).to_worst(case.curve)
    kept = (tables["bonds"]["market_value"] > 0).to_numpy()
    tables["bonds"] = _at_spreads(tables["bonds"][kept], terms.where(kept), case.curve, curve, np.zeros(0))
    own = tables["investment_funds"]
    first = ~own["held_in"].duplicated()
    totals = {"book_value": book, "pdd": pdd, "market_value": value.where(before.market_value <= 0, 0.0)}
    amounts = {name: first * total[own["held_in"]].to_numpy() for name, total in totals.items()}
    amounts["market_value"] += own["market_value"]
    return tables | {"investment_funds": own.assign(**amounts)}


def _derivatives(fund: FundProjection, end: YearEnd) -> pd.DataFrame:
    """Priced on the scenarios of that date, which no path of a valuation does."""
    lines, hedges, was = fund.case.assets.derivatives, fund.hedges, fund.hedges.contracts
    if lines.empty:
        return lines
    runs, spot = was.last_year > 1, was.spot * end.equity * (1 - was.dividend_yield)
    now = was._replace(last_year=np.maximum(was.last_year - 1, 1), spot=spot)
    value = hedges.worth(now, source_after(fund.case.scenarios, end))
    book = hedges.book_values(lines["book_value"].to_numpy(), 1)[:, 1]
    return lines.assign(maturity=lines["maturity"] - 1, spot=spot, market_value=value, book_value=book)[runs]


def _bought(fund: FundProjection, amount: float, runs: np.ndarray, book: Floats, prices: Floats) -> pd.DataFrame:
    """At par, on one maturity or two; in the ratings that the fund held, or those of its `new_bonds`."""
    solvent, longest = fund.rules.investment.solvent, max(int(runs.sum()), 1)
    on_longest = min(book[longest - 1] / np.r_[1.0, solvent][longest - 1], amount)
    held = fund.case.assets.direct().bonds
    if fund.case.settings.fund.keep_rating_mix and len(held):
        mix = held.assign(type=issuer_kinds(held)).groupby(["type", "rating"])["market_value"].sum()
    else:
        given = {name: own.share for name, own in fund.case.settings.fund.new_bonds.items() if own.share}
        kinds = {(name, "") if name == "government" else ("corporate", name): own for name, own in given.items()}
        mix = pd.Series(kinds or {("government", ""): 1.0})
    rows = []
    for maturity, bought in ((longest, on_longest), (longest - 1, amount - on_longest)):
        if maturity and bought > _ROUNDING * amount:
            paid = solvent[:maturity] * prices[:maturity]
            terms = {"maturity": maturity, "coupon": par_coupon(paid[-1], paid.sum())}
            for (kind, rating), share in (mix / mix.sum()).items():
                amounts = dict.fromkeys(("nominal", "market_value", "book_value"), bought * share)
                rows.append(terms | amounts | {"type": kind, "rating": rating})
    return new_lines("bonds", pd.DataFrame(rows))


def _lots(fund: FundProjection, name: str, index: int, field: Field) -> pd.DataFrame:
    """Pro rata, every line takes its share of the trades. Lot by lot, the year's purchase is a new line."""
    lines = fund.case.assets.direct().lines()[name]
    largest = lines.nlargest(1, "market_value")["type"]
    new = new_lines(name, {"type": ["".join(largest)], "market_value": 1.0, "book_value": 1.0})
    values, costs = field("lot_value")[index], field("lot_cost")[index]
    if len(values):
        lots = [*range(len(lines)), len(values) - fund.rules.horizon]
        amounts = {"market_value": values[lots], "book_value": costs[lots], "pdd": field("lot_pdd")[index, lots]}
        lines = pd.concat([lines, new], ignore_index=True).assign(**amounts)
    else:
        (opening, shares), pdd = opening_lines(fund.case.assets, name), field("index_pdd")[index]
        lines = lines if len(shares) == len(lines) else pd.concat([lines, new], ignore_index=True)
        value, cost = shares * field("index_value")[index], opening * field("opening_held")[index]
        cost += shares * (field("index_book")[index] + pdd - cost.sum())
        written_down = _worst_first(pdd, lines["pdd"].to_numpy(), cost, value, fund.rules.impairment.provided)
        lines = lines.assign(market_value=value, book_value=cost - written_down, pdd=written_down)
    return lines[(lines["market_value"] != 0) | (lines["book_value"] != 0)]


def _worst_first(total: float, before: Floats, cost: Floats, value: Floats, provided: float) -> Floats:
    """The PDD of each line. Without the rule, what is left of the opening one stays where it was."""
    if not provided:
        return before * total / (before.sum() or 1)
    order, pdd = np.argsort(np.arctan2(value, cost), kind="stable"), np.zeros(len(cost))
    pdd[order] = np.diff(np.minimum(np.r_[0, provided * np.maximum(cost - value, 0)[order].cumsum()], total))
    return pdd


def targets_after(assets: Portfolio, years: float) -> Portfolio:
    """A `forward` target keeps its dates."""
    later = {}
    for name, own in assets.targets.items():
        prices = own.curve.price(years + np.arange(own.curve.last_maturity + 1))
        later[name] = own._replace(curve=Curve.from_prices(prices[1:] / prices[0]))
    return replace(assets, targets=later)


def share_of(lines: pd.DataFrame, share: float) -> pd.DataFrame:
    return lines.assign(**{name: lines[name] * share for name in AMOUNTS if name in lines})
