"""Each policy's own best estimate, and the best estimate split by any of their columns."""

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from operator import add
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.compiled import entry
from alm.controls import Control
from alm.fund.projection import Projection
from alm.liabilities.pooling import VECTORS, Layer, Pool, by_vector
from alm.liabilities.products import Piece, column_of
from alm.liabilities.vectors import Vectors
from alm.scenarios.set import ScenarioSet
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Projected, Valuation, size_of, within_rounding
from alm.valuation.present_values import deflators

UNALLOCATED = "unallocated"


class Factors(NamedTuple):
    """A weighted sum over scenarios. Those of several blocks add up."""

    of_vectors: Vectors  # what one euro of each pooled vector is worth
    of_later: Floats  # (group on a schedule, vector, years from the horizon)
    unallocated: float  # investment expenses, and the PPE and gains paid at the end: they belong to no policy

    @classmethod
    def of(cls, projection: Projection, scenarios: ScenarioSet, weights: Floats, units: Floats | None) -> "Factors":
        (factors, accounts), pool = projection.factors(scenarios, weights, units), projection.pool
        at, of_later = (
            deflators(scenarios),
            factors["later"][~pool.is_account, -1, None, None] * projection.later_factors,
        )
        flows = accounts["investment_expenses"] * at["mid_year"] + accounts["terminal_payout"] * at["end"]
        savings = accounts["savings_reserve"][:, -1] * at["end"][:, -1]
        unallocated = weights @ (flows.sum(axis=1) - savings) - np.vdot(of_later, pool.later)
        return cls(by_vector(factors), of_later, float(unallocated))

    def of_groups(self, pool: Pool, groups: Ints, times: Floats | float = 1.0) -> "Factors":
        """Of some groups of its pool."""
        later = self.of_later[pool.later_positions(groups[~pool.is_account[groups]])]
        return Factors(self.of_vectors.each(len(groups), lambda factors: times * factors[groups]), times * later, 0.0)

    @staticmethod
    def total(parts: Iterable["Factors"]) -> "Factors":
        return reduce(lambda a, b: Factors(*map(add, a, b)), parts)


def layer_values(layers: Iterable[Layer], rows: int, pool: Pool, *factors: Factors) -> Floats:
    """The best estimate of each row on each of `factors`, on (factors, row)."""
    values, horizon = np.zeros((len(factors), rows)), pool.vectors["reserve"].shape[1] - 1
    for layer in layers:
        terms, group = layer.groups
        group = pool.positions(terms)[group]
        for part in (
            part
            for part in layer.parts
            if part.size.any() and (not layer.is_account or part.vector in factors[0].of_vectors.held)
        ):
            vector = list(VECTORS).index(part.vector)
            for total, each in zip(values, factors, strict=True):
                dots = _dots(part.unit[:, : horizon + 1], layer.profile, each.of_vectors[part.vector], group)
                if not layer.is_account:
                    later = each.of_later[:, vector]
                    dots += _dots(part.unit[:, horizon:], layer.profile, later, pool.later_positions(group))
                total[layer.rows] += part.size * dots
    return values


def _dots(unit: Floats, profile: Ints, factors: Floats, group: Ints) -> Floats:
    dots, plain = np.empty(len(group)), partial(np.require, requirements=["C", "W"])
    _row_dots(plain(unit), plain(profile), plain(factors), plain(group), dots)
    return dots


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
        name: "" if (cells := column_of(points, name)) is None else cells.astype("str").fillna("").array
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
    gap = abs(products.sum(skipna=False) - central["best_estimate"].value) / size_of(central)
    return Valuation(figures, [within_rounding("policies", "the sum over policies is", gap)])


def pooled_policies_control(central: Projected, projection: Projection, units: Floats | None) -> Control:
    """The same check where no policy is valued: on the certainty-equivalent path, from the pooled vectors."""
    case, path = central.case, central.certainty_equivalent
    factors = Factors.of(projection, case.scenarios.certainty_equivalent(), np.ones(1), units)
    vectors = projection.pool.vectors.held.items()
    pooled = sum(np.vdot(factors.of_vectors[name], vector) for name, vector in vectors) + np.vdot(
        factors.of_later, projection.pool.later
    )
    total = pooled + factors.unallocated + path["pv_unit_linked"][0]
    gap = abs(total - path["best_estimate"][0]) / central.size
    return within_rounding("policies", "on the central path, the sum over policies is", gap)
