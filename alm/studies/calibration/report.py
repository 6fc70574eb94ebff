"""A calibration as YAML that a case can include, under comments that report on it; or as JSON."""

import json
import math
from typing import Any

import yaml

from alm.studies.calibration.fit import Fit

DIGITS, DECIMALS = 8, 12


def _plain(value: Any) -> Any:
    """Python's own types, with no NaN."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, float):
        return float(f"{round(value, DECIMALS):z.{DIGITS}g}") if math.isfinite(value) else None
    return value


def calibration_yaml(fit: Fit) -> str:
    """A fit that failed has its report, and no block."""
    parts = [
        f"{title}\n{table.to_string(index=False, float_format='{:.6g}'.format, na_rep='')}\n"
        for title, table in fit.tables.items()
    ]
    parts += [f"{name}: {value:.6g}" for name, value in fit.figures.items()]
    parts += [f"warning: {text}" for text in fit.warnings] + [f"FAILED: {text}" for text in fit.failures]
    comments = "".join(f"# {line}".rstrip() + "\n" for line in "\n".join(parts).splitlines())
    return comments + ("" if fit.failures else yaml.safe_dump(_plain(fit.block), sort_keys=False, allow_unicode=True))


def calibration_json(fit: Fit) -> str:
    content = {
        "scenarios": None if fit.failures else _plain(fit.block),
        "figures": {name: {"value": _plain(value), "standard_error": None} for name, value in fit.figures.items()},
        "tables": {title: list(map(_plain, table.to_dict("records"))) for title, table in fit.tables.items()},
        "warnings": fit.warnings,
        "failures": fit.failures,
    }
    return json.dumps(content, indent=2)
