"""The outline of a table as people lay it out: titles, a header of one row or several, the data, and notes below."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from alm.files.headers import plain
from alm.files.values import is_figure
from alm.files.words import NO_VALUE, TOTAL

Row = Sequence[str]
MARGIN_ROWS = 50
"""The header is among this many first rows, and notes among as many last ones."""
NAMES_MARK, DATA_MARK = "!", "*"  # of Prophet's model points
_NUMBERED = re.compile(r"\s*([^\d;|\t]{0,16})\d[^;|\t]*")
_NUMBER = re.compile(r"(-?\d+[.,]\d{4}|[\d.,e-]*;)[\d.,;e-]*")  # never a name, and a wide table has many
_CALL = re.compile(r"(\([1-9a-d]\)|[¹²³⁴])$")
_NOTE = re.compile(
    r"(?i)[^\d:]*[^\W\d]\s*:|[(\[]\w{1,2}[)\]]|[*#©]|(sources?|champ|lecture|export\w*|[ée]dit\w+|g[ée]n[ée]r[ée]\w*"
    r"|generated|printed|nombre de lignes)\b"
)


class Sought(NamedTuple):
    """What a reader expects of a header."""

    knows: Callable[[str], bool] = lambda name: False  # takes a plain name
    numbered: bool = False  # numbers such as years may run across
    keyed: bool = False  # each row of data starts with a date or a number, so all that is above describes the columns

    def score(self, row: Row) -> int:
        is_numbered = self.numbered and len(row) > 2 and (_are_numbered(*row[1:3]) or _are_numbered(*row[-2:]))
        return sum(self.knows(plain(cell)) for cell in row if not _NUMBER.fullmatch(cell)) + is_numbered


def _are_numbered(*cells: str) -> bool:
    """Such as 1 and 2, or `sim 1` and `sim 2`."""
    first, second = map(_NUMBERED.fullmatch, cells)
    return bool(first and second and first[1] == second[1])


class Heading(NamedTuple):
    """What stands over one column."""

    name: str  # plain
    shown: str
    path: tuple[str, ...]  # from the top down, with the cells that span it from the left

    def answers_to(self, name: str) -> bool:
        return name == self.name or name in _runs(self.path)


class Header(NamedTuple):
    headings: list[Heading]
    titles: Sequence[Row] = ()  # all the rows above
    rows: range = range(0)  # from 0
    is_marked: bool = False  # only the rows that start with DATA_MARK are data

    @classmethod
    def of(cls, names: Row) -> "Header":
        return cls([Heading(plain(name), name, (name,)) for name in names])


def main_row(top: Sequence[Row], sought: Sought) -> int:
    """The first of the rows that score best."""
    if (marked := _marked_row(top)) is not None:
        return marked
    best = max(range(len(top)), key=lambda i: (sought.score(top[i]), min(len(_filled(top[i])), 2)), default=0)
    start = _first_keyed(top) if sought.keyed else 0
    opens_data = _first_keyed(top[best : best + 2]) == 1
    if start and (not sought.score(top[best]) or (best >= start and not opens_data)):
        return next((i for i in range(start) if len(_filled(top[i])) > 1), min(best, start))
    return best


def find_header(top: Sequence[Row], sought: Sought) -> Header:
    main = main_row(top, sought)
    if _marked_row(top) is not None:
        names = [top[main][0].strip().removeprefix(NAMES_MARK), *top[main][1:]]
        return Header(Header.of(names).headings, top[:main], range(main, main + 1), True)
    end = _end_of_header(top, main, sought)
    own = [row for row in top[main:end] if _filled(row)] or [top[main]]
    above = list(takewhile(lambda row: _is_banner(row, top[main]), reversed(top[:main])))[::-1]
    width = max(map(len, [*own, *above] if sought.keyed else own))
    if sought.keyed and end < len(top):
        width = max(len(top[main]), min(width, len(top[end])))
    block = [[_cell(row, i) for i in range(width)] for row in (*above, *own)]
    names = _names(block[len(above)], sought)
    headings = []
    for i, path in enumerate(_paths(block)):
        cells = [row[i] for row in block]
        if len(own) == 1 and names[i] and (not above or (sought.knows(names[i]) and names.count(names[i]) == 1)):
            headings.append(Heading(names[i], top[main][i], path))
        else:
            headings.append(_heading(cells[: len(above)], cells[len(above) :], path, sought))
    return Header(headings, top[:main], range(main, end))


def _names(row: Row, sought: Sought) -> list[str]:
    """Without the call of a footnote, where that makes a known name that no other cell has."""
    names = list(map(plain, row))
    bare = [plain(_CALL.sub("", cell)) for cell in row]
    return [
        b if sought.knows(b) and not sought.knows(n) and bare.count(b) == 1 else n
        for n, b in zip(names, bare, strict=True)
    ]


def _heading(above: Row, own: Row, path: tuple[str, ...], sought: Sought) -> Heading:
    """Named by the longest run of its cells that the reader knows, such as `Valeur` over `de marché`."""
    lowest = (_filled(own) or [""])[-1]
    if is_figure(lowest) and not sought.keyed:
        return Heading(plain(lowest), lowest, path)
    runs = [run for run in _runs(path) if run not in map(plain, path)]
    candidates = [*runs, plain(" ".join(reversed(path[-2:]))) * (len(path) > 1), *_names(_filled(own) or above, sought)]
    shown = " ".join(path) if len(own) > 1 or not lowest else lowest
    shown *= bool(lowest or _filled(above))
    return Heading(next((name for name in candidates if name and sought.knows(name)), plain(shown)), shown, path)


def _runs(path: Row) -> list[str]:
    """The plain names of one to three cells in a row, the longest first."""
    return [plain(" ".join(path[i : i + size])) for size in (3, 2, 1) for i in range(len(path) - size + 1)]


def _paths(block: list[list[str]]) -> list[tuple[str, ...]]:
    """An empty cell with something under it belongs to the merged cell on its left."""
    columns = [list(column) for column in zip(*block, strict=True)]
    for left, column in pairwise(columns):
        for level, spanning in enumerate(left):
            if column[level] and column[level] != spanning:
                break
            if any(column[level + 1 :]) and set(left[level + 1 :]) - {"", spanning}:
                column[level] = spanning
    return [tuple(dict.fromkeys(filter(None, column))) for column in columns]


def _is_banner(row: Row, main: Row) -> bool:
    """Whether a row just above the main one is part of the header. A title stands alone, on the left."""
    filled = [i for i, cell in enumerate(row) if cell.strip()]
    first = next((i for i, cell in enumerate(main) if cell.strip()), 0)
    return len(filled) > 1 or (len(filled) == 1 and filled[0] > first)


def _end_of_header(top: Sequence[Row], main: int, sought: Sought) -> int:
    below = [i for i in range(main + 1, len(top)) if _filled(top[i])]
    if sought.keyed and (start := _first_keyed(top)) > main:
        return max((i for i in below if i < start), default=main) + 1
    end = main + 1
    for count, i in enumerate(below[:3], start=1):
        data = next((top[j] for j in below[count:] if any(map(is_figure, top[j]))), None)
        if data is None or not _continues(top[i], top[main], data):
            break
        end = i + 1
    return end


def _first_keyed(top: Sequence[Row]) -> int:
    return next((i for i, row in enumerate(top) if len(row) > 1 and is_figure(row[0])), 0)


def _continues(row: Row, main: Row, data: Row) -> bool:
    """Whether `row` is more of the header: words over the figures of `data`, or numbers under a merged cell."""
    cells = {i: cell.strip() for i, cell in enumerate(row) if cell.strip() not in ("", _cell(main, i))}
    if any(re.search(TOTAL, cell) or _is_code_like(cell, _cell(data, i)) for i, cell in cells.items()):
        return False
    if cells and not "".join(cells.values()).strip("-=_"):  # a rule, or no unit
        return True
    if any(map(is_figure, cells.values())):
        key = next(i for i, cell in enumerate(data) if cell.strip())
        return key not in cells and 2 * sum(not _cell(main, i) for i in cells) >= max(len(cells), 2)
    words = [i for i, cell in cells.items() if cell.lower() not in NO_VALUE and not cell.startswith("#")]
    return any(is_figure(_cell(data, i)) for i in words)


def _is_code_like(cell: str, other: str) -> bool:
    """Such as E1 and E12."""
    return not is_figure(cell) and cell != re.sub(r"\d+", "#", cell) == re.sub(r"\d+", "#", other)


def _marked_row(top: Sequence[Row]) -> int | None:
    marks = [_cell(row, 0)[:1] for row in top]
    if NAMES_MARK not in marks or DATA_MARK not in marks[marks.index(NAMES_MARK) :]:
        return None
    first_data = marks.index(DATA_MARK, marks.index(NAMES_MARK))
    return max(i for i in range(first_data) if marks[i] == NAMES_MARK)


def first_note(tail: dict[int, Row], data: Row) -> int | None:
    """The row at which notes start, among the last filled rows by their number. `data` is the table's first row."""
    start = None
    for before, number in reversed(list(pairwise(tail))):
        filled = _filled(tail[number])
        text, under = filled[0], _cell(data, [cell.strip() for cell in tail[number]].index(filled[0]))
        if is_figure(text) or _is_code_like(text, under) or re.match(TOTAL, text):
            break
        is_short, is_misplaced = len(filled) < min(len(_filled(data)), 3), is_figure(under)
        is_sentence = ": " in text or len(text.split()) > 3
        if (_NOTE.match(text) and (is_short or (is_misplaced and is_sentence))) or (
            is_short and not any(map(is_figure, filled)) and (is_misplaced or number > before + 1)
        ):
            start = number
        elif any(map(is_figure, filled)):
            break
    return start


def _cell(row: Row, position: int) -> str:
    return row[position].strip() if position < len(row) else ""


def _filled(row: Row) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]
