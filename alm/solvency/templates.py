"""The figures arranged as in the quantitative reporting templates. They are tables to file from, not a filing."""

import numpy as np
import pandas as pd
import xarray as xr

from alm.assets.ratings import is_sovereign
from alm.case.case import Case
from alm.solvency.business_lines import LINES, by_heading
from alm.valuation.results import Results


def templates(case: Case, results: Results, flows: xr.Dataset) -> dict[str, pd.DataFrame]:
    """By template code. `flows` holds the expected cash flows."""
    f, assets, solvency = results, case.assets, case.settings.solvency
    held, bonds = assets.by_class("market_value"), assets.direct().bonds
    governments = float(bonds["market_value"][is_sovereign(bonds)].sum())
    owed_on_derivatives = -float(np.minimum(assets.column("derivatives", "market_value"), 0).sum())
    debt, tax_assets = solvency.debt - solvency.other_liabilities, max(-f["deferred_tax"], 0)
    unit_linked, with_other = f["unit_linked_best_estimate"], f["mcr.linear.other"]
    euro = f["best_estimate"] - unit_linked
    weights = [max(part, 0) for part in (euro - with_other, unit_linked, with_other)]
    margins = [f["risk_margin"] * weight / (sum(weights) or 1) for weight in weights]  # in proportion to best estimates
    provisions = dict(zip(LINES, (euro - with_other, unit_linked, with_other), strict=True))
    liabilities = f["best_estimate"] + f["risk_margin"] + max(f["deferred_tax"], 0) + debt + solvency.other_liabilities
    liabilities += owed_on_derivatives
    top = {"R0010": "market", "R0020": "default", "R0030": "life", "R0040": "health", "R0050": "non_life"}

    def less_parts(total: str, prefix: str) -> float:
        return f[total] - sum(f[f"{prefix}.{name}"] for name in top.values())

    return {
        "S.02.01": _rows(
            ("R0040", "Deferred tax assets", tax_assets),
            ("R0080", "Property", held["property"]),
            ("R0100", "Equities", held["equities"]),
            ("R0140", "Government bonds", governments),
            ("R0150", "Corporate bonds", held["bonds"] - governments),
            ("R0180", "Collective investment undertakings", held["investment_funds"]),
            ("R0190", "Derivatives", held["derivatives"] + owed_on_derivatives),
            ("R0220", "Assets held for unit-linked contracts", case.unit_linked_assets),
            ("R0410", "Cash", held["cash"]),
            ("R0500", "Total assets", f["assets"] + tax_assets + owed_on_derivatives),
            ("R0670", "Life best estimate, without unit-linked", euro),
            ("R0680", "Life risk margin, without unit-linked", f["risk_margin"] - margins[1]),
            ("R0710", "Unit-linked best estimate", unit_linked),
            ("R0720", "Unit-linked risk margin", margins[1]),
            ("R0780", "Deferred tax liabilities", max(f["deferred_tax"], 0)),
            ("R0790", "Derivatives owed", owed_on_derivatives),
            ("R0850", "Subordinated liabilities", debt),
            ("R0880", "Other liabilities", solvency.other_liabilities),
            ("R0900", "Total liabilities", liabilities),
            ("R1000", "Excess of assets over liabilities", f["excess_of_assets"]),
        ),
        "S.12.01": _rows(
            ("R0030", "Gross best estimate", *provisions.values(), f["best_estimate"]),
            ("R0100", "Risk margin", *margins, f["risk_margin"]),
            (
                "R0200",
                "Technical provisions",
                *(b + m for b, m in zip(provisions.values(), margins, strict=True)),
                f["best_estimate"] + f["risk_margin"],
            ),
            columns=(*provisions, "total"),
        ),
        "S.13.01": banded(by_heading(flows["expected"].to_pandas().T.iloc[1:])).reset_index(),
        "S.23.01": _rows(
            (
                "R0540",
                "Eligible for the SCR",
                f["own_funds"],
                *(f[f"own_funds.{t}"] for t in ("tier1", "restricted_tier1", "tier2", "tier3")),
            ),
            (
                "R0550",
                "Eligible for the MCR",
                f["own_funds_for_mcr"],
                f["own_funds.tier1"],
                f["own_funds.restricted_tier1"],
                f["own_funds_for_mcr"] - f["own_funds.tier1"] - f["own_funds.restricted_tier1"],
            ),
            ("R0580", "SCR", f["scr"]),
            ("R0600", "MCR", f["mcr"]),
            ("R0620", "Ratio of eligible own funds to the SCR", f["solvency_ratio"]),
            ("R0640", "Ratio of eligible own funds to the MCR", f["mcr_ratio"]),
            columns=("total", "tier 1 unrestricted", "tier 1 restricted", "tier 2", "tier 3"),
        ),
        "S.25.01": _rows(
            *(
                (code, f"{name.replace('_', '-').capitalize()} risk", f[f"bscr.{name}"], f[f"scr.{name}"])
                for code, name in top.items()
            ),
            (
                "R0060",
                "Diversification",
                less_parts("bscr", "bscr") - f["bscr.intangibles"],
                less_parts("bscr_net", "scr") - f["bscr.intangibles"],
            ),
            ("R0070", "Intangible asset risk", f["bscr.intangibles"], f["bscr.intangibles"]),
            ("R0100", "Basic SCR", f["bscr"], f["bscr_net"]),
            ("R0130", "Operational risk", f["scr.operational"]),
            ("R0140", "Loss absorbed by technical provisions", f["absorbed_by_provisions"]),
            ("R0150", "Loss absorbed by deferred taxes", f["scr.absorbed_by_deferred_tax"]),
            ("R0200", "SCR without capital add-on", f["scr"]),
            ("R0220", "SCR", f["scr"]),
            ("R0460", "Future discretionary benefits", f["discretionary_benefits"]),
            columns=("gross", "net"),
        ),
        "S.28.01": _rows(
            ("R0210", "With profit participation: guaranteed benefits", f["mcr.linear.guaranteed"]),
            ("R0220", "With profit participation: future discretionary benefits", f["mcr.linear.discretionary"]),
            ("R0230", "Unit-linked obligations", f["mcr.linear.unit_linked"]),
            ("R0240", "Other life obligations", with_other),
            ("R0250", "Capital at risk", f["mcr.linear.capital_at_risk"]),
            ("R0300", "Linear MCR", f["mcr.linear"]),
            ("R0310", "SCR", f["scr"]),
            ("R0400", "MCR", f["mcr"]),
        ),
    }


def _rows(*rows: tuple[object, ...], columns: tuple[str, ...] = ("amount",)) -> pd.DataFrame:
    """A row may stop short of the last columns."""
    names = ["row", "item", *columns]
    return pd.DataFrame([dict(zip(names, row, strict=False)) for row in rows], columns=names)


def banded(by_year: pd.DataFrame) -> pd.DataFrame:
    """Year by year up to 30, then by ten years."""
    bands = [
        str(year) if year <= 30 else "31-40" if year <= 40 else "41-50" if year <= 50 else "51 and after"
        for year in by_year.index
    ]
    return by_year.groupby(bands, sort=False).sum().rename_axis(index="year", columns=None)
