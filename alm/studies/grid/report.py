"""The report of a sensitivity grid."""

from collections.abc import Iterator
from itertools import combinations, islice

import pandas as pd
from rich.console import RenderableType

from alm.report.content import Chart, Content, HeatMap, Lines, Section, Table, Tornado
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import of_figures
from alm.report.terminal import figures_view, frame_table
from alm.store.run import Run

MOST_MAPS, MOST_ROWS = 4, 60


def content(run: Run, say: Language) -> Content:
    table, grid, metrics = run.table("grid"), run.manifest["case"]["grid"], run.manifest["options"]["metrics"]
    keys, sections = list(grid["vary"]), []
    for metric in metrics:
        columns = [*keys, metric, f"{metric}_difference", f"{metric}_difference_standard_error"]
        points = of_figures(say("Each point against the base case"), table[columns], say)
        items: list[Chart | Table] = [*_charts(table, keys, metric, grid["one_at_a_time"], say), points]
        sections.append(Section(describe(metric, say).short, items))
    headlines = [*metrics, "duration", "asset_duration", "tvog", "pvfp"]
    return Content(
        say("Sensitivities"),
        [name for name in dict.fromkeys(headlines) if name in run.results.figures][:4],
        sections,
        [of_figures(say("Grid"), table, say)],
    )


def _charts(table: pd.DataFrame, keys: list[str], metric: str, one_at_a_time: bool, say: Language) -> list[Chart]:
    def label(value: object) -> str:
        return say.number(value, "number") if isinstance(value, int | float) else str(value)

    def named(key: str) -> str:
        """A stress has a French name. Any other key is shown as the case file spells it."""
        return french if (french := say.if_known(words := key.replace("_", " "))) != words else key

    kind, effect = describe(metric, say).kind, table[f"{metric}_difference"]
    crossed = len(keys) > 1 and not one_at_a_time
    means = {key: (effect - crossed * effect.mean()).groupby(table[key]).mean().dropna() for key in keys}
    moves = {
        named(key): [(label(value), move) for value, move in by_value.items()]
        for key, by_value in means.items()
        if len(by_value)
    }
    note = (
        say("Each key's effect, averaged over the values of the others, about the mean of the grid.") if crossed else ""
    )
    charts: list[Chart] = [Tornado(say("Effect of each key"), moves, kind=kind, wide=True, note=note)]
    if len(keys) == 1:
        values = table.sort_values(keys[0]) if pd.api.types.is_numeric_dtype(table[keys[0]]) else table
        charts.append(
            Lines(say("By value"), values[keys[0]], {"": values[metric]}, kind=kind, x_label=named(keys[0]), wide=True)
        )
    for rows, columns in islice(combinations(keys, 2), MOST_MAPS * crossed):
        cells = table.pivot_table(metric, rows, columns, dropna=False).rename(index=label, columns=label)
        cells = cells.rename_axis(index=named(rows), columns=named(columns))
        note = say("Mean over the other keys.") if len(keys) > 2 else ""
        charts.append(
            HeatMap(f"{named(rows)} \u00d7 {named(columns)}", cells, kind=kind, note=note, wide=len(keys) == 2)
        )
    return charts


def views(run: Run) -> Iterator[RenderableType]:
    yield figures_view(run.results)
    table = run.table("grid")
    keys = table[list(run.manifest["case"]["grid"]["vary"])].head(MOST_ROWS).astype(object).fillna("")
    for name in run.manifest["options"]["metrics"]:
        columns = {f"{name}_difference": "difference", f"{name}_difference_standard_error": "its standard error"}
        title = f"{name}: {len(keys):,} of {len(table):,} points; all are in grid.csv"
        yield frame_table(title, keys.join(table[[name, *columns]].rename(columns=columns)))
