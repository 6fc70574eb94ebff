"""The balance sheet, S.02.01; the technical provisions, S.12.01; and their cash flows, S.13.01."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Floats
from alm.assets.ratings import is_sovereign
from alm.case.case import Case
from alm.fund.accounts import CEDED, YEARS_EARLY
from alm.solvency.business_lines import HEADINGS, LINES, OTHER_LIFE, PART_OF, UNIT_LINKED, WITH_PROFITS, by_heading
from alm.solvency.reinsurance import Recoverables, by_line
from alm.solvency.templates.layout import Amounts, Cell, Template, coded, rows

_PROVISIONS = {WITH_PROFITS: "C0020", UNIT_LINKED: "C0030", OTHER_LIFE: "C0060", "total": "C0150"}
_BY_OPTIONS = {UNIT_LINKED: ("C0040", "C0050"), OTHER_LIFE: ("C0070", "C0080")}
_SPLIT_ROWS = ("R0030", "R0040", "R0080", "R0090", "R0120")
_CASH_FLOWS = {  # each of HEADINGS, then other in-flows and reinsurance
    WITH_PROFITS: ("C0011", "C0015", "C0020", "C0030", "C0040", "C0045"),
    UNIT_LINKED: ("C0051", "C0055", "C0060", "C0070", "C0080", "C0085"),
    OTHER_LIFE: ("C0091", "C0095", "C0100", "C0110", "C0120", "C0125"),
}
_FIRST_OF_THE_LAST_BAND = 51

_ONLY_IN_THE_CELLS = ("R0070", "R0130", "R0330", "R0340", "R0650", "R0690")  # so that the table's rows add up


class Lines(NamedTuple):
    """What the figures do not hold, by line of business."""

    flows: dict[str, pd.DataFrame]  # on (year from 1, HEADINGS)
    values: pd.DataFrame  # of those flows, on (line, HEADINGS)
    surrender_values: dict[str, float]
    with_options: dict[str, float]  # the best estimate of the contracts with options or guarantees
    ceded: Recoverables


def _by_line(f: Amounts, name: str) -> pd.Series:
    return pd.Series({line: f[f"{name}.{part}"] for line, part in PART_OF.items()})


class Provisions(NamedTuple):
    """On (line,). The transitional deduction comes off the risk margin first."""

    best_estimate: pd.Series
    risk_margin: pd.Series
    off_best_estimate: pd.Series
    off_risk_margin: pd.Series
    before_default: pd.Series
    recoverables: pd.Series

    @classmethod
    def of(cls, f: Amounts, ceded: Recoverables) -> "Provisions":
        best = _by_line(f, "prudential_best_estimate")
        margin = _by_line(f, "without_transitional." * ("transitional_deduction" in f) + "technical_provisions") - best
        deduction = best + margin - _by_line(f, "technical_provisions")
        before = pd.Series(by_line(ceded, "amount")) - f["surplus_funds.ceded"] * (best.index == WITH_PROFITS)
        off_margin = np.minimum(deduction, margin)
        return cls(
            best,
            margin,
            off_margin - deduction,
            0 - off_margin,
            before,
            before + pd.Series(by_line(ceded, "adjustment")),
        )


def balance_sheet(case: Case, f: Amounts, ceded: Recoverables) -> Template:
    assets, solvency, own = case.assets, case.settings.solvency, Provisions.of(f, ceded)
    held, bonds = assets.by_class("market_value"), assets.direct().bonds
    governments = float(bonds["market_value"][is_sovereign(bonds)].sum())
    owed_on_derivatives = -float(np.minimum(assets.column("derivatives", "market_value"), 0).sum())
    tax_assets, tax_owed = max(-f["deferred_tax"], 0), max(f["deferred_tax"], 0)
    best, margin, euros = (
        own.best_estimate + own.off_best_estimate,
        own.risk_margin + own.off_risk_margin,
        [WITH_PROFITS, OTHER_LIFE],
    )
    recoverables = f["reinsurance_recoverables"] - f["surplus_funds.ceded"]
    liabilities = f["technical_provisions"] + f["reinsurance_deposits"] + tax_owed + owed_on_derivatives + solvency.debt
    table = rows(
        ("R0040", "Deferred tax assets", tax_assets),
        ("R0070", "Investments", assets.total("market_value") - assets.cash + owed_on_derivatives),
        ("R0080", "Property", held["property"]),
        ("R0100", "Equities", held["equities"]),
        ("R0130", "Bonds", held["bonds"]),
        ("R0140", "Government bonds", governments),
        ("R0150", "Corporate bonds", held["bonds"] - governments),
        ("R0180", "Collective investment undertakings", held["investment_funds"]),
        ("R0190", "Derivatives", held["derivatives"] + owed_on_derivatives),
        ("R0220", "Assets held for unit-linked contracts", case.unit_linked_assets),
        ("R0270", "Reinsurance recoverables", recoverables),
        ("R0330", "Recoverables, life without unit-linked", own.recoverables[euros].sum()),
        ("R0340", "Recoverables, unit-linked", own.recoverables[UNIT_LINKED]),
        ("R0410", "Cash", held["cash"]),
        ("R0500", "Total assets", f["assets"] + recoverables + tax_assets + owed_on_derivatives),
        ("R0650", "Life technical provisions, without unit-linked", _by_line(f, "technical_provisions")[euros].sum()),
        ("R0670", "Life best estimate, without unit-linked", best[euros].sum()),
        ("R0680", "Life risk margin, without unit-linked", margin[euros].sum()),
        ("R0690", "Unit-linked technical provisions", f["technical_provisions.unit_linked"]),
        ("R0710", "Unit-linked best estimate", best[UNIT_LINKED]),
        ("R0720", "Unit-linked risk margin", margin[UNIT_LINKED]),
        ("R0770", "Deposits from reinsurers", f["reinsurance_deposits"]),
        ("R0780", "Deferred tax liabilities", tax_owed),
        ("R0790", "Derivatives owed", owed_on_derivatives),
        ("R0850", "Subordinated liabilities", solvency.debt - solvency.other_liabilities),
        ("R0880", "Other liabilities", solvency.other_liabilities),
        ("R0900", "Total liabilities", liabilities),
        ("R1000", "Excess of assets over liabilities", f["excess_of_assets"]),
    )
    return Template.of(table[~table["row"].isin(_ONLY_IN_THE_CELLS)], coded(table, {"amount": "C0010"}))


def technical_provisions(case: Case, f: Amounts, lines: Lines) -> Template:
    """The benefits of other life are its best estimate less its other flows: it has no share of what no policy owns."""

    def line(code: str, item: str, amounts: Mapping[str, float]) -> tuple[object, ...]:
        return code, item, *(amounts[name] for name in LINES), sum(amounts[name] for name in LINES)

    own, values, technical = Provisions.of(f, lines.ceded), lines.values, _by_line(f, "technical_provisions")
    benefits = values["guaranteed"] + values["discretionary"]
    moved = (own.best_estimate - values["expenses"] + values["premiums"] - benefits)[OTHER_LIFE]
    benefits += pd.Series({WITH_PROFITS: -moved - f["surplus_funds"], UNIT_LINKED: 0.0, OTHER_LIFE: moved})
    discretionary = max(f["discretionary_benefits"] - f["surplus_funds"], 0)
    guaranteed, nil = benefits[WITH_PROFITS] - discretionary, dict.fromkeys(LINES, 0.0)
    without = {"R0340": "without_va.technical_provisions", "R0370": "epifp"}
    items = {
        "R0340": "Provisions with no volatility adjustment and no transitional",
        "R0370": "Expected profit in future premiums",
    }
    table = rows(
        line("R0030", "Gross best estimate", own.best_estimate),
        line("R0040", "Recoverables, before the default adjustment", own.before_default),
        line("R0080", "Recoverables", own.recoverables),
        line("R0090", "Best estimate less recoverables", own.best_estimate - own.recoverables),
        line("R0100", "Risk margin", own.risk_margin),
        line("R0120", "Transitional deduction: best estimate", own.off_best_estimate),
        line("R0130", "Transitional deduction: risk margin", own.off_risk_margin),
        line("R0200", "Technical provisions", technical),
        line("R0210", "Technical provisions less recoverables", technical - own.recoverables),
        ("R0230", "Future benefits", None, benefits[UNIT_LINKED], benefits[OTHER_LIFE], benefits.sum()),
        ("R0240", "Future guaranteed benefits", guaranteed, None, None, guaranteed),
        ("R0250", "Future discretionary benefits", discretionary, None, None, discretionary),
        line("R0260", "Future expenses and other out-flows", values["expenses"]),
        line("R0270", "Future premiums", values["premiums"]),
        line("R0280", "Other in-flows", nil),
        line("R0300", "Surrender value", lines.surrender_values),
        line("R0330", "Best estimate subject to the volatility adjustment", own.best_estimate * case.has_va),
        *(line(code, items[code], _by_line(f, name)) for code, name in without.items() if name in f),
        columns=(*LINES, "total"),
    )
    split = table["row"].isin(_SPLIT_ROWS)
    whole = coded(table[split], {name: _PROVISIONS[name] for name in (WITH_PROFITS, "total")})
    shares = {name: lines.with_options[name] / (own.best_estimate[name] or 1) for name in _BY_OPTIONS}
    return Template.of(table, coded(table[~split], _PROVISIONS), whole, _by_options(table[split], shares))


def _by_options(table: pd.DataFrame, shares: Mapping[str, float]) -> Iterator[Cell]:
    """Between contracts without and with options or guarantees, as the best estimate is."""
    for name, (without, with_them) in _BY_OPTIONS.items():
        for row, amount in zip(table["row"], table[name], strict=True):
            yield from ((row, without, amount * (1 - shares[name])), (row, with_them, amount * shares[name]))


def cash_flows(case: Case, expected: xr.Dataset, discounted: Mapping[str, Floats], lines: Lines) -> Template:
    """Those of the euro treaties are split between lines by their recoverables."""
    years = np.arange(1, len(discounted["deaths"]))
    ceded = {name: discounted[name][1:] / case.curve.price(years - YEARS_EARLY[at]) for name, at in CEDED.items()}
    on_units, amounts = ceded.pop("unit_linked_ceded"), by_line(lines.ceded, "amount")
    other = abs(amounts[OTHER_LIFE]) / (abs(amounts[OTHER_LIFE]) + abs(amounts[WITH_PROFITS]) or 1)
    in_euros, found = sum(ceded.values()), []
    for line, recovered in zip(LINES, ((1 - other) * in_euros, on_units, other * in_euros), strict=True):
        by_year = lines.flows[line].assign(other=0.0, ceded=recovered)
        table = _banded(by_year.reindex(range(1, max(len(years), _FIRST_OF_THE_LAST_BAND) + 1), fill_value=0.0))
        table["row"] = [f"R{10 * number:04}" for number in range(1, len(table) + 1)]
        found.append(coded(table, dict(zip((*HEADINGS, "other", "ceded"), _CASH_FLOWS[line], strict=True))))
    return Template.of(_banded(by_heading(expected["expected"].to_pandas().T.iloc[1:])).reset_index(), *found)


def _banded(by_year: pd.DataFrame) -> pd.DataFrame:
    """Year by year up to 30, then by ten years."""
    bands = [
        str(year) if year <= 30 else "31-40" if year <= 40 else "41-50" if year <= 50 else "51 and after"
        for year in by_year.index
    ]
    return by_year.groupby(bands, sort=False).sum().rename_axis(index="year", columns=None)
