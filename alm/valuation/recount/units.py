"""What unit-linked contracts should pay on the certainty-equivalent path, where every mix earns the forward rates."""

import numpy as np

from alm.arrays import Floats, cut
from alm.case.case import Case
from alm.fund.accounts import UNIT_LINKED_FIELDS
from alm.liabilities.products import Piece, by_segment
from alm.liabilities.unit_amounts import premium_years
from alm.scenarios.set import ScenarioSet

_ROWS_IN_CACHE = 8192
FIELDS = (
    *(f"unit_linked_{name}" for name in ("deaths", "lapses", "maturities", "fees", "expenses", "commissions")),
    *(
        "unit_linked_premiums",
        "unit_linked_loadings",
        "fund_charges",
        "death_floor_cost",
        "maturity_floor_cost",
        "unit_linked_mass_lapses",
    ),
)


def unit_totals(case: Case, piece: Piece) -> Floats:
    """On (year from 0, FIELDS and then the floors that are in force). Those of several pieces add up."""
    path, segments = case.scenarios.certainty_equivalent(), (own for _, own in by_segment(piece))
    few = (
        own._replace(points=own.points.iloc[rows.start : rows.stop])
        for own in segments
        for rows in cut(range(len(own.points)), _ROWS_IN_CACHE)
    )
    return np.sum([_of_a_segment(case, own, path) for own in few], axis=0)


def _of_a_segment(case: Case, piece: Piece, path: ScenarioSet) -> Floats:
    basis = piece.basis
    costs = case.settings.assumptions.by_segment()[basis.segment].expenses
    of, shock = (
        {name: column.to_numpy() for name, column in piece.points.select_dtypes("number").items()},
        basis.lapse_shock,
    )
    assert basis.mortality is not None
    lives, life = np.unique(2 * of["age"] + (piece.points["sex"] == "F").to_numpy(), return_inverse=True)
    deaths, table = basis.mortality.death_rates(lives % 2 == 1, lives // 2, basis.horizon), basis.lapses.rates
    value = of["reserve"] * piece.points["mix"].map(case.unit_values).to_numpy()
    totals = np.zeros((basis.horizon + 1, len(FIELDS) + 1))
    totals[1, -2:] = shock.mass * value.sum(), of["death_floor"].sum() + of["maturity_floor"].sum()
    value, heads, unshocked = value * (1 - shock.mass), np.full(len(value), 1 - shock.mass), 1.0
    given, years = np.array([of["death_floor"], of["maturity_floor"]]), premium_years(piece.points, basis)
    floors = given * heads
    for t in range(1, basis.horizon + 1):
        q, half = deaths[life, t - 1], path.zero_price[0, t - 1, 0] ** -0.5
        central = table[np.minimum(of["age"] + t, len(table)) - 1, np.minimum(of["seniority"] + t, table.shape[1]) - 1]
        lapse, ends = shock.rate(central), of["term"] == t
        stays = (1 - q) * (1 - lapse) * (1 - shock.rate(basis.partial_surrender_rate))
        grown = value * stays * half**2
        paid = of["premium"] * heads * (1 - q) * (1 - lapse) * (t <= years)
        net = paid * (1 - of["premium_loading"])
        closing, raised = (
            grown * (1 - of["fund_charge"]) * (1 - of["fee"]) + net * half,
            floors * stays + net * (given > 0),
        )
        cost = (
            costs.per_policy
            * (1 + costs.inflation) ** (t - 1)
            * path.inflation[0, t - 1] ** (costs.indexation == "prices")
        )
        on_reserve = costs.on_reserve * (1 + costs.on_reserve_inflation) ** (t - 1)
        totals[t, :-2] = (
            half * value @ q,
            half * value @ (1 - q - stays),
            closing @ ends,
            grown @ (of["rebate"] + (1 - of["fund_charge"]) * of["fee"]),
            cost * of["count"] @ basis.cost_heads(heads, unshocked) + on_reserve * value.sum(),
            basis.commission_multiplier * (value @ of["commission"] + paid @ of["premium_commission"]),
            paid.sum(),
            paid @ of["premium_loading"],
            grown @ (of["fund_charge"] - of["rebate"]),
            q @ np.maximum(floors[0] - half * value, 0),
            ends @ np.maximum(raised[1] - closing, 0),
        )
        value, floors, staying = closing * ~ends, raised * ~ends, (1 - q) * ~ends
        heads, unshocked = heads * staying * (1 - lapse), unshocked * staying * (1 - central)
    return totals


def unit_gap(units: Floats, totals: Floats, deflator: Floats) -> float:
    """`units` is on (fund, one scenario, year, UNIT_LINKED_FIELDS)."""
    paid = units.sum(axis=0)[0][:, [UNIT_LINKED_FIELDS.index(name) for name in FIELDS]]
    return float(np.abs((paid - totals[:, :-1]) * deflator[:, None]).max())
