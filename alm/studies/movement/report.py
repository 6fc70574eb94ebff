"""The report of a movement."""

from collections.abc import Iterator

from rich.console import RenderableType

from alm.report.content import Content, Section, Step, Table, Waterfall
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import of_figures
from alm.report.terminal import frame_table
from alm.store.run import Run


def content(run: Run, say: Language) -> Content:
    table = run.table("movement")
    ends = table["step"].isin(["opening", "closing"])
    names = list(table.columns[1:][~table.columns[1:].str.endswith("_error")])
    table["step"] = [describe(f"step.{step}", say, run.kind).short for step in table["step"]]
    charts = [Waterfall(describe(name, say).short, list(map(Step, table["step"], table[name], ends))) for name in names]
    bridge: Table = of_figures(say("Amounts in euros"), table[["step", *names]], say)
    flows = run.table("period_flows").assign(kind=lambda rows: rows["kind"].str.replace("_", " ").map(say.if_known))
    return Content(
        say("Movement between two closings"),
        [f"{end}.{name}" for end in ("opening", "closing") for name in ("own_funds", "best_estimate", "tvog", "csm")],
        [Section(say("Bridges"), [*charts, bridge])],
        [of_figures(say("Movement"), table, say), of_figures(say("Flows of the period"), flows, say)],
    )


def views(run: Run) -> Iterator[RenderableType]:
    table = run.table("movement").filter(regex="^(?!.*_standard_error)")
    yield frame_table("Movement (euros; standard errors are in movement.csv)", table.map(_to_the_euro), 1)


def _to_the_euro(cell: object) -> object:
    return f"{cell:z,.0f}" if isinstance(cell, float) else cell
