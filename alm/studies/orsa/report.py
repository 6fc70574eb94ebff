"""The report of an ORSA."""

from collections.abc import Iterator

import pandas as pd
from rich.console import RenderableType

from alm.report import terminal
from alm.report.content import Content, Lines, Section, Table
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import of_figures
from alm.store.run import Run

_HEADLINES = (
    "solvency_ratio",
    "final_solvency_ratio",
    "lowest_solvency_ratio",
    "breaches",
    "own_funds",
    "scr",
    "overall_need",
    "mcr_ratio",
)


def content(run: Run, say: Language) -> Content:
    table, appetite = run.table("orsa"), run.manifest["case"]["orsa"]["appetite"]
    base, central = table[table["decision"] == "base"], table.query("decision == 'base' and path == 'central'")

    def lines(title: str, rows: pd.DataFrame, by: str, figure: str, wide: bool = False) -> Lines:
        series = {say.if_known(str(name).replace("_", " ")): own[figure] for name, own in rows.groupby(by, sort=False)}
        levels = {say("Risk appetite"): appetite[figure]} if figure in appetite else {}
        return Lines(
            title, central["date"].str[:4].tolist(), series, levels=levels, kind=describe(figure).kind, wide=wide
        )

    by_path = [
        lines(describe(n, say).short, base, "path", n, n == "solvency_ratio")
        for n in ("solvency_ratio", "own_funds", "scr", "mcr_ratio", "overall_need_ratio")
    ]
    decisions = [
        lines(
            say("Solvency ratio, path: {path}", path=say.if_known(str(path).replace("_", " "))),
            rows,
            "decision",
            "solvency_ratio",
            True,
        )
        for path, rows in table.groupby("path", sort=False)
        if rows["decision"].nunique() > 1
    ]
    plan = central[
        [
            "date",
            "rules",
            "net_result",
            "dividend",
            "best_estimate",
            "own_funds",
            "scr",
            "overall_need",
            "solvency_ratio",
        ]
    ]
    plan = plan.assign(date=plan["date"].map(say.day), rules=plan["rules"].astype(str).map(say.if_known))
    sections = [
        Section(say("Cover over the plan"), [*by_path, of_figures(say("On the central path, in euros"), plan, say)]),
        Section(say("Decisions"), decisions),
    ]
    sheets: list[Table] = [of_figures(say("Plan"), table, say)]
    return Content(say("Own risk and solvency assessment"), _HEADLINES, sections, sheets)


def views(run: Run) -> Iterator[RenderableType]:
    yield terminal.figures_view(run.results)
    plan = run.table("orsa").fillna({"breach": ""})
    rows = [
        [*map(str, course), *(f"{row.solvency_ratio:.0%}{'!' if row.breach else ' '}" for row in years.itertuples())]
        for course, years in plan.groupby(["decision", "path"], sort=False)
    ]
    headers = ["decision", "path", *plan["date"].unique()]
    yield terminal.table("Solvency ratio (! marks a breach of the appetite)", headers, rows, 2)
