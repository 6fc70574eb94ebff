"""Made-up books, the baseline's speed, and the cost of a command."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import psutil

from benchmarks import bare_fund

EURO_FUND = Path(__file__).parents[1] / "tests" / "cases" / "euro-fund"
EXAMPLE = Path(__file__).parents[1] / "configs" / "default"


def cpu_seconds(work, repeats=3):
    """The best of a few runs, after one that compiles and warms the caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def bare_cells_per_second(model_points=3000, scenarios=500):
    """A cell is one model point in one year of one scenario."""
    market, book = bare_fund.scenarios(scenarios), bare_fund.book(model_points)
    return model_points * scenarios * bare_fund.T / cpu_seconds(lambda: bare_fund.project(*market, *book))


def drawn_savings(rows, seed=1):
    """Made-up policies, each column drawn from that of the euro-fund case, with the same total reserve and count."""
    random, source = np.random.default_rng(seed), pd.read_csv(EURO_FUND / "savings.csv")
    table = pd.DataFrame({name: random.choice(source[name].to_numpy(), rows) for name in source.columns.drop("id")})
    for name in ("reserve", "count"):
        table[name] = table[name] * (source[name].sum() / table[name].sum())
    return table.assign(id=np.arange(rows))


def euro_fund_with(folder, savings):
    """A copy of the euro-fund case in `folder`, holding these savings."""
    shutil.copytree(EURO_FUND, folder, dirs_exist_ok=True)
    savings.to_csv(Path(folder) / "savings.csv", index=False)
    return Path(folder)


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # of all its processes
    peak_bytes: int  # of all its processes together, pages that they share being counted once
    stored_bytes: int
    stages: dict[str, float]

    def __str__(self):
        memory, stored = self.peak_bytes / 1e9, self.stored_bytes / 1e6
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.0f} CPU s, {memory:.2f} GB at most, {stored:,.0f} MB stored"


def measured(*arguments, out=None, **options):
    """Runs `alm` with these arguments. `out` is the run's folder. Without it, only the time is taken, undisturbed."""
    start, peak, busy = time.perf_counter(), 0, {}
    command = [sys.executable, "-m", "flows", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as log:
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=log, **options)
        while True:
            with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                status = process.wait(1 if out else None)
                break
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
                busy |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            raise RuntimeError(log.read())
    cpu = sum(busy.values())
    if out is None:
        return Cost(seconds, cpu, peak, 0, {})
    stored = sum(file.stat().st_size for file in Path(out).rglob("*") if file.is_file())
    return Cost(seconds, cpu, peak, stored, json.loads((Path(out) / "manifest.json").read_text())["stage_seconds"])
