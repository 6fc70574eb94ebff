"""A first CSM: given, set by one of the approaches to transition, or estimated."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.ifrs.accounts import Accounts
from alm.ifrs.groups import shares_by
from alm.ifrs.ledger import Balance, absorbed
from alm.ifrs.regrouping import Links
from alm.settings.ifrs import Transition

_NIL = Balance(0.0, 0.0)


class Opening(NamedTuple):
    balance: Balance
    sensitivity: Floats  # (group,) of the CSM to the group's margin
    period: pd.DataFrame | None = None  # the roll-forward since the previous closing, one row a group


def at_transition(given: Transition, underlying: float, fulfilment: float, units: float) -> tuple[float, float]:
    """The CSM, negative for a loss component, and what a fall of one euro in the fulfilment cash flows adds to it.

    Fair value approach (C20): fair value - fulfilment cash flows.
    Modified retrospective approach (C17): (underlying items - fulfilment cash flows + past charges - past costs - risk
    released) x the share of the coverage units that is still to come, and never a loss component.
    """
    if given.fair_value is not None:
        return given.fair_value - fulfilment, 1.0
    assert given.past_coverage_units is not None
    whole = underlying - fulfilment + given.past_charges - given.past_costs - given.past_risk_release
    to_come = units / (units + given.past_coverage_units) if units else 0.0
    return max(whole, 0) * to_come, to_come


def first_opening(accounts: Accounts, links: Links) -> Opening:
    """A group of which the case says nothing takes its surplus as an estimate."""
    settings, units = accounts.case.settings.ifrs, accounts.coverage_units(accounts.now).sum(axis=1)
    given, net, slope = settings.opening_csm, accounts.surplus, np.ones(len(units))
    if isinstance(given, dict):
        names = list(dict.fromkeys(links.names))
        balance = links.passed_on(names, absorbed(_NIL, np.array([given.get(name, 0.0) for name in names])))
        net, slope = balance.csm - balance.loss_component, 0 * slope
    elif given is not None:
        csm = given * shares_by(net, units)
        return Opening(Balance(csm, absorbed(_NIL, net).loss_component * (csm == 0)), 0 * slope)
    underlying, fulfilment = accounts.now.underlying[:, 0], accounts.fulfilment_cash_flows
    for g, group in enumerate(accounts.groups):
        if approach := settings.transition.get(str(group)):
            net[g], slope[g] = at_transition(approach, underlying[g], fulfilment[g], units[g])
    return Opening(absorbed(_NIL, net), slope * (net > 0))
