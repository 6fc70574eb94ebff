"""How far the cells of a sheet reach, from its XML.

The reader of workbooks lays out the whole rectangle, and ends the process if that does not fit in memory.
"""

import re
from operator import itemgetter

from alm.files import limits

_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*?\s)??r=["']([A-Za-z]+)(\d+)["'][^<>]*+(?<!/)>(?!</)""")
_PIECE = 1 << 23  # bytes
_CELLS_A_FILLED_ONE = 10


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def far_cell(xml: bytes) -> str | None:
    """The cell that stretches the sheet most, if the rectangle from A1 is large and nearly all empty."""
    filled, start, lowest, widest = 0, 0, (b"A", b"0"), (b"A", b"0")
    while start < len(xml):
        end = xml.find(b"row>", start + _PIECE) + 1 or len(xml)
        if cells := _FILLED_CELL.findall(xml, start, end):
            filled += len(cells)
            rows, columns = (set(map(itemgetter(part), cells)) for part in (1, 0))
            row, column = max(rows, key=int), max(columns, key=column_number)
            if int(row) > int(lowest[1]):
                lowest = next(cell for cell in reversed(cells) if cell[1] == row)
            if column_number(column) > column_number(widest[0]):
                widest = next(cell for cell in cells if cell[0] == column)
        start = end
    height, width = int(lowest[1]), column_number(widest[0])
    if height * width <= _CELLS_A_FILLED_ONE * filled + limits.SPARE_CELLS:
        return None
    return b"".join(lowest if height > filled else widest).decode()
