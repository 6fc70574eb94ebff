"""Writes the case file's page and its JSON Schema from the schema: `python -m docs.generate`."""

import json
from pathlib import Path
from typing import get_args, get_origin

from pydantic import BaseModel

from alm.case import layouts
from alm.loading.life_tables import REGULATORY_TABLES
from alm.settings.root import Settings
from alm.settings.sources import TableFile
from alm.studies.pricing.inputs.settings import PricingSettings
from alm.studies.ruin.inputs.settings import RuinSettings

HEAD = """# Case file

Paths are relative to the case file. Rates are decimals, or carry a sign as in `2.5%`. An unknown key is an error.
`alm init DIR` writes a commented example, and [case.schema.json](case.schema.json) serves editors.
A [pricing case](pricing-keys.md) and a [ruin case](ruin-keys.md) have keys and schemas of their own.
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
        inner = [] if name in ("funds", "segments") else sections(field.annotation)
        by_name = ".NAME" * (get_origin(field.annotation) is dict) + ".YEAR" * (name == "paths")
        by_name = by_name.replace("NAME", "YEAR") if name.endswith("from_year") else by_name
        default = "required" if field.is_required() else field.default
        if not inner or field.description:
            shown = "" if default in (None, "", (), {}) or inner else f"`{str(default).lower()}`"
            yield f"| `{prefix}{name}` | {shown} | {' '.join((field.description or '').split())} |\n"
        yield from dict.fromkeys(row for section in inner for row in keys(section, f"{prefix}{name}{by_name}."))


def columns(layout):
    required = [f"**{column.name}**" for column in layout if column.default is None]
    return ", ".join(required + [column.name for column in layout if column.default is not None])


def study_page(title, schema, page):
    head = f"# Keys of a {title} case\n\n[The study's page]({page}.md) explains them.\n\n"
    return head + "| Key | Default | Meaning |\n| --- | --- | --- |\n" + "".join(keys(schema))


def pages():
    tables = (
        layouts.MODEL_POINTS
        | layouts.ASSETS
        | {"curve": layouts.CURVE, "swaps": layouts.SWAPS, "lapses": layouts.LAPSES}
    )
    page = HEAD.format(tables=", ".join(REGULATORY_TABLES)) + "".join(keys(Settings))
    page += "\n## Tables\n\nBold columns are required. Others are 0 or empty; `count` and `frequency` are 1.\n"
    page += "[Products](products.md), [assets](assets.md) and [solvency](solvency.md) say what they mean.\n\n"
    page += "| Table | Columns |\n| --- | --- |\n"
    page += "".join(f"| {name} | {columns(layout)} |\n" for name, layout in tables.items())
    studies = {"pricing": PricingSettings, "ruin": RuinSettings}
    schemas = {f"{name}.schema.json": schema for name, schema in ({"case": Settings} | studies).items()}
    return (
        {"case-file.md": page}
        | {f"{name}-keys.md": study_page(name, schema, name) for name, schema in studies.items()}
        | {
            name: json.dumps(schema.model_json_schema(), separators=(",", ":")) + "\n"
            for name, schema in schemas.items()
        }
    )


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
