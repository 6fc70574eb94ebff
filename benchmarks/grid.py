"""A grid on the default example, on two workers and on one: `python -m benchmarks.grid [POINTS]`."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from distributed import get_task_stream

from alm.store.folder import RunFolder
from flows.cluster import ClusterChoice, connect
from flows.grid.study import Grid

CASE = Path(__file__).parents[1] / "configs" / "default"


def measure(points, workers):
    """Seconds of the stage that values the points, the share of them spent in tasks, and this process's memory."""
    axes = {"lapse_multiplier": np.linspace(0.5, 1.5, 10), "fund.tax_rate": np.linspace(0.1, 0.4, points // 10)}
    grid = Grid(CASE, (), [f"{key}={','.join(f'{x:.5f}' for x in values)}" for key, values in axes.items()], (), False)
    grid.warm_up()
    with tempfile.TemporaryDirectory() as out, connect(ClusterChoice(workers)) as client:
        base, values, cube = grid.stages(RunFolder.at(out), client)
        base.run()
        start = time.perf_counter()
        with get_task_stream(client) as stream:
            values.run()
        seconds = time.perf_counter() - start
        cube.run()
    tasks = [task for task in stream.data if task["key"].startswith("write_points")]
    busy = sum(s["stop"] - s["start"] for task in tasks for s in task["startstops"] if s["action"] == "compute")
    memory = psutil.Process().memory_info().rss / 1e6
    print(
        f"{points:,} points, {workers} workers: {seconds:.0f} s, "
        f"{busy / seconds / workers:.0%} computing, client {memory:.0f} MB"
    )
    return seconds


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 1000
    measure(max(size // 10, 10), 2)
    print(f"two workers are {measure(size, 2) ** -1 * measure(size, 1):.2f} times faster than one")
