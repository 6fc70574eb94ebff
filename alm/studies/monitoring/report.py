"""The report of the monitoring between closings."""

from collections.abc import Iterator

from rich.console import RenderableType

from alm.report.content import Chart, Content, Lines, Section, Table
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import of_figures
from alm.report.terminal import figures_view, frame_table
from alm.store.run import Run

_SHOWN = ("solvency_ratio", "own_funds", "scr", "best_estimate")


def content(run: Run, say: Language) -> Content:
    table = run.table("monitoring")
    days, appetite = table["date"].map(say.day).tolist(), run.manifest["case"]["orsa"]["appetite"]["solvency_ratio"]
    label = {name: describe(name, say).short for name in _SHOWN}
    items: list[Chart | Table] = [
        Lines(
            label["solvency_ratio"],
            days,
            {label["solvency_ratio"]: table["solvency_ratio"]},
            levels={say("Risk appetite"): appetite},
            kind="ratio",
        ),
        Lines(say("Own funds and SCR"), days, {label[name]: table[name] for name in ("own_funds", "scr")}),
        of_figures(say("Amounts in euros"), table[["date", *_SHOWN]].assign(date=days), say),
    ]
    title = say("Solvency on {day}, from the last closing", day=days[-1])
    return Content(title, _SHOWN, [Section(say("Since the closing"), items)], [of_figures(say("Series"), table, say)])


def views(run: Run) -> Iterator[RenderableType]:
    yield figures_view(run.results)
    yield frame_table("Since the closing", run.table("monitoring")[["date", *reversed(_SHOWN)]], 1)
