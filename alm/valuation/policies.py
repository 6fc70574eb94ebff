"""Each policy's own best estimate, and the best estimate split by any of their columns."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.compiled import entry
from alm.controls import Control
from alm.fund.projection import Projection
from alm.fund.units import unit_values
from alm.liabilities.pooling import VECTORS, Pool, by_vector
from alm.liabilities.products import POOLED, Piece
from alm.liabilities.unit_linked import UnitMarket
from alm.scenarios.set import ScenarioSet
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Projected, Valuation, within_rounding
from alm.valuation.present_values import deflators

UNALLOCATED = "unallocated"


class Factors(NamedTuple):
    """A weighted sum over scenarios. Those of several blocks add up."""

    of_vectors: Floats  # (vector, group, year) what one euro of each pooled vector is worth
    unallocated: float  # investment expenses, and the PPE and gains paid at the end: they belong to no policy

    @classmethod
    def of(cls, projection: Projection, scenarios: ScenarioSet, weights: Floats, units: Floats | None) -> "Factors":
        factors, accounts = projection.factors(scenarios, weights, units)
        at, final = deflators(scenarios), accounts[:, -1]
        flows = accounts["investment_expenses"] * at["mid_year"] + accounts["terminal_payout"] * at["end"]
        reserves = (final["savings_reserve"] + final["annuity_reserve"]) * at["end"][:, -1]
        return cls(by_vector(factors), float(weights @ (flows.sum(axis=1) - reserves)))

    @staticmethod
    def total(parts: Iterable["Factors"]) -> "Factors":
        return reduce(lambda a, b: Factors(a.of_vectors + b.of_vectors, a.unallocated + b.unallocated), parts)


class PolicyValuer(NamedTuple):
    """Values any model points on the central run's factors."""

    case: Case
    pool: Pool
    factors: Floats
    unit_markets: Sequence[tuple[UnitMarket, Floats]]  # each tile of scenarios with its weights

    def __call__(self, piece: Piece) -> Floats:
        """On (row,)."""
        values = np.zeros(len(piece.points))
        if piece.product not in POOLED:
            return sum((unit_values(self.case, piece, *tile) for tile in self.unit_markets), values)
        for layer in POOLED[piece.product](piece.points, piece.basis):
            terms, group = layer.groups
            group = self.pool.positions(terms)[group]
            for part in layer.parts:
                if part.size.any():
                    dots, factors = np.empty(len(group)), self.factors[list(VECTORS).index(part.vector)]
                    _row_dots(np.array(part.unit, order="C"), np.array(layer.profile), np.array(factors), group, dots)
                    values[layer.rows] += part.size * dots
        return values


@entry
def _row_dots(unit: Floats, profile: Ints, factors: Floats, group: Ints, out: Floats) -> None:
    for policy in range(len(out)):
        total = 0.0
        for year in range(unit.shape[1]):
            total += unit[profile[policy], year] * factors[group[policy], year]
        out[policy] = total


def policy_table(case: Case, piece: Piece, values: Floats) -> pd.DataFrame:
    """One row a model point, with the same columns for every product."""
    points, columns = piece.points, dict.fromkeys(("id", "fund", *case.settings.outputs.group_by))
    text = {
        name: points[name].astype("str").fillna("").array if name in points else ""
        for name in columns
        if name != "product"
    }
    return pd.DataFrame({"product": piece.product, **text, "best_estimate": values})


def split(case: Case, policies: pd.DataFrame) -> pd.Series:
    """The best estimate of these policies on (column, value). Those of several blocks add up."""
    columns = dict.fromkeys(("product", *case.settings.outputs.group_by))
    return pd.concat(
        {name: policies.groupby(name)["best_estimate"].sum(skipna=False) for name in columns}, names=["column", "value"]
    )


def breakdown(splits: Sequence[pd.Series], unallocated: float) -> pd.Series:
    """The whole best estimate on (column, value): for each column, its values and the unallocated part add up to it."""
    if not splits:
        return pd.Series({("product", UNALLOCATED): unallocated})
    total = pd.concat(splits).groupby(level=["column", "value"]).sum(skipna=False)
    parts = {
        name: pd.concat([total[name], pd.Series({UNALLOCATED: unallocated})]) for name in total.index.unique("column")
    }
    return pd.concat(parts, names=["column", "value"]).rename("best_estimate")


def allocation_figures(parts: pd.Series, central: dict[str, Estimate]) -> Valuation:
    """The best estimate by product out of a `breakdown`, and the check that the policies add up to the total."""
    products = parts["product"]
    figures = {"by_product": Estimate(products.sum())} | {f"by_product.{n}": Estimate(v) for n, v in products.items()}
    gap = abs(products.sum(skipna=False) - central["best_estimate"].value) / central["assets"].value
    return Valuation(figures, [within_rounding("policies", "the sum over policies is", gap)])


def pooled_policies_control(central: Projected, projection: Projection, units: Floats | None) -> Control:
    """The same check where no policy is valued: on the certainty-equivalent path, from the pooled vectors."""
    case, path = central.case, central.certainty_equivalent
    factors = Factors.of(projection, case.scenarios.certainty_equivalent(), np.ones(1), units)
    vectors = np.array([projection.pool.vectors[name] for name in VECTORS])
    total = (factors.of_vectors * vectors).sum() + factors.unallocated + path["pv_unit_linked"][0]
    gap = abs(total - path["best_estimate"][0]) / case.opening_assets
    return within_rounding("policies", "on the central path, the sum over policies is", gap)
