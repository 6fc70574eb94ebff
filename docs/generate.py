"""Writes the case file's page and its JSON Schema from the schema: `python -m docs.generate`."""

import json
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from alm.case import layouts
from alm.case.readers.life_tables import REGULATORY_TABLES
from alm.case.settings.root import Settings
from alm.case.settings.sources import TableFile

HEAD = """# Case file

Paths are relative to the case file. Rates are decimals, or carry a sign as in `2.5%`. An unknown key is an error.
`alm init DIR` writes a commented example, and [case.schema.json](case.schema.json) serves editors.
Wherever a table is named, a [block](input-files.md#naming-a-table) may stand for its path.

Mortality tables by name: {tables}.
They come from the Society of Actuaries' database, through the pymort package. TPG93 is its generation 1993 alone, and
TPRV93 has no age shifts; both say so when used.

## Keys

| Key | Default | Meaning |
| --- | --- | --- |
"""


def sections(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [] if annotation is TableFile else [annotation]
    return [section for part in get_args(annotation) for section in sections(part)]


def keys(model, prefix=""):
    for name, field in model.model_fields.items():
        inner = [] if name == "funds" else sections(field.annotation)
        default = "required" if field.is_required() else field.default
        if not inner or field.description:
            shown = "" if default in (None, "", (), {}) or inner else f"`{str(default).lower()}`"
            yield f"| `{prefix}{name}` | {shown} | {' '.join((field.description or '').split())} |\n"
        yield from dict.fromkeys(row for section in inner for row in keys(section, f"{prefix}{name}."))


def columns(layout):
    required = [f"**{column.name}**" for column in layout if column.default is None]
    return ", ".join(required + [column.name for column in layout if column.default is not None])


def pages():
    tables = (
        layouts.MODEL_POINTS
        | layouts.ASSETS
        | {"curve": layouts.CURVE, "swaps": layouts.SWAPS, "lapses": layouts.LAPSES}
    )
    page = HEAD.format(tables=", ".join(REGULATORY_TABLES)) + "".join(keys(Settings))
    page += "\n## Tables\n\nBold columns are required. Others are 0 or empty; `count` and `frequency` are 1.\n"
    page += "[Products](products.md) and [solvency](solvency.md) say what they mean.\n\n"
    page += "| Table | Columns |\n| --- | --- |\n"
    page += "".join(f"| {name} | {columns(layout)} |\n" for name, layout in tables.items())
    return {"case-file.md": page, "case.schema.json": json.dumps(Settings.model_json_schema(), indent=1) + "\n"}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
