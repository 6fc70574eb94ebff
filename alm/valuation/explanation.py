"""Where one policy's best estimate comes from."""

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.accounts import FLOWS, UNIT_LINKED_FIELDS
from alm.fund.projection import Projection
from alm.fund.units import unit_flows, unit_market
from alm.liabilities.pooling import SLOTS
from alm.liabilities.products import UNIT_LINKED, Piece, pool_pieces
from alm.valuation.central import markets
from alm.valuation.present_values import deflators
from alm.valuation.supplier import Supplier, case_pieces

_COLUMNS = {
    "deaths": ("dying", "rider"),
    "while_in_force": ("reserve",),
    "at_term": ("maturing", "converted"),
    "annuities": ("advance", "payment"),
    "premiums": ("premium",),
    "expenses": ("opening_reserve", "opening_policies"),
}
"""`while_in_force` is surrenders and levies less premiums, and the reserve at the horizon. `at_term` also has those of
the policy's last year."""


def explained(case: Case, rows: Piece, weights: Floats, supplier: Supplier) -> pd.DataFrame:
    """The present values of those rows' flows, by year from 1 and by kind. `weights` are the run's, by scenario."""
    projection, horizon = Projection.prepare(case, supplier.pool(case)), case.settings.horizon
    total = pd.DataFrame(index=pd.RangeIndex(horizon + 1, name="year"))
    pool = pool_pieces([rows], horizon)
    for block, scenarios, units in markets(case, case_pieces(case), supplier):
        if rows.product == UNIT_LINKED:
            flows, at = unit_flows(case, rows, unit_market(case, [scenarios])).sum(axis=0), deflators(scenarios)
            columns = {
                name.removeprefix("unit_linked_"): weights[block] @ (flows[..., position] * at[FLOWS[name].timing])
                for position, name in enumerate(UNIT_LINKED_FIELDS)
                if name in FLOWS
            }
        else:
            factors = projection.factors(scenarios, weights[block], units)[0][:, projection.pool.positions(pool.terms)]
            by_slot = dict(zip(SLOTS, np.einsum("vgt,vgt->vt", factors, pool.slots()), strict=True))
            columns = {name: sum(by_slot[slot] for slot in slots) for name, slots in _COLUMNS.items()}
        total = total.add(pd.DataFrame(columns, total.index), fill_value=0)[list(columns)]
    total = total.loc[1:, total.any()]
    return total.assign(total=total.sum(axis=1)).loc[: total.any(axis=1)[::-1].idxmax()]
