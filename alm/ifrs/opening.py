"""The CSM at the valuation date: given, carried from the previous closing, or set as at transition."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats
from alm.case.carried import Carried, GroupCarried, years_between
from alm.case.case import Case
from alm.ifrs.ledger import Balance, Period, absorbed, close_period

_NEW = GroupCarried(csm=0, loss_component=0, margin=(0, 0), gain=0, coverage_units=0)


class Opening(NamedTuple):
    balance: Balance
    sensitivity: Floats  # (group,) of the CSM to the group's margin
    period: pd.DataFrame | None  # the roll-forward since the previous closing, one row a group


def opening_balance(
    case: Case, names: list[str], at_transition: Floats, margins: Floats, units: Floats, variable_fee: Bools
) -> Opening:
    """`at_transition` and `margins` are on (group,), and `units` is the sum of each group's future coverage units."""
    given, nil = case.settings.ifrs.opening_csm, np.zeros(len(names))
    if case.carried:
        return _carried(case, case.carried, names, margins, units, variable_fee)
    balance = absorbed(Balance(nil, nil), at_transition)
    if given is None:
        return Opening(balance, np.where(at_transition > 0, 1.0, 0.0), None)
    if isinstance(given, dict):
        return Opening(absorbed(Balance(nil, nil), np.array([given.get(name, 0.0) for name in names])), nil, None)
    weights = next(w for w in (balance.csm, units, nil + 1) if w.any())
    csm = given * weights / weights.sum()
    return Opening(Balance(csm, balance.loss_component * (csm == 0)), nil, None)


def _carried(
    case: Case, previous: Carried, names: list[str], margins: Floats, units: Floats, variable_fee: Bools
) -> Opening:
    """The period takes its share of the year that was expected, and all by which the margin differs from that.

    A group that has ended releases all that it has left.
    """
    f = years_between(previous.valuation_date, case.settings.valuation_date)
    every = [*dict.fromkeys([*names, *previous.groups])]
    ended = 0, len(every) - len(names)
    margins, units, variable_fee = np.pad(margins, ended), np.pad(units, ended), np.pad(variable_fee, ended)
    was = pd.DataFrame([previous.groups.get(name, _NEW).model_dump() for name in every], every)
    expected = np.array(was["margin"].tolist()) @ [1 - f, f]
    served = f * was["coverage_units"].to_numpy()
    period = Period(
        release_share=np.divide(served, served + units, out=np.ones(len(every)), where=served + units > 0),
        future_service=expected - margins - f * was["gain"].to_numpy(),
        locked_in_rate=(1 + previous.locked_in_rates[0]) ** f - 1,
    )
    lines = close_period(Balance(was["csm"].to_numpy(), was["loss_component"].to_numpy()), period, variable_fee, None)
    shown = {name: amounts for name, amounts in lines.items() if name.startswith(("csm", "loss"))}
    table = pd.DataFrame({"opening_csm": was["csm"], "opening_loss_component": was["loss_component"]} | shown)
    now = slice(len(names))
    sensitivity = (lines["csm"] > 0) * (1 - period.release_share)
    return Opening(
        Balance(lines["csm"][now], lines["loss_component"][now]), sensitivity[now], table.rename_axis("group")
    )
