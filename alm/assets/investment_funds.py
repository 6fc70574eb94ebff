"""Investment funds as the kernel takes them: one line each in the accounts, and a constant mix on the markets."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.assets.ladders import Ladders
from alm.assets.portfolio import CLASSES, Portfolio, remembered
from alm.curves.curve import Curve

FIRST_BOND = 2
"""Among the exposures, after equities and property."""


class InvestmentFunds(NamedTuple):
    """On (investment fund,)."""

    names: pd.Index
    market_value: Floats
    book_value: Floats
    pdd: Floats
    target: Floats  # its share of the assets before any shock
    distributing: Floats  # 1 if it pays its income out
    mix: Floats  # (investment fund, CLASSES)
    exposures: Floats  # (investment fund, equities | property | zero-coupon bonds by maturity from 1)


@remembered
def investment_funds(assets: Portfolio, curve: Curve, maturities: int) -> InvestmentFunds:
    """Cash, and flows within a year, earn the one-year rate. Flows beyond `maturities` count as that long."""
    own = assets.investment_funds
    names = pd.Index(np.unique(own["held_in"].to_numpy(str)))
    if names.empty:
        none = np.zeros(0)
        return InvestmentFunds(
            names, none, none, none, none, none, np.zeros((0, 4)), np.zeros((0, FIRST_BOND + maturities))
        )
    holder = {table: names.get_indexer(lines["held_in"]) for table, lines in assets.lines().items()}

    def total(table: str, column: str) -> Floats:
        return np.bincount(holder[table] + 1, assets.column(table, column), len(names) + 1)[1:].astype(float)

    mix, book = (np.transpose([total(table, value) for table in holder]) for value in ("market_value", "book_value"))
    exposures = np.zeros((len(names), FIRST_BOND + maturities))
    exposures[:, : FIRST_BOND + 1] = mix[:, [CLASSES.index(name) for name in ("equities", "property", "cash")]]
    if (held := holder["bonds"] >= 0).any():
        bonds = assets.terms().where(held).to_worst(curve)
        flows = Ladders.of(bonds, bonds.market_value, curve).equivalent_flows()
        year = np.arange(flows.shape[1])
        places = holder["bonds"][held, None], FIRST_BOND + year.clip(1, maturities) - 1
        np.add.at(exposures, places, flows * curve.price(year))
    value = mix.sum(axis=1)
    for shares, cash in ((mix, CLASSES.index("cash")), (exposures, FIRST_BOND)):
        shares /= np.where(value > 0, value, np.inf)[:, None]
        shares[value <= 0, cash] = 1
    pdd, target, paying = (total("investment_funds", column) for column in ("pdd", "target", "distributing"))
    return InvestmentFunds(names, value, book.sum(axis=1), pdd, target, np.sign(paying), mix, exposures)
