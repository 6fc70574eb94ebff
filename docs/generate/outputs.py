"""The figures of `results.json`, and the variables of the stores."""

import numpy as np

from alm.arrays import Label, labels
from alm.curves.curve import Curve
from alm.fund.projection import LABELS
from alm.ifrs import closed_form
from alm.ifrs import statements as ifrs
from alm.liabilities.pooling import TERMS, VECTORS
from alm.report.words import word_lists
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.set import ScenarioSet
from alm.settings.scenarios import ScenarioSettings
from alm.solvency.life_shocks import BITS
from alm.studies.nested import figures as nested
from alm.studies.pricing import accounts, statutory
from alm.studies.ruin.paths import Markets, Paths
from alm.studies.scenarios.validation import validate
from alm.valuation import statements as french
from alm.valuation.present_values import PATH_LABELS
from docs.generate.markdown import table

HEAD = """# Figures and variables

A meaning in lower case continues that of a line above it. [Inspect a run](stores.md) gives the layout of a run,
and `alm inspect RUN/STORE.zarr` lists all the variables of any store with their dimensions.
"""
SHOCKS = """## The life shocks of a policy

The column `shocks` of `policies/` is the sum of the numbers of the shocks that fall on it.
"""
STORES = {
    "scenarios.zarr": labels(ScenarioSet),
    "cashflows.zarr, by scenario and year": LABELS,
    "cashflows.zarr, by scenario": PATH_LABELS,
    "liabilities.zarr": {name: label for name, (label, _) in TERMS.items()} | VECTORS,
    "statements.zarr": french.LINES,
    "ifrs.zarr": ifrs.LINES,
    "ifrs.zarr/groups": ifrs.ROLL_FORWARD,
    "ifrs.zarr/closed_form": closed_form.COSTS,
    "outer.zarr and tail.zarr of a nested run": nested.VARIABLES,
    "central.zarr of a quote": accounts.LINES | statutory.STATUTORY,
    "markets.zarr of a ruin study": labels(Markets),
    "cashflows.zarr of a ruin study": labels(Paths),
}
_UNITS = {"amount": "euros", "EUR": "euros", "ratio": "decimal", "error": "decimal", "1": "no unit", "year": "years"}


def _validation():
    """Its labels are given as it is computed, so we validate a small set."""
    curve = Curve(np.array([0.02]))
    source = ScenarioGenerator.from_settings(ScenarioSettings(count=32), curve, 2, 30)
    found = validate(source, curve, [source.block(0, source.count)]).dataset
    return {name: Label(variable.long_name, variable.units) for name, variable in found.items()}


def page():
    parts = [HEAD, "## Figures\n"]
    for subject, figures in word_lists("figures.yaml"):
        rows = [
            (f"`{name}`", _UNITS.get(own.get("kind", "amount"), "number"), own["en"], own["fr"])
            for name, own in figures.items()
        ]
        parts += [f"### {subject}\n", table(("Figure", "Unit", "Meaning", "In French"), rows)]
    parts.append("## Variables\n")
    for store, known in (STORES | {"validation.zarr": _validation()}).items():
        rows = [(f"`{name}`", _UNITS[label.units], label.long_name) for name, label in known.items()]
        parts += [f"### {store}\n", table(("Variable", "Unit", "Meaning"), rows)]
    shocks = table(("Shock", "Number"), [(f"`{name}`", str(bit)) for name, bit in BITS.items()])
    return "\n".join([*parts, SHOCKS, shocks])
