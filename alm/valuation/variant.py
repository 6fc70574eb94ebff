"""A variant of a case, to be valued on the same random numbers."""

from collections.abc import Callable
from dataclasses import dataclass, field

from alm.arrays import Ints
from alm.case.case import Case
from alm.liabilities.products import Piece


@dataclass(frozen=True)
class Variant:
    """`case`, in which `change` is also made to the model points that carry the mark `bit`."""

    name: str
    case: Case
    bit: int = 0
    change: Callable[[Piece], Piece] | None = field(default=None, compare=False)

    @property
    def keeps_flows(self) -> bool:
        """Or only the present values that a charge needs."""
        return not self.name or self.case.settings.outputs.shocked_runs == "cash_flows"

    def pieces(self, piece: Piece, marks: Ints | None) -> list[Piece]:
        if self.change is None:
            return [piece]
        assert marks is not None
        marked = marks & self.bit > 0
        parts = piece._replace(points=piece.points[~marked]), self.change(piece._replace(points=piece.points[marked]))
        return [part for part in parts if len(part.points)]
