"""Own rules that restate the case's, against the case's: `python -m benchmarks own-rules`."""

import tempfile
import time
from pathlib import Path
from statistics import median
from timeit import timeit

import alm
from alm.fund.projection import Projection
from alm.valuation.supplier import pool_book
from benchmarks.books import real_shaped_book
from benchmarks.common import EURO_FUND, EXAMPLE

BUILT_IN = {
    "fund.target_rate": {"maturity": 10, "spread": -0.01},
    "fund.allocation": {"bonds": 0.8, "equities": 0.1, "property": 0.07, "cash": 0.03},
    "assumptions.lapse.dynamic": "acpr_midpoint",
    "scenarios.count": 1024,
}
RESTATED = """
SPREAD = -0.01
ALPHA, BETA, GAMMA, DELTA, FLOOR, CEILING = -0.05, -0.01, 0.01, 0.03, -0.05, 0.3

def target_rate(year):
    return year.zero_rate[10] + SPREAD

def extra_lapse(gap, year):
    if gap < ALPHA:
        return CEILING
    if gap < BETA:
        return CEILING * (gap - BETA) / (ALPHA - BETA)
    if gap < GAMMA:
        return 0
    if gap < DELTA:
        return FLOOR * (gap - GAMMA) / (DELTA - GAMMA)
    return FLOOR

def allocation(year):
    return 0.8, 0.1, 0.07, 0.03
"""


def ratio(built_in, own, turns):
    """The median in CPU time. They take turns, so that both meet the same load."""
    built_in(), own()
    turns = [[timeit(work, number=1, timer=time.process_time) for work in (built_in, own)] for _ in range(turns)]
    return median(second / first for first, second in turns)


def compare(name, folder, file):
    cases = [alm.load_case(folder, BUILT_IN, rules=rules) for rules in (None, file)]
    pool, scenarios = pool_book(cases[0]), cases[0].scenarios.block(0, 256)
    projections = [Projection.prepare(case, pool) for case in cases]
    kernel = ratio(*(lambda each=each: each.accounts(scenarios) for each in projections), 40)
    whole = ratio(*(lambda case=case: alm.value(case) for case in cases), 7)
    built_in, own = (alm.value(case)["best_estimate"] for case in cases)
    print(
        f"{name}, {pool.classes[1].max() + 1} classes: kernel {kernel:.2f}, whole valuation {whole:.2f} times as long"
    )
    print(f"  the best estimates differ by {abs(own / built_in - 1):.0e}", flush=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "rules.py")).write_text(RESTATED.replace("return 0\n", f"return 0 * {time.time_ns()}\n"))
        alm.value(alm.load_case(EURO_FUND))
        start = time.process_time()
        alm.load_case(EURO_FUND, rules=file)
        print(f"Compiling three rules that are not yet on disk: {time.process_time() - start:.1f} CPU s")
        compare("A small euro fund", EURO_FUND, file)
        compare("The default example", EXAMPLE, file)
        compare("A real-shaped 100,000", real_shaped_book(Path(folder, "case"), 100_000), file)


if __name__ == "__main__":
    main()
