"""The report of a nested run."""

from collections.abc import Iterator

import numpy as np
from rich.console import RenderableType

from alm.distributions import quantile
from alm.report.content import Content, Histogram, Lines, Section, Table
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.tables import of_store
from alm.report.terminal import figures_view, frame_table
from alm.store.run import Run

TAIL_ROWS, BUCKETS = 10, 20
_FACTORS = ("rate", "equity", "property")


def content(run: Run, say: Language) -> Content:
    paths, figures = run["nested"].drop_vars(["identity_error", "refined"]).load(), run.results.figures
    marks = (
        {describe("value_at_risk", say, run.kind).short: figures["value_at_risk"].value}
        if "value_at_risk" in figures
        else {}
    )
    losses = Histogram(say("Loss of value over one year"), {say("Outer paths"): paths["loss"]}, marks, wide=True)
    drivers = []
    for factor in (name for name in _FACTORS[:2] if np.ptp(paths[name].to_numpy()) > 1e-9):
        order = np.array_split(np.argsort(paths[factor].to_numpy()), min(BUCKETS, paths.sizes["scenario"]))
        x = [paths[factor][bucket].mean().item() for bucket in order]
        low, middle, high = np.transpose([quantile(paths["loss"][bucket], [0.05, 0.5, 0.95]) for bucket in order])
        title = say("Loss against: {factor}", factor=say(paths[factor].attrs["long_name"]))
        drivers.append(Lines(title, x, {say("Median"): middle}, [(say("5% to 95%"), low, high)], x_kind="ratio"))
    worst = paths.sortby("loss", ascending=False)
    tail = of_store(say("The worst paths"), worst[["loss", *_FACTORS]].isel(scenario=slice(TAIL_ROWS)), say)
    tail = Table(tail.title, tail.rows, {**tail.kinds, **dict.fromkeys(tail.rows.columns[2:], "ratio")})
    return Content(
        say("Nested value at risk at {level}", level=say.number(run.manifest["case"]["nested"]["level"], "ratio", 1)),
        ("value_at_risk", "expected_shortfall", "shareholder_value", "discounted_shareholder_value"),
        [Section(say("Distribution"), [losses, *drivers, tail])],
        [of_store(say("Outer paths"), worst, say)],
    )


def views(run: Run) -> Iterator[RenderableType]:
    yield figures_view(run.results, "nested")
    shown = run.table("tail")[["scenario", "loss", "standard_error", "rate", "equity", "property", "inflation"]]
    yield frame_table("The worst paths; more are in tail.csv", shown.head(10))
