"""Inputs that are each valid, but cannot belong together. These are warnings, unless a unit is surely wrong."""

from itertools import combinations

import numpy as np
import pandas as pd

from alm.assets.bonds import Bonds, is_linked
from alm.assets.ratings import UNRATED, quality_steps
from alm.case.case import Case
from alm.curves.curve import Curve
from alm.errors import Findings, InputError
from alm.files.problems import named_rows, row_problems
from alm.loading.assets.read import Assets
from alm.loading.checks import BookTotals

WIDEST_SPREAD, WIDEST_SPECULATIVE_SPREAD, LOWEST_SPREAD = 0.1, 0.3, -0.025
LAST_INVESTMENT_GRADE, IN_DEFAULT = 3, 6  # credit quality steps
MOST_COVER = 3.0
"""Book assets over the provisions."""
OTHER_UNIT = 200
"""Amounts this many times apart are more likely in thousands and in euros than both in euros."""
SMALLEST_POLICY = {"reserve": 200, "annuity": 20}  # euros, as the mean of a table


def check_sense(case: Case, book: BookTotals, assets: Assets, findings: Findings) -> None:
    own = [source for source in assets.own_tables if source.table != "derivatives"]
    lines, names = {source.table: source.lines for source in own}, {source.table: source.name for source in own}
    for source in (*own, *assets.listed):
        if source.table == "bonds" and len(source.lines):
            _check_bonds(findings, source.name, source.lines, case.curve)
    _check_cover(findings, case, book, lines, names)
    _check_units_of_lines(findings, lines, names)
    _check_units_of_policies(findings, case, book)
    _check_repeats(findings, lines, names)


def _check_bonds(findings: Findings, name: str, bonds: pd.DataFrame, curve: Curve) -> None:
    flows, steps = Bonds.of(bonds.assign(indexation=""), np.zeros(0)).promised(curve), quality_steps(bonds)
    flows = flows.times(1 / bonds["nominal"].to_numpy()[flows.line])
    values = flows.discounted(curve)

    def price_at(spread: float | np.ndarray) -> np.ndarray:
        return values.at(np.log1p(spread) * np.ones(len(bonds))).total()

    price, riskless = bonds["market_value"] / bonds["nominal"], price_at(0.0)
    indexed = np.where(is_linked(bonds), 2.0, 1.0)  # past and future inflation may be in the price
    is_sound = ((steps != UNRATED) & (steps <= LAST_INVESTMENT_GRADE)) | (bonds["issuer"] == "government")
    least = np.select([steps == IN_DEFAULT, is_sound], [0.002, 0.15], 0.0125) * riskless
    too_low = price < np.minimum(least, price_at(WIDEST_SPREAD))
    too_high = price > 2 * indexed * np.maximum(riskless, flows.total())
    why = (
        "the market value is {:,.6g} for 100 of nominal, which no such coupon and term can give. Give the nominal and "
        "the value of the whole line, in one unit: not for one security, nor a price for 100."
    )
    problems = row_problems(name, "nominal", 100 * price, too_low | too_high, why)
    ratio = bonds["book_value"] / bonds["market_value"]
    apart = ~(too_low | too_high) & (steps != IN_DEFAULT) & ~ratio.between(1 / OTHER_UNIT, OTHER_UNIT)
    why = "it is {:,.3g} times the market value. Give it for the whole line, in the unit of the nominal."
    if problems := problems + row_problems(name, "book_value", ratio, apart, why):
        raise InputError(*problems)
    widest = np.where(steps > LAST_INVESTMENT_GRADE, WIDEST_SPECULATIVE_SPREAD, WIDEST_SPREAD)
    doubts = {  # a term rounded to the year, or an accrued coupon, moves the spread of a short bond by several points
        "above": (price < np.minimum(price_at(widest), 0.85 * riskless)) & (steps != IN_DEFAULT),
        "below": price > indexed * np.maximum(price_at(LOWEST_SPREAD), 1.15 * riskless),
    }
    for side, absurd in doubts.items():
        if absurd.any():
            first = absurd.argmax()
            limit = widest[first] if side == "above" else LOWEST_SPREAD
            findings.warn(
                f"{name}, {named_rows(bonds.index[absurd])}: the price implies a spread {side} {limit:.1%}. The first "
                f"is at {100 * price.iloc[first]:,.1f} for 100 of nominal, and the curve gives "
                f"{100 * riskless[first]:,.1f}. Check the nominal, the coupon and the maturity."
            )


def _check_cover(
    findings: Findings, case: Case, book: BookTotals, lines: dict[str, pd.DataFrame], names: dict[str, str]
) -> None:
    """Too few assets are reported with the other checks of a case. Covers and units need capital of their own."""
    owed = sum(book.reserves.values()) + sum(sum(fund.settings.fund.ppe) for fund in case.ring_fenced().values())
    held = case.assets.total("book_value")
    if owed and not case.settings.liabilities.covers and held > MOST_COVER * owed + 0.2 * sum(book.units.values()):
        sizes = {f"{names[k]}, row {t['book_value'].idxmax()}": t["book_value"].max() for k, t in lines.items()}
        place, size = max((sizes | {"the cash": case.assets.cash}).items(), key=lambda item: item[1])
        findings.warn(
            f"Assets of {held:,.0f} at book value are {held / owed:,.1f} times the provisions of {owed:,.0f}. The "
            f"largest is {place}, at {size:,.0f}. Check the units, and that all the tables are of the same fund."
        )


def _check_units_of_lines(findings: Findings, lines: dict[str, pd.DataFrame], names: dict[str, str]) -> None:
    sizes = {key: table["market_value"].agg(["median", "sum"]) for key, table in lines.items()}
    for key, table in lines.items():
        larger = [other for other in lines if (sizes[other] > OTHER_UNIT * sizes[key]).all()]
        if larger:
            findings.warn(
                f"{names[key]}, {named_rows(table.index)}: a usual line is worth {sizes[key]['median']:,.0f}, "
                f"and one of the {larger[0]} {sizes[larger[0]]['median']:,.0f}. In thousands? Give its `scale`."
            )
        values = table[["market_value", "book_value"]]
        apart = (values.min(axis=1) > 1) & (values.max(axis=1) > OTHER_UNIT * values.min(axis=1))
        if apart.any():
            findings.warn(
                f"{names[key]}, {named_rows(table.index[apart])}: the market value and the book value are over "
                f"{OTHER_UNIT} times apart. Is one in thousands, or for one security?"
            )


def _check_units_of_policies(findings: Findings, case: Case, book: BookTotals) -> None:
    for (product, column), total in book.sums.items():
        source, heads = getattr(case.settings.liabilities, product), book.sums[product, "count"]
        if (
            source
            and 0 < total < SMALLEST_POLICY.get(column, 0) * heads
            and case.opening_assets > OTHER_UNIT * total / 2
        ):
            findings.warn(
                f"{source}, all rows: the mean {column} is {total / heads:,.2f} a policy, beside assets of "
                f"{case.opening_assets:,.0f}. If it is in thousands, give its `scale`."
            )


def _check_repeats(findings: Findings, lines: dict[str, pd.DataFrame], names: dict[str, str]) -> None:
    """An id that comes twice in one table is refused with the other checks. These are the repeats that may be meant."""
    for key, table in lines.items():
        ids = table["id"].str.lower().str.replace(r"\s", "", regex=True)
        alike = ids.duplicated() & ~table["id"].duplicated()
        if alike.any():
            findings.warn(
                f"{names[key]}, {named_rows(table.index[alike])}: the id is repeated, but for case or spaces."
            )
        copies = table.drop(columns="id").duplicated()
        if 2 * copies.sum() >= len(table) and len(table) - copies.sum() > 1:
            findings.warn(
                f"{names[key]}, {named_rows(table.index[copies])}: each is an earlier row repeated, its id aside. "
                "Were the lines pasted twice?"
            )
    same = ["id", "market_value", "book_value"]
    for first, second in combinations(lines, 2):
        again = pd.MultiIndex.from_frame(lines[second][same]).isin(pd.MultiIndex.from_frame(lines[first][same]))
        again &= (lines[second]["id"] != "") | (names[first] == names[second])
        if again.any():
            findings.warn(
                f"{names[second]}, {named_rows(lines[second].index[again])}: the same id and amounts are among the "
                f"{first} and the {second}, so they count twice. `where` picks the rows of one class."
            )
