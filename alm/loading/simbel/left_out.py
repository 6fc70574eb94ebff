"""Every file of a SimBEL folder, and every column, that the conversion has not taken."""

import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import PurePosixPath

from alm.errors import InputError
from alm.loading.simbel.files import SimbelFolder, Table
from alm.loading.simbel.scenarios import FOLDER

_ADDS_UP = re.compile(r"val_(marche|nc|achat)|pm(_.*)?|pdd|cc|sd|rente_gar|prime|prestation|frais|it")


def left_out(folder: SimbelFolder, copied: Collection[str]) -> list[str]:
    """One line a file, with the amount of each column. Files of scenarios come by folder."""
    files = [file for part in ("donnees", "parametres") for file in sorted((folder.root / part).rglob("*"))]
    names = [file.relative_to(folder.root).as_posix() for file in files if file.is_file()]
    lines, scenarios = [], defaultdict(list)
    for name in (name for name in names if name not in copied):
        if name.startswith(FOLDER) and name not in folder.read:
            scenarios[PurePosixPath(name).parent].append(PurePosixPath(name).name)
        elif not name.lower().endswith(".csv") and name not in folder.read:
            lines.append(f"{name}: the whole file.")
        else:
            lines += _of_table(folder, name)
    return lines + [f"{place}: the scenarios of {', '.join(found)}." for place, found in scenarios.items()]


def _of_table(folder: SimbelFolder, name: str) -> list[str]:
    try:
        table = folder.table(name)
    except InputError:
        return [f"{name}: the whole file, which is not readable as a table."]
    columns = [f"{column} ({_amount(table, column)})" for column in table.cells if column not in table.taken]
    return [f"{name}{'' if table.taken else ', the whole file'}: {', '.join(columns)}."] if columns else []


def _amount(table: Table, column: str) -> str:
    text = table.cells[column].str.strip()
    text, numbers = text[text != ""], table.figures(column).dropna()
    if len(numbers) < len(text) or text.empty:
        words = text.unique()
        return " or ".join(words) or "empty" if len(words) <= 3 else f"{len(words):,} values"
    if _ADDS_UP.fullmatch(column) and numbers.any() and table.name.startswith("donnees"):
        return f"{numbers.sum():,.2f} in all"
    return " to ".join(dict.fromkeys(f"{value:.10g}" for value in (numbers.min(), numbers.max())))
