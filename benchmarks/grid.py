"""A grid on the default example, on two workers and on one: `python -m benchmarks.grid [POINTS]`."""

import sys
from pathlib import Path

import numpy as np
import psutil

from alm.loading.case_file import CaseFile
from alm.studies.closing.kind import KIND
from alm.studies.grid.study import Grid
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


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 1000
    measure(max(size // 10, 10), 2)
    print(f"two workers are {measure(size, 2) ** -1 * measure(size, 1):.2f} times faster than one")
