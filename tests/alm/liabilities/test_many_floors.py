"""The floors of a large block, which are summed in batches and runs, against every pair of row and scenario."""

import numpy as np
from pytest import approx

from alm.fund.accounts import UNIT_LINKED_FIELDS
from alm.fund.units import unit_flows, unit_market, unit_values
from alm.valuation.supplier import case_pieces
from tests.support.cases import small_case

ROWS, PATHS, Q = 1300, 16, 0.05


def test_floors_of_many_rows_are_those_of_each_pair(tmp_path):
    random = np.random.default_rng(0)
    reserve, fee = random.uniform(1, 100, ROWS), random.choice([0, 0.01], ROWS)
    on_death, at_term = reserve * random.uniform(0.2, 2.5, (2, ROWS)) * (random.random((2, ROWS)) < 0.8)
    term = random.integers(1, 9, ROWS)
    columns = {"reserve": reserve, "fee": fee, "death_floor": on_death, "maturity_floor": at_term, "term": term}
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    given = {"scenarios.count": PATHS, "scenarios.equity.volatility": 0.2}
    case = small_case(tmp_path, {"unit_linked": rows}, given, rate=0.0, death_rate=Q)
    scenarios, [piece] = case.scenarios.block(0, PATHS), case_pieces(case)

    year, index = np.arange(1, 11), scenarios.equity[:, None]  # (scenario, row, year)
    opening, alive = reserve[:, None] * (1 - fee[:, None]) ** (year - 1), (1 - Q) ** (year - 1)
    puts = (np.maximum(on_death[:, None] - opening * level, 0) for level in (index[..., :-1], index[..., 1:]))
    deaths = sum(puts) / 2 * alive * Q * (year <= term[:, None])
    closing = opening * (1 - fee[:, None]) * index[..., 1:]
    maturities = np.maximum(at_term[:, None] - closing, 0) * alive * (1 - Q) * (year == term[:, None])

    market, weights = unit_market(case, [scenarios]), np.full(PATHS, 1 / PATHS)
    flows = unit_flows(case, piece, market)[0, :, 1:]
    for name, expected in (("death_floor_cost", deaths), ("maturity_floor_cost", maturities)):
        assert flows[..., UNIT_LINKED_FIELDS.index(name)] == approx(expected.sum(axis=1), rel=1e-10, abs=1e-8)
    bare = piece._replace(points=piece.points.assign(death_floor=0.0, maturity_floor=0.0))
    found = unit_values(case, piece, market, weights) - unit_values(case, bare, market, weights)
    assert found == approx((deaths + maturities).sum(axis=2).mean(axis=0), rel=1e-10, abs=1e-10)
