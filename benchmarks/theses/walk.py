"""A walk from a thesis's figures to ours: one named change a line, each line a run."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Figure(NamedTuple):
    name: str  # with its unit
    published: float
    decimals: int = 0


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def walk(figures: Sequence[Figure], runs: Iterable[tuple[str, Sequence[float]]], unexplained: int = 0) -> str:
    """A table with a column for each figure. A run is its name and its value of each figure.

    The first run is the nearest that we can come to the thesis, so its gap to the thesis is what no run explains.
    Each later run makes one more change, and the last is ours. Changes are taken between the rounded values, so that
    they add up on the page. Where the first lines only rework the thesis's own figures, `unexplained` is their number.
    """
    before = [round(figure.published, figure.decimals) for figure in figures]
    rows = [["The thesis", *(f"{value:,.{f.decimals}f}" for f, value in zip(figures, before, strict=True))]]
    for number, (name, values) in enumerate(runs):
        now = [round(value, f.decimals) + 0.0 for f, value in zip(figures, values, strict=True)]
        note = " unexplained" if number == unexplained else ""
        cells = [
            f"{new:,.{f.decimals}f} ({new - old:+,.{f.decimals}f}{note})"
            for f, old, new in zip(figures, before, now, strict=True)
        ]
        rows.append([name, *cells])
        before = now
    rows.append(["**Ours**", *(f"**{value:,.{f.decimals}f}**" for f, value in zip(figures, before, strict=True))])
    return table(["Step", *(figure.name for figure in figures)], rows)
