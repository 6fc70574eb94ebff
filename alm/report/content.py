"""What a report is made of. Texts are already in the reader's language."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

import pandas as pd
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Chart:
    title: str
    _: KW_ONLY
    kind: str = "amount"  # of its values: amount, ratio or number
    note: str = ""
    x_label: str = ""
    x_kind: str = "number"
    wide: bool = False


@dataclass(frozen=True)
class Lines(Chart):
    x: ArrayLike
    series: Mapping[str, ArrayLike]
    bands: Sequence[tuple[str, ArrayLike, ArrayLike]] = ()  # each in the colour of the first series
    levels: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Bars(Chart):
    """Stacked, losses below the axis."""

    x: ArrayLike
    series: Mapping[str, ArrayLike]


class Step(NamedTuple):
    label: str
    amount: float
    is_total: bool = False


@dataclass(frozen=True)
class Waterfall(Chart):
    steps: Sequence[Step]


@dataclass(frozen=True)
class Tornado(Chart):
    moves: Mapping[str, Sequence[tuple[str, float]]]  # for each bar, what was changed and its effect


@dataclass(frozen=True)
class HeatMap(Chart):
    """The names of the frame's index and columns label the axes."""

    values: pd.DataFrame


@dataclass(frozen=True)
class Histogram(Chart):
    """`kind` is that of the samples."""

    samples: Mapping[str, ArrayLike]
    marks: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    title: str
    rows: pd.DataFrame
    kinds: Mapping[str, str] = field(default_factory=dict)  # by column; the others are guessed from their size
    note: str = ""


class Section(NamedTuple):
    title: str
    items: Sequence[Chart | Table]


class Content(NamedTuple):
    title: str
    headlines: Sequence[str]  # names of figures; those that the run lacks are skipped
    sections: Sequence[Section]
    sheets: Sequence[Table]
