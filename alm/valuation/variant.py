"""A variant of a case, to be valued on the same random numbers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from alm.arrays import Ints
from alm.case.case import Case
from alm.liabilities.products import Piece

EVERY_ROW = 0
"""In place of a mark."""


@dataclass(frozen=True)
class Variant:
    """`case`, in which each `change` is also made to the model points that carry its mark. None carries two."""

    name: str
    case: Case
    change: Mapping[int, Callable[[Piece], Piece]] = field(default_factory=dict, compare=False)

    @property
    def keeps_flows(self) -> bool:
        """Or only the present values that a charge needs."""
        return not self.name or self.case.settings.outputs.shocked_runs == "cash_flows"

    def pieces(self, piece: Piece, marks: Ints | None) -> list[Piece]:
        if not self.change:
            return [piece]
        if EVERY_ROW in self.change:
            return [self.change[EVERY_ROW](piece)]
        assert marks is not None
        parts = [piece._replace(points=piece.points[marks & sum(self.change) == 0])]
        parts += [
            make(piece._replace(points=piece.points[marks & bit > 0]))
            for bit, make in self.change.items()
            if (marks & bit).any()
        ]
        return [part for part in parts if len(part.points)]
