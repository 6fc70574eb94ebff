"""How each figure of `results.json` is called and written for a reader."""

from typing import NamedTuple

from alm.report.language import Language
from alm.report.words import word_lists

_FORMATS = {"amount": "z,.0f", "ratio": ".2%", "number": ".6g", "error": ".1e"}
_PREFIXES = {
    "rules_2027": "Under the rules of 2027",
    "change_2027": "Change in 2027",
    "without_surplus_funds": "Without surplus funds",
    "without_transitional": "Without the transitional",
    "without_va": "Without the VA",
    "opening": "Opening",
    "closing": "Closing",
}
_BY_STUDY = dict(word_lists("figures.yaml"))
_KNOWN = {name: entry for figures in _BY_STUDY.values() for name, entry in figures.items()}
ENGLISH = Language()


def figures_of(study: str) -> set[str]:
    return set(_BY_STUDY[study])


class FigureName(NamedTuple):
    label: str
    kind: str  # amount, ratio, number or error

    @property
    def form(self) -> str:
        """A format specification."""
        return _FORMATS[self.kind]

    @property
    def short(self) -> str:
        """Without its indent, or the mention of the parts that follow it in a list."""
        return self.label.strip().partition(", and ")[0].partition(", et ")[0]


def describe(name: str, say: Language = ENGLISH, study: str = "") -> FigureName:
    """From each `figures.yaml`, that of `study` first. A part is indented under the figure that it is part of."""
    first, _, rest = name.partition(".")
    if first == "fund" and "." in rest:
        fund, _, figure = rest.partition(".")
        inner = describe(figure, say, study)
        return FigureName(f"{fund}: {inner.label}", inner.kind)
    if first in _PREFIXES and rest:
        inner = describe(rest, say, study)
        return FigureName(f"{say(_PREFIXES[first])}: {inner.short}", inner.kind)
    last, own = name.rpartition(".")[2], _BY_STUDY.get(study, {})
    indent = "  " * (name.count(".") - (first not in _KNOWN and bool(rest)))
    if entry := own.get(name) or own.get(f"step.{last}") or _KNOWN.get(name):
        return FigureName(indent + entry[say.code], entry.get("kind", "amount"))
    return FigureName(indent + say.if_known(last.replace("_", " ")), _KNOWN.get(first, {}).get("kind", "amount"))


def is_figure(name: str) -> bool:
    return name in _KNOWN or name.partition(".")[0] in _KNOWN
