"""A fund that holds only cash against its reserves, and so earns the forward rates."""

from dataclasses import replace
from typing import Any

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.fund.opening import ceded_balances
from alm.fund.projection import FundProjection
from alm.liabilities.pooling import Pool
from alm.settings.fund import Allocation

_NOTHING_STORED = {"ppe": (), "capitalisation_reserve": 0.0, "legal_debit": 0.0, "pre": None, "tax_losses": None}
_ALL_CASH = {"allocation": Allocation(cash=1.0), "allocation_from_year": {}}


def in_cash(fund: Case, pool: Pool, **rules: object) -> FundProjection:
    """With no own funds and no stored profits. `rules` replace those of the fund."""
    fund = with_setting(fund, "fund", fund.settings.fund.model_copy(update=_NOTHING_STORED | _ALL_CASH | rules))
    if own := fund.own_rules:
        own = own.without_discretion().without("target_rate") if "target_rate" in rules else own
        fund = replace(fund, own_rules=own.without("allocation"))
    ceded, lines = ceded_balances(fund, pool), fund.assets.tables()
    none: dict[str, Any] = {name: table[:0] for name, table in lines.items()}
    cash = float(pool.opening_reserve.sum()) - ceded["ceded_reserve"] + ceded["deposit"]
    return FundProjection.prepare(replace(fund, assets=replace(fund.assets, cash=cash, **none)), pool)
