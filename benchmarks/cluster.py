"""An estimate for 100 and 1,000 workers, from task times, scheduling and bytes that are measured on two."""

import math
import tempfile
import time
from pathlib import Path

import numpy as np
from distributed import get_task_stream

from alm.store.folder import RunFolder
from benchmarks.common import EURO_FUND
from flows.cluster import ClusterChoice, connect, run_chunks
from flows.grid.study import MOST_POINTS_A_TASK, Grid
from flows.kinds import load_fund
from flows.nested.study import PATHS_A_TASK, Nested

EXAMPLE = Path(__file__).parents[1] / "configs" / "default"
OUTER, INNER, POINTS, SAMPLE = 10_000, 1000, 100_000, 64


def nothing(chunk):
    return None


def sampled(study, client, task, stage):
    """Of a small run: the mean seconds of that task, the seconds of the other stages, and that stage's bytes."""
    with tempfile.TemporaryDirectory() as out:
        others, size = 0.0, lambda: sum(file.stat().st_size for file in Path(out).rglob("*") if file.is_file())
        for name, run in study.stages(RunFolder.at(out), client):
            start, before = time.perf_counter(), size()
            with get_task_stream(client) as stream:
                run()
            if name == stage:
                tasks, written = [t for t in stream.data if t["key"].startswith(task)], size() - before
            elif name != "tail":
                others += time.perf_counter() - start
    spans = [s["stop"] - s["start"] for t in tasks for s in t["startstops"] if s["action"] == "compute"]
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
    nested = Nested(load_fund(EURO_FUND, [f"nested.outer={SAMPLE}", f"nested.inner={INNER}"])[0])
    rates = ",".join(f"{x:.5f}" for x in np.linspace(0.1, 0.4, SAMPLE))
    grid = Grid(EXAMPLE, (), [f"fund.tax_rate={rates}"], (), False)
    nested.warm_up()
    with connect(ClusterChoice(2)) as client:
        run_chunks(client, "warm-up", nothing, range(10))
        start = time.perf_counter()
        run_chunks(client, "nothing", nothing, range(2000))
        a_task = (time.perf_counter() - start) / 2000
        print(f"an empty task, from the client through the scheduler and back: {a_task * 1e3:.1f} ms")
        a_path, serial, written = sampled(nested, client, "write_values", "outer paths")
        size = PATHS_A_TASK // INNER
        waves = [(math.ceil(OUTER / size), size), (math.ceil(OUTER * 0.02 / (size // 4)), size // 4 * 4)]
        estimate(f"nested run, {OUTER:,} outer paths of {INNER:,}", waves, a_path, serial, a_task, written)
        a_point, serial, written = sampled(grid, client, "write_points", "points")
        waves = [(POINTS // MOST_POINTS_A_TASK, MOST_POINTS_A_TASK)]
        estimate(f"grid of the example, {POINTS:,} points", waves, a_point, serial, a_task, written)
