"""A nested run of the euro fund, whole: `python -m benchmarks.nested [OUTER INNER]`."""

import json
import math
import sys
import tempfile
from pathlib import Path

import alm
from alm.valuation.supplier import pool_book
from benchmarks.common import EURO_FUND, bare_cells_per_second, measured


def run(outer=10_000, inner=1000):
    """Prints the figures, and returns the run's measures with the number of its tasks."""
    case = alm.load_case(EURO_FUND)
    groups, years = pool_book(case).size, case.settings.horizon
    with tempfile.TemporaryDirectory() as folder:
        sizes = f"nested.outer={outer}", f"nested.inner={inner}", "real_world.equity_premium=0.04"
        cost = measured(
            "nested", EURO_FUND, "--out", folder, *(x for size in sizes for x in ("--set", size)), out=folder
        )
        figures = json.loads((Path(folder) / "results.json").read_text())["figures"]
    scenario_years = (outer + 4 * math.ceil(0.02 * outer)) * inner * (years - 1)
    ours, bare = cost.cpu_seconds / scenario_years, groups / bare_cells_per_second(groups, 1000)
    print(f"nested run, {outer:,} x {inner:,} paths x {years} years, {groups} groups: {cost}")
    print(f"  {ours * 1e6:.2f} CPU us a scenario-year with its scenarios; the bare fund's loop alone {bare * 1e6:.2f}")
    print(f"  ratio {ours / bare:.1f}")
    for name in (
        "value_at_risk",
        "value_at_risk.lower",
        "value_at_risk.upper",
        "value_at_risk.inner_bias",
        "proxy_error",
    ):
        print(f"  {name:<26}{figures[name]['value']:>14,.0f}")
    return cost


if __name__ == "__main__":
    run(*map(int, sys.argv[1:]))
