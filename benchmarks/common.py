"""Made-up books, and the baseline's speed."""

import shutil
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import bare_fund

EURO_FUND = Path(__file__).parents[1] / "tests" / "cases" / "euro-fund"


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
