"""Regulatory figures. They are data: each stands once, with its article, in a file of this folder."""

import tomllib
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any, Literal

RuleSet = Literal["current", "2027"]


@cache
def rules_of(subject: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{subject}.toml").read_text(encoding="utf-8"))


@cache
def solvency_rules(name: RuleSet) -> dict[str, Any]:
    """The tables of a rule set. Those of 2027 are the current ones, key by key, with what the review changes."""
    own, base = rules_of(f"solvency_{name}"), {} if name == "current" else solvency_rules("current")
    return base | {key: base[key] | table if key in base else table for key, table in own.items()}


def rules_in_force(day: date) -> RuleSet:
    return "2027" if day >= solvency_rules("2027")["in_force_from"] else "current"
