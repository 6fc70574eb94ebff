"""What the readers know: the fields of the templates, other names for headers and words, and the limits on size."""

import re

from alm.files import limits
from alm.files.headers import DATES, names_of
from alm.files.words import CHOICES, SEXES, YES_OR_NO
from alm.loading.assets import cic, inventory, tpt
from docs.generate.markdown import table

_BONDS = {
    cic.OF_A_STATE: "[bonds of a state](solvency.md#bonds-of-states)",
    cic.SUPRANATIONAL: "exempt bonds",
    cic.LOCAL: "bonds of a state if the local authority counts as one, and else corporate bonds",
    cic.COVERED: "covered bonds",
}


def _grouped(meanings):
    """The keys that share each meaning."""
    return {own: ", ".join(f"`{key}`" for key in meanings if meanings[key] == own) for own in meanings.values()}


def _class_of(code):
    kind = next((kind for kind, codes in cic.CLASSES.items() if re.fullmatch(codes, code)), None)
    if kind == "bonds":
        return next((kind for codes, kind in _BONDS.items() if re.fullmatch(codes, code)), "corporate bonds")
    return kind


def templates(meanings):
    for title, form in (("Tripartite Template", tpt), ("S.06.02", inventory)):
        rows = [
            (f"`{str(code).replace('c0', 'C0')}`", "required" if name in form.REQUIRED else "empty", meanings.get(name))
            for name, (code, *_) in form.FIELDS.items()
        ]
        yield from (f"## {title}\n", table(("Field", "Default", "Meaning"), rows))
    classes = _grouped({code: kind for code in map(str, range(10, 100)) if (kind := _class_of(code))})
    yield "## CIC codes\n"
    yield "[Assets](assets.md#lines-that-are-known-by-their-cic-code) says what becomes of the others.\n"
    yield table(("Class", "Last two characters"), classes.items())


def spellings(tables):
    names = {column.name for layout in tables.values() for column in layout} | {*DATES.values(), "qx", "lx"}
    others = {name: [other for other in names_of(name) if other != name] for name in sorted(names)}
    rows = [(f"`{name}`", ", ".join(f"`{other}`" for other in own)) for name, own in others.items() if own]
    yield from ("## Other headers\n", table(("Column", "It is also read under"), rows))
    rows = [
        (column, f"`{meaning}`", words)
        for column, known in ({"sex": SEXES, "any of 0 or 1": YES_OR_NO} | CHOICES).items()
        for meaning, words in _grouped({word: own for word, own in known.items() if own and word != own}).items()
    ]
    yield from ("## Other words\n", table(("Column", "Value", "It may also be written"), rows))


def size_limits():
    rows = {
        "A file, in GiB": limits.FILE_BYTES // 2**30,
        "A workbook once unzipped, in GiB": limits.WORKBOOK_BYTES // 2**30,
        "The rows of a table": limits.ROWS,
        "Its columns": limits.COLUMNS,
        "A case file, in MiB": limits.CASE_FILE_BYTES // 2**20,
        "Its levels": limits.YAML_DEPTH,
        "Its values, with its aliases": limits.YAML_NODES,
    }
    yield from ("## Limits on size\n", table(("What", "At most"), [(what, f"{n:,}") for what, n in rows.items()]))
