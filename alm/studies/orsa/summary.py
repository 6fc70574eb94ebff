"""The revaluations of an ORSA side by side, and what a board reads first."""

from collections.abc import Mapping

import pandas as pd

from alm.case.case import Case
from alm.case.rule_sets import rule_set
from alm.settings.orsa import BASE, Orsa
from alm.studies.orsa.plan import Point, courses
from alm.valuation.results import Figure, Results, figure_row

RATIOS = ("solvency_ratio", "mcr_ratio", "overall_need_ratio")


def plan_table(case: Case, valued: Mapping[Point, Results]) -> pd.DataFrame:
    """One row a decision, path and year. `breach` names the ratios that are below the appetite."""
    settings, rows = case.settings, []
    for decision, path in courses(settings.orsa):
        for year in range(settings.orsa.years + 1):
            results = valued[Point(decision, path if year else "", year)]
            day = (pd.Timestamp(settings.valuation_date) + pd.DateOffset(years=year)).date()
            rules = rule_set(settings.model_copy(update={"valuation_date": day}))
            below = [name for name in RATIOS if not results[name] >= getattr(settings.orsa.appetite, name)]
            place = {"decision": decision, "path": path, "year": year, "date": str(day), "rules": rules}
            rows.append(place | {"breach": " ".join(below)} | figure_row(results))
    return pd.DataFrame(rows)


def plan_figures(table: pd.DataFrame) -> dict[str, Figure]:
    """Of each course, the lowest and the last solvency ratio."""

    def ratio(row: pd.Series) -> Figure:
        error = row["solvency_ratio_standard_error"]
        return Figure(float(row["solvency_ratio"]), None if pd.isna(error) else float(error))

    runs = {
        path if decision == BASE else f"{decision}/{path}": rows
        for (decision, path), rows in table.groupby(["decision", "path"], sort=False)
    }
    lowest = {name: ratio(rows.sort_values("solvency_ratio").iloc[0]) for name, rows in runs.items()}
    final = {name: ratio(rows.iloc[-1]) for name, rows in runs.items()}
    return {
        "lowest_solvency_ratio": min(lowest.values(), key=lambda figure: figure.value),
        **{f"lowest_solvency_ratio.{name}": figure for name, figure in lowest.items()},
        "final_solvency_ratio": final["central"],
        **{f"final_solvency_ratio.{name}": figure for name, figure in final.items()},
        "breaches": Figure(float((table["breach"] != "").sum()), None),
    }


def breaches(table: pd.DataFrame, settings: Orsa) -> list[str]:
    """The first of each course."""
    first = table[table["breach"] != ""].groupby(["decision", "path"], sort=False).head(1)
    return [
        f"Risk appetite breached in year {row['year']} of the path {row['path']}"
        + ("" if row["decision"] == BASE else f", with the decision {row['decision']}")
        + ": "
        + ", ".join(f"{n} {row[n]:.0%} against {getattr(settings.appetite, n):.0%}" for n in row["breach"].split())
        + "."
        for _, row in first.iterrows()
    ]
