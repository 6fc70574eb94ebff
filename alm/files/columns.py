"""What a table is expected to hold."""

from dataclasses import dataclass
from math import inf
from typing import Literal

Kind = Literal["text", "sex", "whole", "number", "rate", "date"]


@dataclass(frozen=True)
class Column:
    """Without a default, the column and each of its cells are required. A default of NaN or "" allows empty cells.

    With any other default the column may be left out, but an empty cell in it is an error.
    """

    name: str
    kind: Kind
    low: float = -inf
    high: float = inf
    default: float | str | None = None
    above_low: bool = False  # the value must not equal `low`
    unless: tuple[str, ...] = ()  # in a table that has one of these columns, this one is optional

    @property
    def may_be_empty(self) -> bool:
        return self.default == "" or self.default != self.default


Layout = tuple[Column, ...]
