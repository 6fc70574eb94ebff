"""What differs between two runs."""

import math
from collections.abc import Mapping
from typing import Any

from rich.console import Group, RenderableType

from alm.report.figure_names import describe
from alm.report.tables import flattened
from alm.report.terminal import table
from alm.store.run import Run

STANDARD_ERRORS, ROUNDING = 2, 1e-10


def difference(a: Run, b: Run) -> dict[str, Any]:
    """A figure is `beyond_noise` past twice the standard error of a difference of independent runs.

    Runs on the same random numbers are closer than that, so for them a smaller move may be real too.
    """
    first, second = a.manifest, b.manifest
    figures, assets = {}, max(abs(run.results["assets"]) if "assets" in run.results.figures else 0.0 for run in (a, b))
    for name in (name for name in a.results.figures if name in b.results.figures):
        (old, old_error), (new, new_error) = a.results.figures[name], b.results.figures[name]
        size = max(abs(old), abs(new), {"amount": assets * 1e-3, "error": 1.0}.get(describe(name).kind, 0.0))
        if not (abs(new - old) <= ROUNDING * size or (math.isnan(old) and math.isnan(new))):
            noise = math.hypot(old_error or 0, new_error or 0)
            numbers = {"a": old, "b": new, "difference": new - old, "standard_error": noise or math.nan}
            figures[name] = {key: x if math.isfinite(x) else None for key, x in numbers.items()}
            figures[name]["beyond_noise"] = not abs(new - old) <= STANDARD_ERRORS * noise
    controls = ({control.name: control.passed for control in run.results.controls} for run in (a, b))
    settings = (dict(flattened({"kind": m["kind"]} | m["case"])) for m in (first, second))
    rules = (dict(flattened(m["rules"] or {})) for m in (first, second))
    return {
        "inputs": _changed(first["inputs"], second["inputs"]),
        "settings": _changed(*settings),
        "rules": {key: pair for key, pair in _changed(*rules).items() if key != "numbers"},
        "versions": _changed(first["versions"], second["versions"]),
        "controls": _changed(*controls),
        "figures": figures,
        "only_in_a": [name for name in a.results.figures if name not in b.results.figures],
        "only_in_b": [name for name in b.results.figures if name not in a.results.figures],
    }


def _changed(a: Mapping[str, Any], b: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    return {key: {"a": a.get(key), "b": b.get(key)} for key in {**a, **b} if a.get(key) != b.get(key)}


def difference_view(found: Mapping[str, Any], every: bool) -> RenderableType:
    views: list[RenderableType] = []
    for subject in ("inputs", "settings", *["rules"] * bool(found["rules"]), "versions", "controls"):
        width = 16 if subject == "inputs" else None
        rows = [
            [key, *("(none)" if x is None else str(x)[: 16 if key == "sha256" else width] for x in pair.values())]
            for key, pair in found[subject].items()
        ]
        views.append(
            table(subject.capitalize(), ["", "A", "B"], rows, 3) if rows else f"{subject.capitalize()}: the same."
        )
    shown = {name: move for name, move in found["figures"].items() if every or move["beyond_noise"]}
    columns = ("a", "b", "difference", "standard_error")
    rows = [
        [name, *("" if move[key] is None else format(move[key], describe(name).form) for key in columns)]
        for name, move in shown.items()
    ]
    title = "Figures that moved" + " by more than their noise" * (not every)
    views.append(table(title, ["", "A", "B", "difference", "standard error"], rows) if rows else f"{title}: none.")
    if hidden := len(found["figures"]) - len(shown):
        views.append(f"{hidden} more moved within {STANDARD_ERRORS} standard errors: --all lists them.")
    for run in "ab":
        if names := found[f"only_in_{run}"]:
            views.append(
                f"Only in {run.upper()}: {', '.join(dict.fromkeys(name.partition('.')[0] for name in names))}."
            )
    return Group(*views)
