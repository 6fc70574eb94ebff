"""The kernel on model points that do not pool, against the bare fund: `python -m benchmarks.kernel`."""

import os
import subprocess
import sys
import tempfile

import numpy as np

import alm
from alm.fund.projection import Projection
from alm.valuation.supplier import pool_book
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


def without_vector_instructions():
    with tempfile.TemporaryDirectory() as cache:
        settings = {"NUMBA_LOOP_VECTORIZE": "0", "NUMBA_SLP_VECTORIZE": "0", "NUMBA_CACHE_DIR": cache}
        code = "from benchmarks.kernel import cells_per_second; print(cells_per_second())"
        return float(subprocess.check_output([sys.executable, "-c", code], env=os.environ | settings))


def main():
    ours, bare = cells_per_second(), bare_cells_per_second(MODEL_POINTS, SCENARIOS)
    print(f"{MODEL_POINTS:,} model points that do not pool, {SCENARIOS} scenarios, 50 years, in cells a CPU second")
    print(f"  bare fund {bare:.2e}; kernel {ours:.2e}; ratio {ours / bare:.2f}")
    print(f"  with its loops not vectorised, the kernel is {ours / without_vector_instructions():.1f} times slower")


if __name__ == "__main__":
    main()
