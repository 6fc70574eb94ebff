"""Closings with ten times the scenarios, and with ten times the asset lines."""

import shutil
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.books import real_shaped_book
from benchmarks.common import EURO_FUND, measured

SCENARIOS, LINES = 4096, 20


def with_lines_cut(folder, parts):
    shutil.copytree(EURO_FUND, folder)
    for name in ("bonds", "equities", "property"):
        lines = pd.read_csv(EURO_FUND / f"{name}.csv")
        lines = lines.assign(**lines.filter(["nominal", "market_value", "book_value"]) / parts).loc[
            lines.index.repeat(parts)
        ]
        lines.assign(id=range(len(lines))).to_csv(folder / f"{name}.csv", index=False)
    return sum(len(pd.read_csv(folder / f"{name}.csv")) for name in ("bonds", "equities", "property"))


def real_shaped():
    """The real-shaped million, with ten times the scenarios."""
    with tempfile.TemporaryDirectory() as name:
        case, costs = real_shaped_book(Path(name, "case"), 1_000_000), []
        for count in (SCENARIOS, 10 * SCENARIOS):
            out, given = Path(name, f"run-{count}"), f"scenarios.count={count}"
            costs.append(measured("close", case, "--out", out, "--workers", 2, "--set", given, out=out))
            print(f"{count:,} scenarios: {costs[-1]}", flush=True)
    print(f"memory grows by {costs[1].peak_bytes / costs[0].peak_bytes - 1:.0%}")


def main():
    with tempfile.TemporaryDirectory() as name:
        for scenarios, parts in ((SCENARIOS, LINES), (10 * SCENARIOS, LINES), (SCENARIOS, 10 * LINES)):
            case, out = (Path(name, f"{what}-{scenarios}-{parts}") for what in ("case", "run"))
            lines = with_lines_cut(case, parts)
            cost = measured(
                "close", case, "--out", out, "--workers", 2, "--set", f"scenarios.count={scenarios}", out=out
            )
            print(
                f"{scenarios:,} scenarios, {lines:,} asset lines: {cost}; {sum(cost.stages.values()):.1f} s in stages"
            )
