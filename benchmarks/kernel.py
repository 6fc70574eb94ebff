"""The kernel on model points that do not pool, against the bare fund: `python -m benchmarks.kernel`."""

import tempfile

import numpy as np

import alm
from alm.fund.projection import Projection
from alm.valuation.supplier import pool_book
from benchmarks.common import bare_cells_per_second, cpu_seconds, drawn_savings, euro_fund_with

MODEL_POINTS, SCENARIOS = 3000, 500


def main():
    savings = drawn_savings(MODEL_POINTS).assign(fee=np.linspace(0.005, 0.01, MODEL_POINTS))  # no two share a fee
    with tempfile.TemporaryDirectory() as folder:
        case = alm.load_case(euro_fund_with(folder, savings))
    pool = pool_book(case)
    projection, scenarios = Projection.prepare(case, pool), case.scenarios.block(0, SCENARIOS)
    ours = len(pool.terms) * SCENARIOS * case.settings.horizon / cpu_seconds(lambda: projection.accounts(scenarios))
    bare = bare_cells_per_second(MODEL_POINTS, SCENARIOS)
    print(f"{MODEL_POINTS:,} model points in {len(pool.terms):,} groups, {SCENARIOS} scenarios, 50 years")
    print(f"bare fund  {bare:.2e} cells a CPU second")
    print(f"kernel     {ours:.2e} cells a CPU second")
    print(f"ratio      {ours / bare:.2f} (target: at least 0.25)")


if __name__ == "__main__":
    main()
