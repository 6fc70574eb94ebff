"""Charts, drawn by Matplotlib."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from alm.distributions import quantile
from alm.report.content import Bars, Chart, HeatMap, Histogram, Lines, Tornado, Waterfall
from alm.report.language import Language

NAVY, RED, GREY = "#1f3a5f", "#c0504d", "#6b7280"
RISE, FALL = "#e08e2b", "#5b9bd5"  # neither is good or bad: that depends on what moves
COLOURS = [NAVY, RISE, "#2a9d8f", FALL, "#7a5ea8", RED, "#8c6d46", "#9aa5b1", "#b5bd4f", "#d884b5", "#404040"]
COLOURS += ["#2e6b34", "#f2d16b"]
_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # a user's dollar sign is a dollar sign
    "font.size": 9,
    "font.family": "DejaVu Sans",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
    "legend.fontsize": 8,
}
_LONGEST_LABEL = 34


class _Scale:
    """Writes values of one kind, in a unit that suits their size."""

    def __init__(self, kind: str, say: Language, *values: Any) -> None:
        sizes = np.abs(np.concatenate([np.ravel(np.asarray(each, dtype=float)) for each in (0.0, *values)]))
        self.kind, self.say, self.largest = kind, say, float(sizes[np.isfinite(sizes)].max())
        self.unit, self.name = say.unit(self.largest) if kind == "amount" else (1.0, "")

    def __call__(self, value: float) -> str:
        """With about three digits for the largest."""
        size = self.largest / self.unit * (100 if self.kind == "ratio" else 1)
        decimals = min(max(2 - math.floor(math.log10(size)), 0), 4) if size else 0
        return self.say.number(value / self.unit, self.kind, max(decimals, int(self.unit > 1)))

    def label(self, axis: Any, text: str = "", whole: bool = False) -> None:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
        ticks = axis.get_majorticklocs() / self.unit * (100 if self.kind == "ratio" else 1)
        decimals = max(-math.floor(math.log10(ticks[1] - ticks[0]) + 1e-9), 0) if len(ticks) > 1 else 0
        axis.set_major_formatter(FuncFormatter(lambda x, _: self.say.number(x / self.unit, self.kind, decimals)))
        axis.set_label_text(", ".join(filter(None, [text, self.name])))


def drawn(chart: Chart, say: Language, form: str = "svg", titled: bool = False) -> bytes:
    """`form` is any format that Matplotlib writes."""
    rows = len(chart.steps) if isinstance(chart, Waterfall) else len(chart.moves) if isinstance(chart, Tornado) else 0
    with mpl.rc_context(_STYLE | {"svg.hashsalt": chart.title}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # in a page, the browser's fonts draw it
        figure = Figure((10.4 if chart.wide else 5.2, max(3.4, 0.29 * rows + 0.8)), layout="constrained")
        axes = figure.subplots()
        _PAINTERS[type(chart)](axes, chart, say)
        handles, labels = axes.get_legend_handles_labels()
        if len(labels) > 1:
            longest = max(map(len, labels))
            columns = max(min(len(labels), int(figure.get_figwidth() * 14 / (longest + 7))), 1)
            figure.legend(handles, labels, loc="outside lower center", ncols=columns)
        if titled:
            figure.suptitle(chart.title)
        out = io.BytesIO()
        figure.savefig(out, format=form, dpi=150, metadata=_NO_METADATA if form == "svg" else None)
    return out.getvalue()


_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def _name(text: str) -> str:
    """Matplotlib hides a label that starts with an underscore."""
    text = "".join(c if c.isprintable() or c.isspace() else " " for c in text)
    return "\n".join(textwrap.wrap(text, _LONGEST_LABEL, max_lines=2, placeholder="…")).replace("_", " ")


def _x_axis(axes: Axes, chart: Chart, x: np.ndarray, say: Language) -> None:
    if x.dtype.kind in "iuf":
        whole = x.dtype.kind in "iu"
        _Scale(chart.x_kind, say, x).label(axes.xaxis, chart.x_label, whole)
    else:
        shown = range(0, len(x), math.ceil(len(x) / (10 if chart.wide else 4)))
        axes.set_xticks(list(shown), [_name(str(x[i])) for i in shown])
        axes.set_xlabel(chart.x_label)
    axes.grid(axis="y")


def _positions(x: np.ndarray) -> np.ndarray:
    return x if x.dtype.kind in "iuf" else np.arange(len(x))


def _lines(axes: Axes, chart: Lines, say: Language) -> None:
    x = np.asarray(chart.x)
    for label, y in chart.series.items():
        axes.plot(_positions(x), y, label=_name(label), linewidth=1.6, marker="o" if len(x) < 13 else "", markersize=3)
    for depth, (label, low, high) in enumerate(chart.bands, 1):
        axes.fill_between(_positions(x), low, high, color=NAVY, alpha=0.12 * depth, linewidth=0, label=label)
    for label, level in chart.levels.items():
        axes.axhline(level, color=GREY, linestyle="--", linewidth=1, label=label or None)
    low, high = axes.get_ylim()
    if high - low < 1e-6 * max(abs(high), 1e-3):  # a constant, but for rounding
        axes.set_ylim(low - 0.01 * max(abs(low), 0.01), high + 0.01 * max(abs(high), 0.01))
    _Scale(chart.kind, say, axes.get_ylim()).label(axes.yaxis)
    _x_axis(axes, chart, x, say)


def _bars(axes: Axes, chart: Bars, say: Language) -> None:
    x = np.asarray(chart.x)
    at, (above, below) = _positions(x), np.zeros((2, len(x)))
    edges = np.column_stack([at - 0.4, at + 0.4]).ravel()
    for colour, (label, values) in enumerate(chart.series.items()):
        y = np.nan_to_num(np.asarray(values, dtype=float))
        base = np.where(y >= 0, above, below)
        top, bottom = (np.column_stack([each, base]).ravel()[:-1] for each in (base + y, base))
        axes.stairs(top, edges, baseline=bottom, fill=True, label=_name(label), color=COLOURS[colour % len(COLOURS)])
        above, below = above + np.maximum(y, 0), below + np.minimum(y, 0)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set_ylim(1.05 * below.min(), 1.05 * above.max() or 1)
    _Scale(chart.kind, say, above, below).label(axes.yaxis)
    _x_axis(axes, chart, x, say)


def _waterfall(axes: Axes, chart: Waterfall, say: Language) -> None:
    """When the steps are small beside the totals, the axis starts near them."""
    level, starts, ends = 0.0, [], []
    for step in chart.steps:
        starts.append(0.0 if step.is_total else level)
        ends.append(level := starts[-1] + step.amount)
    colours = [NAVY if step.is_total else RISE if step.amount > 0 else FALL for step in chart.steps]
    amounts, scale = [step.amount for step in chart.steps], _Scale(chart.kind, say, ends)
    axes.barh(range(len(ends)), amounts, left=starts, color=colours, height=0.65)
    for row, (step, start, end) in enumerate(zip(chart.steps, starts, ends, strict=True)):
        text = ("+" if step.amount > 0 and not step.is_total else "") + scale(step.amount)
        at = max(start, end) if not step.is_total else max(end, 0.0)
        axes.annotate(text, (at, row), (4, 0), textcoords="offset points", va="center", fontsize=8)
    low, high = min(ends), max(ends)
    low = low - 0.6 * (high - low) - 1e-3 * high if chart.steps[0].is_total and low > 0.7 * high else min(low, 0)
    axes.set_xlim(low, max(high, 0) + 0.22 * (max(high, 0) - low) or 1)
    axes.set_yticks(range(len(ends)), [_name(step.label) for step in chart.steps])
    axes.invert_yaxis()
    axes.grid(axis="x")
    scale.label(axes.xaxis, say("axis cut") if low > 0 else "")


def _tornado(axes: Axes, chart: Tornado, say: Language) -> None:
    bars = sorted(chart.moves.items(), key=lambda bar: max(abs(effect) for _, effect in bar[1]))
    scale = _Scale(chart.kind, say, [effect for _, moves in bars for _, effect in moves])
    for row, (_, moves) in enumerate(bars):
        (low_name, low), (high_name, high) = (pick(moves, key=lambda move: move[1]) for pick in (min, max))
        for name, effect, side in ((low_name, low, -1), (high_name, high, 1)):
            if side * effect > 0 or (side > 0 and low == high == 0):
                axes.barh(row, effect, color=RISE if side > 0 else FALL, height=0.6)
                text = (
                    "+" * (effect > 0)
                    + scale(effect)
                    + (f" ({textwrap.shorten(name, 30, placeholder='…')})" if name else "")
                )
                axes.annotate(
                    text,
                    (effect, row),
                    (4 * side, 0),
                    textcoords="offset points",
                    va="center",
                    ha="left" if side > 0 else "right",
                    fontsize=8,
                )
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_xlim(-1.7 * (scale.largest or 1), 1.7 * (scale.largest or 1))
    axes.set_yticks(range(len(bars)), [_name(name) for name, _ in bars])
    axes.grid(axis="x")
    scale.label(axes.xaxis, chart.x_label)


def _heat_map(axes: Axes, chart: HeatMap, say: Language) -> None:
    values = chart.values.to_numpy(dtype=float)
    scale = _Scale(chart.kind, say, values)
    mesh = axes.pcolormesh(np.ma.masked_invalid(values), cmap="Blues", edgecolors="white", linewidth=0.5)
    for axis, labels, most in ((axes.xaxis, chart.values.columns, 8), (axes.yaxis, chart.values.index, 12)):
        shown = range(0, len(labels), math.ceil(len(labels) / most))
        axis.set_ticks([i + 0.5 for i in shown], [_name(str(labels[i])) for i in shown])
        axis.set_label_text(str(labels.name or ""))
    if values.shape[0] <= 12 and values.shape[1] <= 8:
        for (row, column), value in np.ndenumerate(values):
            colour = "white" if np.asarray(mesh.norm(value)) > 0.55 else "black"
            axes.text(column + 0.5, row + 0.5, scale(value), ha="center", va="center", color=colour, fontsize=8)
        axes.set_title(scale.name, loc="right", fontsize=9)
    else:
        bar = axes.figure.colorbar(mesh)
        bar.solids.set_rasterized(False)  # type: ignore[union-attr]
        scale.label(bar.ax.yaxis)


def _histogram(axes: Axes, chart: Histogram, say: Language) -> None:
    """The axis leaves out the farthest 0.1% on each side."""
    samples = {name: np.asarray(values, dtype=float) for name, values in chart.samples.items()}
    every = np.concatenate(
        [
            [*chart.marks.values()],
            *(quantile(v[np.isfinite(v)], [0.001, 0.999]) for v in samples.values() if np.isfinite(v).any()),
        ]
    )
    every = every[np.isfinite(every)]
    low, high = (every.min(), every.max()) if len(every) else (0.0, 1.0)
    margin = 0.03 * (high - low) + 1e-6 * abs(high) + 1e-9
    edges = np.linspace(low - margin, high + margin, 51)
    for name, values in samples.items():
        axes.stairs(np.histogram(values, edges)[0] / len(values), edges, fill=True, alpha=0.6, label=_name(name))
    for (label, mark), style in zip(chart.marks.items(), ("--", ":", "-."), strict=False):
        axes.axvline(mark, color=RED, linestyle=style, linewidth=1.2, label=label)
    axes.grid(axis="y")
    _Scale("ratio", say, axes.get_ylim()).label(axes.yaxis, say("Share of the paths"))
    _Scale(chart.kind, say, edges).label(axes.xaxis, chart.x_label)


_PAINTERS: dict[type, Callable[[Axes, Any, Language], None]] = {
    Lines: _lines,
    Bars: _bars,
    Waterfall: _waterfall,
    Tornado: _tornado,
    HeatMap: _heat_map,
    Histogram: _histogram,
}
