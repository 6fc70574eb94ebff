"""The columns of each table. `columns.yaml` gives their units and meanings: a table's own, or else the common ones."""

from pathlib import Path

import yaml

from alm.case import layouts
from alm.studies.monitoring.inputs import OBSERVATIONS
from alm.studies.pricing.inputs import census
from docs.generate import forms
from docs.generate.markdown import table

HEAD = """# Columns of the tables

Amounts are those of the whole row. [Input files](input-files.md) says which forms of file and which headers are read,
and [products](products.md) and [assets](assets.md) explain the models behind the columns.
"""
TABLES = layouts.MODEL_POINTS | layouts.ASSETS
TABLES |= {"curve": layouts.CURVE, "swaps": layouts.SWAPS, "lapses": layouts.LAPSES}
TABLES |= {"monitoring": OBSERVATIONS, "census": census.COLUMNS}


def _default(column):
    return "required" if column.default is None else "empty" if column.may_be_empty else f"`{column.default:g}`"


def page():
    known, parts = yaml.safe_load((Path(__file__).parent / "columns.yaml").read_text(encoding="utf-8")), [HEAD]
    for name, layout in TABLES.items():
        said = known["common"] | known.get(name, {})
        found = {column: said.get(column.name, " | ").split(" | ") for column in layout}
        rows = [(f"`{column.name}`", unit, _default(column), meaning) for column, (unit, meaning) in found.items()]
        parts += [f"## {name}\n", table(("Column", "Unit", "Default", "Meaning"), rows)]
    return "\n".join([*parts, *forms.templates(known["templates"]), *forms.spellings(TABLES), *forms.size_limits()])
