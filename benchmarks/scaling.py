"""Closings with ten times the scenarios, and with a hundred times the bond lines."""

import shutil
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from alm.files.folder import CaseFolder
from alm.loading.curves import read_curve
from alm.settings.sources import CurveSource, SwapCurve
from benchmarks.books import real_shaped_book
from benchmarks.common import EURO_FUND, EXAMPLE, measured
from tools.made_up_assets import bonds, dated

SCENARIOS = 4096


def with_bonds(folder, rows):
    """The default example, with that many dated, floating and callable lines of the same total."""
    shutil.copytree(EXAMPLE, folder)
    curve = read_curve(CaseFolder(folder), CurveSource(swaps=SwapCurve(file="swaps.csv")))
    lines = bonds(np.random.default_rng(rows), rows, rows * 1e7, curve)
    lines = dated(
        lines.assign(**{name: lines[name] * 279 // rows for name in lines.filter(regex="nominal|value")}), curve
    )
    lines.to_csv(folder / "bonds.csv", index=False)
    return folder


def bond_lines(repeats=3):
    """The best of a few closings of each, in turn."""
    with tempfile.TemporaryDirectory() as name:
        cases = {rows: with_bonds(Path(name, f"case-{rows}"), rows) for rows in (200, 20_000)}
        seconds, given = {rows: [] for rows in cases}, f"scenarios.count={SCENARIOS}"
        for turn, rows in product(range(repeats), cases):
            out = Path(name, f"run-{rows}-{turn}")
            cost = measured("close", cases[rows], "--out", out, "--workers", 2, "--set", given, out=out)
            seconds[rows].append(cost.seconds)
            print(f"{rows:,} bond lines: {cost}", flush=True)
    print(f"20,000 lines take {min(seconds[20_000]) / min(seconds[200]):.2f} times as long as 200")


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
    """The euro-fund test case."""
    with tempfile.TemporaryDirectory() as name:
        for count in (SCENARIOS, 10 * SCENARIOS):
            out = Path(name, f"run-{count}")
            cost = measured(
                "close", EURO_FUND, "--out", out, "--workers", 2, "--set", f"scenarios.count={count}", out=out
            )
            print(f"{count:,} scenarios: {cost}; {sum(cost.stages.values()):.1f} s in stages")
