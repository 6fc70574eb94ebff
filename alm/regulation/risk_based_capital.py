"""The factors of US risk-based capital."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def risk_based_capital_rules() -> dict[str, float]:
    return tomllib.loads((files(__package__) / "risk_based_capital.toml").read_text(encoding="utf-8"))
