"""The kernel against its yardsticks, where nothing pools and on a real-shaped book: `python -m benchmarks.kernel`."""

import tempfile
from pathlib import Path

import numpy as np

import alm
from alm.fund.projection import Projection
from alm.valuation.supplier import pool_book
from benchmarks import two_levels
from benchmarks.books import real_shaped_book
from benchmarks.common import bare_cells_per_second, cpu_seconds, drawn_savings, euro_fund_with

MODEL_POINTS, SCENARIOS = 3000, 500


def unpooled(rows):
    """No two share a fee."""
    return drawn_savings(rows).assign(fee=np.linspace(0.005, 0.01, rows))


def cells_per_second():
    with tempfile.TemporaryDirectory() as folder:
        case = alm.load_case(euro_fund_with(folder, unpooled(MODEL_POINTS)))
    pool = pool_book(case)
    assert pool.size == MODEL_POINTS
    projection, scenarios = Projection.prepare(case, pool), case.scenarios.block(0, SCENARIOS)
    return MODEL_POINTS * SCENARIOS * case.settings.horizon / cpu_seconds(lambda: projection.accounts(scenarios))


def real_shaped_cells_per_second():
    with tempfile.TemporaryDirectory() as folder:
        case = alm.load_case(real_shaped_book(Path(folder, "case"), 1_000_000))
    pool = pool_book(case)
    projection, scenarios = Projection.prepare(case, pool), case.scenarios.block(0, 128)
    print(f"A real-shaped million: {pool.size:,} cohorts in {pool.classes[1].max() + 1} classes")
    return pool.size * len(scenarios) * case.settings.horizon / cpu_seconds(lambda: projection.accounts(scenarios))


def main():
    ours, bare = cells_per_second(), bare_cells_per_second(MODEL_POINTS, SCENARIOS)
    print(f"{MODEL_POINTS:,} model points that do not pool, {SCENARIOS} scenarios, 50 years, in cells a CPU second")
    print(f"  bare fund {bare:.2e}; kernel {ours:.2e}; ratio {ours / bare:.2f}")
    ours, yardstick = real_shaped_cells_per_second(), two_levels.cells_per_second()
    print(f"  yardstick {yardstick:.2e}; kernel {ours:.2e}; ratio {ours / yardstick:.2f}")


if __name__ == "__main__":
    main()
