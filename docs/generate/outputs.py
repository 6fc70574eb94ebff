"""The figures of `results.json`, and the variables of a closing's stores."""

from alm.fund.projection import LABELS
from alm.ifrs import statements as ifrs
from alm.liabilities.pooling import TERMS, VECTORS
from alm.report.words import word_lists
from alm.valuation import statements as french
from alm.valuation.present_values import PATH_LABELS
from docs.generate.markdown import table

HEAD = """# Figures and variables

A meaning in lower case continues that of a line above it. [Inspect a run](stores.md) gives the layout of a run.
"""
STORES = {
    "cashflows.zarr, by scenario and year": LABELS,
    "cashflows.zarr, by scenario": PATH_LABELS,
    "liabilities.zarr": {name: label for name, (label, _) in TERMS.items()} | VECTORS,
    "statements.zarr": french.LINES,
    "ifrs.zarr": ifrs.LINES,
    "ifrs.zarr/groups": ifrs.ROLL_FORWARD,
}
_UNITS = {"amount": "euros", "EUR": "euros", "ratio": "decimal", "error": "decimal", "1": "no unit", "year": "years"}


def page():
    parts = [HEAD, "## Figures\n"]
    for subject, figures in word_lists("figures.yaml"):
        rows = [
            (f"`{name}`", _UNITS.get(own.get("kind", "amount"), "number"), own["en"], own["fr"])
            for name, own in figures.items()
        ]
        parts += [f"### {subject}\n", table(("Figure", "Unit", "Meaning", "In French"), rows)]
    parts.append("## Variables\n")
    for store, labels in STORES.items():
        rows = [(f"`{name}`", _UNITS[label.units], label.long_name) for name, label in labels.items()]
        parts += [f"### {store}\n", table(("Variable", "Unit", "Meaning"), rows)]
    return "\n".join(parts)
