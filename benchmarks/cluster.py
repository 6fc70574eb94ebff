"""An estimate for 100 and 1,000 workers, from task times, scheduling and bytes that are measured on two."""

import math
import time
from pathlib import Path

import numpy as np

from alm.loading.case_file import CaseFile
from alm.studies.closing.kind import KIND
from alm.studies.grid.study import MOST_POINTS_A_TASK, Grid
from alm.studies.nested.study import PATHS_A_TASK, Nested
from benchmarks.common import EURO_FUND
from benchmarks.stages import watched
from flows.cluster import ClusterChoice, connect
from flows.executor import FlowExecutor

EXAMPLE = Path(__file__).parents[1] / "configs" / "default"
OUTER, INNER, POINTS, SAMPLE = 10_000, 1000, 100_000, 64


def nothing(chunk):
    return None


def sampled(study, client, stage):
    """Of a small run: that stage's seconds and bytes a unit, and the seconds of the other stages."""
    stages = watched(study, client)
    _, spans, written = stages.pop(stage)
    others = sum(seconds for name, (seconds, _, _) in stages.items() if name != "tail")
    return float(np.median(spans)) * len(spans) / SAMPLE, others, written / SAMPLE


def estimate(name, waves, a_unit, serial, a_task, bytes_a_unit):
    """`waves` are stages that follow each other, as (tasks, units a task). Each takes whole rounds of the workers, or
    else the time that the scheduler needs for its tasks."""
    units = sum(tasks * size for tasks, size in waves)
    print(f"{name}: {a_unit:.3f} s and {bytes_a_unit:,.0f} bytes each; {serial:.1f} s serial")
    for workers in (2, 100, 1000):
        seconds = serial + sum(max(math.ceil(n / workers) * size * a_unit, n * a_task) for n, size in waves)
        print(
            f"  estimate for {workers:,} workers: {seconds:,.0f} s, {units * a_unit / workers / seconds:.0%} busy, "
            f"{units * bytes_a_unit / seconds / 1e6:.2f} MB/s written"
        )


def main():
    nested = Nested(CaseFile.at(EURO_FUND, {"nested.outer": SAMPLE, "nested.inner": INNER}))
    grid = Grid(KIND, CaseFile.at(EXAMPLE), {"fund.tax_rate": np.linspace(0.1, 0.4, SAMPLE)})
    with connect(ClusterChoice(workers=2)) as client:
        FlowExecutor(client).map("warm-up", nothing, zip(range(10)))
        start = time.perf_counter()
        FlowExecutor(client).map("nothing", nothing, zip(range(2000)))
        a_task = (time.perf_counter() - start) / 2000
        print(f"an empty task, from the client through the scheduler and back: {a_task * 1e3:.1f} ms")
        a_path, serial, written = sampled(nested, client, "outer paths")
        size = PATHS_A_TASK // INNER
        waves = [(math.ceil(OUTER / size), size), (math.ceil(OUTER * 0.02 / (size // 4)), size // 4 * 4)]
        estimate(f"nested run, {OUTER:,} outer paths of {INNER:,}", waves, a_path, serial, a_task, written)
        a_point, serial, written = sampled(grid, client, "points")
        waves = [(POINTS // MOST_POINTS_A_TASK, MOST_POINTS_A_TASK)]
        estimate(f"grid of the example, {POINTS:,} points", waves, a_point, serial, a_task, written)
