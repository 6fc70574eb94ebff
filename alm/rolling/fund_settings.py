"""A fund's settings a year on: its reserves, and what its rules carry from year to year."""

from typing import Any

import numpy as np

from alm.arrays import Floats
from alm.assets.portfolio import CLASSES
from alm.case.case import Case
from alm.case.own_rules import Past
from alm.fund.investment import allocations
from alm.fund.projection import FundProjection
from alm.fund.showing import AT_TARGET
from alm.settings.fund import Allocation
from alm.settings.rates import MovingAverage, ReferenceRate


def settings_a_year_on(fund: FundProjection, state: Floats) -> dict[str, Any]:
    rules, balance = fund.case.settings.fund, fund.balances(state)
    invested = dict(zip(CLASSES[:-1], allocations(fund.case)[1].tolist(), strict=False))
    carried = {"debit": float(balance["debit"]), "used": bool(balance["has_served_at_a_loss"])}
    carried["recover_debit"] = fund.rules.crediting.recovers_debit
    return {
        "ppe": tuple(fund.field(state, "ppe").tolist()),
        "capitalisation_reserve": float(balance["capitalisation_reserve"]),
        "legal_debit": float(balance["legal_debit"]),
        "pre": rules.pre and rules.pre.model_copy(update={"opening": float(balance["pre"])}),
        "tax_losses": rules.tax_losses
        and rules.tax_losses.model_copy(update={"opening": float(balance["tax_losses"])}),
        "crediting": rules.crediting.model_copy(
            update={k: v for k, v in carried.items() if hasattr(rules.crediting, k)}
        ),
        "allocation": Allocation(**invested, cash=max(1 - sum(invested.values()), 0.0)),
        "allocation_from_year": {year - 1: given for year, given in rules.allocation_from_year.items() if year > 1},
        "target_rate": with_today_in_history(rules.target_rate, fund.case),
    }


def past_a_year_on(fund: FundProjection, state: Floats) -> Past:
    """What the user's own rules have been shown so far, and their memory."""
    case, today = fund.case, fund.case.curve.forward_prices(0, fund.case.scenarios.maturities)
    assert case.own_rules
    before, shown = case.own_rules.past.get(case.own_rules.fund), fund.field(state, "shown")
    return Past(
        shown[: fund.rules.own.elapsed + 2].copy(),
        np.vstack([before.zero_price, today]) if before else today,
        shown[AT_TARGET].copy(),
    )


def with_today_in_history(rule: ReferenceRate | None, case: Case) -> ReferenceRate | None:
    if not isinstance(rule, MovingAverage):
        return rule
    today = float(case.curve.rate(rule.maturity))
    return rule.model_copy(update={"history": (*rule.history, today)})
