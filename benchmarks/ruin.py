"""A ruin study of a large book, beside plain NumPy: `python -m benchmarks.ruin [LIVES] [SCENARIOS]`."""

import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from alm.liabilities.mortality import survival
from alm.studies.ruin.deaths import tile_flows
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.markets import simulate_markets
from alm.studies.ruin.study import case_book
from benchmarks.common import cpu_seconds, measured

EXAMPLE = Path(__file__).parents[1] / "configs" / "annuity-ruin"


def write_book(folder, lives):
    """The example with other made-up lives, a third of whom have a spouse."""
    shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
    random = np.random.default_rng(1)
    age, couple = random.integers(55, 95, lives), random.random(lives) < 1 / 3
    columns = {"id": np.arange(lives), "sex": random.choice(["M", "F"], lives), "age": age, "count": 1}
    columns |= {"annuity": random.lognormal(8.3, 0.7, lives).round(2), "technical_rate": 0.015, "profit_share": 0}
    columns |= {"reversion": 0.6 * couple, "spouse_age": np.where(couple, age + random.integers(-6, 7, lives), np.nan)}
    pd.DataFrame(columns).assign(indexation="prices").to_csv(Path(folder) / "annuities.csv", index=False)


def plain_numpy(case, discount, random):
    """The liabilities of each scenario, given its indexed deflators: a uniform a life, and a search a sex and age."""
    rows, mortality, years = case.annuities, case.basis.annuitant_mortality, case.basis.horizon
    cumulated = np.cumsum(discount, axis=1) - discount[:, :1]

    def lifetimes(lives):
        drawn = np.zeros((len(discount), len(rows)), dtype=np.int64)
        for (sex, age), group in lives.reset_index(drop=True).groupby(list(lives)).indices.items():
            alive = survival(mortality.death_rates(np.array([sex == "F"]), np.array([int(age)]), years))[0]
            drawn[:, group] = np.searchsorted(-alive[1:], -random.random((len(discount), len(group))))
        return drawn

    own = lifetimes(rows[["sex", "age"]])
    last = np.maximum(own, lifetimes(rows[["spouse_sex", "spouse_age"]]))
    reverting = (rows["annuity"] * rows["reversion"]).to_numpy()
    first = np.take_along_axis(cumulated, own, axis=1) @ (rows["annuity"].to_numpy() - reverting)
    return first + np.take_along_axis(cumulated, last, axis=1) @ reverting


def compare_kernels(folder, scenarios=128):
    case, block = load_ruin_case(folder), range(scenarios)
    markets, book = simulate_markets(case, block), case_book(case, case.annuities)
    discount = markets.deflator * markets.inflation

    def ours():
        return (tile_flows(book, case.trend, block)[0, :, 0, 1] * discount).sum(axis=1)

    def theirs():
        return plain_numpy(case, discount, np.random.default_rng(1))

    gaps, draws = ours() - theirs(), len(case.annuities) * scenarios
    fast, slow = cpu_seconds(ours), cpu_seconds(theirs)
    print(
        f"a life in a scenario: {1e9 * fast / draws:.1f} ns, against {1e9 * slow / draws:.1f} ns in plain NumPy "
        f"({slow / fast:.1f} times); means {gaps.mean() / gaps.std() * scenarios**0.5:.1f} standard errors apart"
    )


def show_growth(folder, scenarios=256):
    case = load_ruin_case(folder)
    for fewer_lives, more_scenarios in ((4, 1), (2, 1), (1, 1), (1, 2), (1, 4)):
        rows, block = case.annuities.iloc[::fewer_lives], range(scenarios * more_scenarios)
        seconds = cpu_seconds(partial(tile_flows, case_book(case, rows), case.trend, block), repeats=1)
        print(f"a tile of {len(rows):,} x {len(block):,}: {1e9 * seconds / len(rows) / len(block):.1f} ns a life")


def run_command(folder, lives, scenarios):
    with tempfile.TemporaryDirectory() as out:
        cost = measured("ruin", folder, "--out", out, "--workers=2", f"--set=scenarios.count={scenarios}", out=out)
    print(f"{lives:,} lives x {scenarios:,} scenarios: {cost}; stages {cost.stages}", flush=True)


def main(lives=100_000, scenarios=10_000):
    with tempfile.TemporaryDirectory() as folder:
        write_book(folder, lives)
        compare_kernels(folder)
        show_growth(folder)
        for more_lives, more_scenarios in ((1, 1), (1, 2), (2, 1)):
            write_book(folder, lives * more_lives)
            run_command(folder, lives * more_lives, scenarios * more_scenarios)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
