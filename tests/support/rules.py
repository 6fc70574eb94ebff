"""Files of own rules, for tests."""

import re
from textwrap import dedent

from tests.support.cases import ROOT

CORRIDOR = """
def extra_lapse(gap, year):
    if gap < -0.05:
        return 0.3
    if gap < -0.01:
        return 0.3 * (gap + 0.01) / -0.04
    if gap < 0.01:
        return 0
    return max(-0.05 * (gap - 0.01) / 0.02, -0.05)
"""
RESTATED = f"""
SPREAD = -0.002

def target_rate(year):
    return year.zero_rate[7] + SPREAD

def allocation(year):
    return [0.7, 0.2, 0.1, 0] if year.number < 3 else (0.5, 0.4, 0, 0.1)
{CORRIDOR}"""
BUILT_IN = {
    "fund.target_rate": {"maturity": 7, "spread": -0.002},
    "fund.allocation": {"bonds": 0.7, "equities": 0.2, "property": 0.1},
    "fund.allocation_from_year": {3: {"bonds": 0.5, "equities": 0.4, "cash": 0.1}},
    "assumptions.lapse.dynamic": "acpr_midpoint",
}
"""What RESTATED restates."""
OTHERWISE = {
    "fund.target_rate": "none",
    "fund.allocation": {"cash": 1},
    "fund.allocation_from_year": {},
    "assumptions.lapse.dynamic": "none",
}
"""Settings that give other figures, unless the rules act."""


def written(folder, source, name="board.py"):
    (path := folder / name).write_text(dedent(source).lstrip("\n"))
    return path


def worked_examples():
    return re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/own-rules.md").read_text(encoding="utf-8"))
