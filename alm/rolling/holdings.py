"""A fund's lines of assets a year on, from the kernel's totals and ladders."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.bonds import amortised_cost, contractual_flows, is_linked, risk_neutral_flows, spreads
from alm.assets.portfolio import Portfolio
from alm.assets.ratings import issuer_kinds
from alm.curves.curve import Curve
from alm.fund.projection import FundProjection
from alm.fund.rules import opening_lines
from alm.fund.state import EQUITIES, PROPERTY
from alm.scenarios.set import ScenarioSet

_UNNAMED = {"id": "", "issuer": "", "rating": "", "type": "", "currency": ""}
_ROUNDING = 1e-13
Field = Callable[[str], Floats]


def holdings_a_year_on(fund: FundProjection, name: str, state: Floats, year: np.void, path: ScenarioSet) -> Portfolio:
    """`state` and `year` are the memory and the accounts of the fund called `name` after the first year of `path`."""

    def field(which: str) -> Floats:
        return fund.field(state, which)

    opening = fund.case.assets.total("market_value")
    unsold = max(1 - float(year["mass_lapses"]) / opening, 0.0) if opening > 0 else 1.0
    indexed = path.indexed_zero_price
    expected_index = np.zeros(0) if indexed is None else indexed[0, 1] / path.zero_price[0, 1]
    return Portfolio(
        cash=float(year["cash"]),
        bonds=_bonds(fund, field, float(year["bonds"]), unsold, path, expected_index).assign(fund=name),
        equities=_lots(fund, "equities", EQUITIES, field).assign(fund=name),
        property=_lots(fund, "property", PROPERTY, field).assign(fund=name),
        expected_index=expected_index,
    )


def _bonds(
    fund: FundProjection, field: Field, value: float, unsold: float, path: ScenarioSet, expected_index: Floats
) -> pd.DataFrame:
    """What is left of each line, then those bought. A line keeps its spread: its nominal bears the defaults.

    `unsold` is the share of each line that a mass lapse left at the start of the year.
    """
    assets, curve, prices = fund.case.assets, fund.case.curve, path.zero_price[0, 1]
    lines, linked = assets.bonds, is_linked(assets.bonds)
    flows = risk_neutral_flows(lines, curve, assets.expected_index)
    years, level = flows.shape[1], np.where(linked, path.inflation[0, 1], 1.0)
    discount = np.tile(prices[:years], (len(lines), 1))
    if linked.any():
        flows[linked] /= assets.expected_index[:years]
        discount[linked] *= expected_index[:years]
    market = level * (flows[:, 1:] * discount[:, :-1]).sum(axis=1)
    book = level * np.pad(amortised_cost(flows, lines["book_value"].to_numpy()), ((0, 0), (0, 1)))[:, 1]
    held = min(value / market.sum(), unsold) if market.any() else 0.0

    left = lines.assign(maturity=lines["maturity"] - 1, market_value=held * market, book_value=held * book)
    kept = (left["market_value"] > 0).to_numpy()
    left, spread = left[kept], spreads(lines, curve, assets.expected_index)[kept] if len(lines) else np.zeros(0)
    promised = contractual_flows(left, expected_index)
    maturity = np.arange(1, promised.shape[1] + 1)
    price = (promised * prices[: len(maturity)] * (1 + spread[:, None]) ** -maturity).sum(axis=1)
    left = left.assign(nominal=left["market_value"] / price)
    if (amount := value - held * market.sum()) <= _ROUNDING * value:
        return left
    new_book = (field("bond_book") - unsold * fund.field(fund.opening, "bond_book"))[1:]
    return pd.concat([left, _bought(fund, amount, new_book > _ROUNDING * value, new_book, prices)], ignore_index=True)


def _bought(fund: FundProjection, amount: float, runs: np.ndarray, book: Floats, prices: Floats) -> pd.DataFrame:
    """At par, on one maturity or two; in the ratings that the fund held if it keeps its mix."""
    solvent, longest = fund.rules.investment.solvent, max(int(runs.sum()), 1)
    on_longest = min(book[longest - 1] / np.r_[1.0, solvent][longest - 1], amount)
    held = fund.case.assets.bonds
    if fund.case.settings.fund.keep_rating_mix and len(held):
        mix = held.assign(type=issuer_kinds(held)).groupby(["type", "rating"])["market_value"].sum()
    else:
        mix = pd.Series({("government", ""): 1.0})
    rows = []
    for maturity, bought in ((longest, on_longest), (longest - 1, amount - on_longest)):
        if maturity and bought > _ROUNDING * amount:
            paid = solvent[:maturity] * prices[:maturity]
            terms = _UNNAMED | {
                "maturity": maturity,
                "coupon": (1 - paid[-1]) / paid.sum(),
                "indexation": "",
                "country": "",
            }
            for (kind, rating), share in (mix / mix.sum()).items():
                amounts = dict.fromkeys(("nominal", "market_value", "book_value"), bought * share)
                rows.append(terms | amounts | {"type": kind, "rating": rating})
    return pd.DataFrame(rows)


def _lots(fund: FundProjection, name: str, index: int, field: Field) -> pd.DataFrame:
    """Pro rata, every line takes its share of the trades. First in, first out, the year's purchase is a new line."""
    lines = fund.case.assets.lines()[name]
    largest = lines.nlargest(1, "market_value")["type"]
    new = pd.DataFrame([_UNNAMED | {"type": "".join(largest), "market_value": 1.0, "book_value": 1.0, "pdd": 0.0}])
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
    amounts = ("nominal", "market_value", "book_value", "pdd")
    return lines.assign(**{name: lines[name] * share for name in amounts if name in lines})
