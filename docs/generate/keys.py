"""The keys of each kind of case. A block is written once, where it first comes, and each variant has a heading."""

import json
import re
from datetime import date
from types import NoneType
from typing import Annotated, Literal, get_args, get_origin

from pydantic import BaseModel

from alm.loading.life_tables import REGULATORY_TABLES
from alm.settings.base import Changes, Measured
from alm.settings.orsa import NAMED_PATHS
from alm.settings.sources import TableFile
from docs.generate.markdown import one_line, table

FILES = {"case": "case-file.md", "pricing": "pricing-keys.md", "ruin": "ruin-keys.md"}
HEADS = {
    "case": f"""# Keys of a case

Paths are relative to the case file. A decimal may carry a sign instead, as in `2.5%`. An unknown key is an error.
`alm init DIR` writes a commented example, and {{download}} serves editors. The [columns of the tables](tables.md),
a [pricing case](pricing-keys.md) and a [ruin case](ruin-keys.md) have pages of their own.

These mortality tables are known by name: {", ".join(REGULATORY_TABLES)}.
They come from the Society of Actuaries' database, through the pymort package. TPG93 is its generation 1993 alone, and
TPRV93 has no age shifts; both say so when used.
""",
    "pricing": "# Keys of a pricing case\n\n[The study](pricing.md) explains them, and {download} serves editors.\n",
    "ruin": "# Keys of a ruin case\n\n[The study](ruin.md) explains them, and {download} serves editors.\n",
}
_PLAIN = {bool: "true or false", str: "text", date: "date"}
_VARIANT_KEYS = ("model", "rule")


def _is_block(kind):
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _blocks(kind, path):
    """Each block that a key may hold, with its dotted name."""
    if _is_block(kind):
        yield kind, path
    elif get_origin(kind) is dict:
        by_year = Measured in map(type, getattr(get_args(kind)[0], "__metadata__", ()))
        yield from _blocks(get_args(kind)[1], f"{path}.{'YEAR' if by_year else 'NAME'}")
    elif get_origin(kind) is not Literal:
        for part in get_args(kind):
            yield from _blocks(part, path)


def _units(kind, marks=()):
    """A number has the unit of its range check. One that has neither gives an empty text."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _units(parts[0], (*parts[1:], *marks))
    if origin is Literal:
        return [f"`{json.dumps(value).strip(chr(34))}`" for value in parts]
    if origin in (dict, tuple, list):
        inner = " or ".join(_units(parts[origin is dict]))
        return [inner and (f"{inner}, by key" if origin is dict else f"list of {inner}")]
    if TableFile in parts:
        return ["table", *(unit for part in parts if part not in (str, TableFile) for unit in _units(part))]
    if parts:
        return list(dict.fromkeys(unit for part in parts for unit in _units(part, marks)))
    if kind in (int, float):
        return [next((mark.unit for mark in marks if isinstance(mark, Measured)), "")] if marks else ["number"]
    return [] if kind is NoneType else ["block" if _is_block(kind) else _PLAIN.get(kind, "any")]


def _default(field):
    value = field.default
    if field.is_required():
        return "required"
    if isinstance(value, BaseModel):
        given = value.model_dump(mode="json", exclude_unset=True)
        return f"`{_as_yaml(given)}`" if given else "its own defaults"
    if value is None or value in ("", (), {}):
        return "left out"
    return f"`{_as_yaml(json.loads(json.dumps(value, default=lambda block: block.model_dump())))}`"


def _as_yaml(value):
    return re.sub(r"\.0\b", "", json.dumps(value).replace('"', ""))


def _variant(block):
    """Such as `model: g2`, for one of the forms of a block."""
    for key in _VARIANT_KEYS:
        if (field := block.model_fields.get(key)) and get_origin(field.annotation) is Literal and not field.description:
            return key, get_args(field.annotation)
    return None, ()


class _Writer:
    def __init__(self):
        self.places = {}  # of each block that is written: its file and its heading

    def page(self, file, head, schema):
        self.file, self.parts = file, [head]
        self._write(schema, "")
        return "\n".join(self.parts)

    def _heading(self, block, path):
        key, names = _variant(block)
        path = {TableFile: "A table"}.get(block, f"`{path.removeprefix('A table.')}`")
        return f"{path}, {key} {' or '.join(f'`{name}`' for name in names)}" if key else path

    def _link(self, block):
        file, heading = self.places[block]
        anchor = re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-")
        return f"[{' or '.join(_variant(block)[1]) or 'keys'}]({file * (file != self.file)}#{anchor})"

    def _write(self, block, path):
        bases = [base for base in block.__bases__ if base in self.places and issubclass(block, Changes)]
        inherited = {name for base in bases for name in base.model_fields} | {_variant(block)[0]}
        rows, later = [], []
        for name, field in block.model_fields.items():
            if name in inherited:
                continue
            inner = dict(_blocks(field.annotation, f"{path}.{name}".lstrip(".")))
            for own, where in inner.items():
                if own not in self.places:
                    self.places[own] = self.file, self._heading(own, where)
                    later.append((own, "A table" if own is TableFile else where))
            links = ", ".join(self._link(own) for own in inner if own is not TableFile)
            units = _units(field.annotation, field.metadata)
            unit = ", ".join(units) if all(units) else ""
            unit = (
                unit.replace("table", self._link(TableFile).replace("keys", "table", 1)) if TableFile in inner else unit
            )
            meaning = field.description and one_line(field.description) + f" See {links}." * bool(links)
            rows.append((f"`{name}`", unit, _default(field), meaning))
        if path:
            also = [f"It also takes the {self._link(base)} of {self.places[base][1]}." for base in bases]
            said = " ".join(filter(None, [one_line(block.__doc__), *also]))
            self.parts.append(
                f"{'###' if '.' in path else '##'} {self.places[block][1]}\n" + f"\n{said}\n" * bool(said)
            )
        if rows:
            self.parts.append(table(("Key", "Unit", "Default", "Meaning"), rows))
        for own, where in later:
            self._write(own, where)


def named_paths():
    rows = [
        (f"`{name}`", ", ".join(str(year) for year in years if years[year] == event), f"`{_as_yaml(given)}`")
        for name, years in NAMED_PATHS.items()
        for event in dict.fromkeys(years.values())
        for given in [event.model_dump(exclude_defaults=True)]
    ]
    return "\n## The named paths of an ORSA\n\n" + table(("Path", "Years", "What happens"), rows)


def pages(schemas):
    writer = _Writer()
    return {
        FILES[name]: writer.page(FILES[name], HEADS[name].format(download=f"[its schema]({name}.schema.json)"), schema)
        for name, schema in schemas.items()
    }
