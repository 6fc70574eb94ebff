"""How each figure of `results.json` is called and written for a reader."""

from importlib.resources import files
from typing import NamedTuple

import yaml

_FORMATS = {"amount": "z,.0f", "ratio": ".2%", "number": ".6g", "error": ".1e"}
_PREFIXES = {"rules_2027.": "Under the rules of 2027", "change_2027.": "Change in 2027"}
_BY_STUDY = {
    file.name.removesuffix(".yaml"): yaml.safe_load(file.read_text(encoding="utf-8"))
    for file in (files(__package__) / "figures").iterdir()
}
_KNOWN = {name: entry for figures in _BY_STUDY.values() for name, entry in figures.items()}


def figures_of(study: str) -> set[str]:
    return set(_BY_STUDY[study])


class FigureName(NamedTuple):
    label: str
    kind: str  # amount, ratio, number or error

    @property
    def form(self) -> str:
        """A format specification."""
        return _FORMATS[self.kind]


def describe(name: str) -> FigureName:
    """From the files in `figures/`, one a study. A dotted name is indented under the figure that it is part of."""
    if name.startswith("fund."):
        _, fund, figure = name.split(".", 2)
        label, kind = describe(figure)
        return FigureName(f"{fund}: {label}", kind)
    if name.startswith(tuple(_PREFIXES)):
        prefix, figure = name.split(".", 1)
        label, kind = describe(figure)
        return FigureName(f"{_PREFIXES[prefix + '.']}: {label.strip().partition(',')[0]}", kind)
    entry = _KNOWN.get(name) or {"kind": _KNOWN.get(name.partition(".")[0], {}).get("kind", "amount")}
    label = entry.get("en", name.rpartition(".")[2].replace("_", " "))
    return FigureName("  " * name.count(".") + label, entry.get("kind", "amount"))
