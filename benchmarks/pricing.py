"""A quote with every lever, one member at a time: `python -m benchmarks.pricing [MEMBERS [SCENARIOS]]`."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import bare_cells_per_second, measured

CASE = Path(__file__).parents[1] / "configs" / "group-retirement"
YEARS = 120
RICH = [
    "savings.profiles.balanced={unit_linked: 0.4, management: profiled}",
    "savings.profiles.horizon={unit_linked: 0.7, management: glide}",
    "riders={death_lump_sum: {}, waiver: {incidence: 0.003, recovery: 0.2}}",
    "commitments={discount_rate: 0.03, indemnity: {}, article_39: {kind: top_up, rate: 0.7}}",
]


def census(members, rich):
    """Made-up members, no two alike. Rich ones also differ by spouse, retirement age, profile and transfer in."""
    random = np.random.default_rng(1)
    age = random.integers(20, 62, members)
    table = {"sex": random.choice(["M", "F"], members), "age": age, "salary": random.lognormal(10.4, 0.5, members)}
    if rich:
        table |= {
            "married": random.integers(0, 2, members),
            "spouse_age": np.maximum(age + random.integers(-8, 9, members), 18),
            "retirement_age": random.integers(62, 68, members),
            "profile": random.choice(["", "balanced", "horizon"], members),
            "transfer": random.exponential(10_000, members),
            "seniority": random.integers(0, age - 18),
        }
    return pd.DataFrame(table).round(2)


def measure(members, scenarios, rich):
    with tempfile.TemporaryDirectory() as folder:
        case, out = shutil.copytree(CASE, Path(folder, "case")), Path(folder, "run")
        census(members, rich).to_csv(case / "census.csv", index=False)
        sets = [f"--set={text}" for text in (f"scenarios.count={scenarios}", *(RICH if rich else ()))]
        cost = measured("price", case, "--out", out, "--workers", 2, *sets, out=out)
        runs = sum(row["basis"] != "central" for _, row in pd.read_csv(out / "tables" / "levers.csv").iterrows()) + 2
        return cost, runs


def main(members=10_000, scenarios=2_000):
    speed = bare_cells_per_second()
    for rich in (False, True):
        cost, runs = measure(members, scenarios, rich)
        bare = members * scenarios * YEARS * runs / speed
        print(
            f"{members:,} {'rich' if rich else 'plain'} members, {scenarios:,} scenarios: {cost}; {cost.stages}. "
            f"The bare fund would take {bare:.0f} s on one core for the cells of these {runs} stochastic runs: "
            f"ratio {cost.seconds / bare:.2f}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
