"""The products, by the name of their table in a case."""

from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from alm.liabilities.annuities import annuity_policies
from alm.liabilities.basis import Basis
from alm.liabilities.pooling import Policies, Pool
from alm.liabilities.savings import savings_policies

PRODUCTS: dict[str, Callable[[pd.DataFrame, Basis], Policies]] = {
    "savings": savings_policies,
    "annuities": annuity_policies,
}


def blocks(model_points: Mapping[str, pd.DataFrame], rows: int) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each product's model points, `rows` at a time."""
    for product, points in model_points.items():
        for start in range(0, len(points), rows):
            yield product, points.iloc[start : start + rows]


def pool_block(product: str, points: pd.DataFrame, basis: Basis) -> Pool:
    return Pool.of(PRODUCTS[product](points, basis))
