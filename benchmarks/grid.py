"""Grids. `python -m benchmarks.grid [POINTS]` takes the default example on two workers and on one."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from alm.loading.case_file import CaseFile
from alm.studies.closing.kind import KIND
from alm.studies.grid.study import Grid
from benchmarks.books import real_shaped_book
from benchmarks.stages import watched
from flows.cluster import ClusterChoice, connect

CASE = Path(__file__).parents[1] / "configs" / "default"


def measure(points, workers):
    """Seconds of the stage that values the points, the share of them spent in tasks, and this process's memory."""
    axes = {"lapse_multiplier": np.linspace(0.5, 1.5, 10), "fund.tax_rate": np.linspace(0.1, 0.4, points // 10)}
    with connect(ClusterChoice(workers=workers)) as client:
        seconds, spans, _ = watched(Grid(KIND, CaseFile.at(CASE), axes), client)["points"]
    memory = psutil.Process().memory_info().rss / 1e6
    print(
        f"{points:,} points, {workers} workers: {seconds:.0f} s, "
        f"{sum(spans) / seconds / workers:.0%} computing, client {memory:.0f} MB"
    )
    return seconds


def real_shaped():
    """25 market points on the real-shaped million."""
    axes = {"curve_shift": np.linspace(-0.01, 0.01, 5), "equity_fall": np.linspace(0, 0.4, 5)}
    with tempfile.TemporaryDirectory() as folder, connect(ClusterChoice(workers=2)) as client:
        case, start = real_shaped_book(Path(folder, "case"), 1_000_000), time.perf_counter()
        grid, read = Grid(KIND, CaseFile.at(case), axes), time.perf_counter() - start
        stages = watched(grid, client)
    seconds, busy = read + sum(own[0] for own in stages.values()), sum(sum(own[1]) for own in stages.values())
    print(f"seconds: reading {read:.1f}, " + ", ".join(f"{name} {own[0]:.1f}" for name, own in stages.items()))
    print(f"{seconds:.0f} s in all, of which the two workers compute {busy / seconds / 2:.0%}")


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 1000
    measure(max(size // 10, 10), 2)
    print(f"two workers are {measure(size, 2) ** -1 * measure(size, 1):.2f} times faster than one")
