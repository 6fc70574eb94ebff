"""One period in the accounts of groups of contracts. Every amount is on (group,), or one number for all."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from alm.arrays import Floats, Label, still_to_come
from alm.settings.ifrs import TvogTreatment

Amounts = Any


@dataclass(frozen=True)
class Period:
    """What happened. A change is a rise of the liability, and a release its expected fall after interest."""

    release_share: Amounts  # this period's coverage units over those of this and all later periods
    interest: Amounts = 0.0  # unwinding of the best estimate without its TVOG
    financial_change: Amounts = 0.0  # of that best estimate, from markets
    future_service: Amounts = 0.0  # of it and of the risk adjustment, from other estimates
    ra_interest: Amounts = 0.0
    ra_release: Amounts = 0.0
    tvog_release: Amounts = 0.0  # along the path expected at the opening
    tvog_change: Amounts = 0.0  # of the gap to that path
    service_costs: Amounts = 0.0  # claims and expenses, without what is a deposit
    locked_in_rate: Amounts = 0.0
    underlying_return: Amounts = 0.0  # at fair value
    finance_in_oci: Amounts = 0.0  # the part of the finance expense that the OCI option keeps out of the result


class Balance(NamedTuple):
    """One of the two is zero."""

    csm: Amounts
    loss_component: Amounts


LINES = {
    "csm_accretion": Label("CSM: interest at the locked-in rate"),
    "csm_adjustment": Label("CSM: variable fee and changes that relate to future service"),
    "csm_release": Label("CSM: released to revenue"),
    "csm": Label("Contractual service margin"),
    "loss_recognised": Label("Loss component: losses, or their reversal when negative"),
    "loss_allocated": Label("Loss component: run off"),
    "loss_component": Label("Loss component"),
    "insurance_revenue": Label("Insurance revenue"),
    "service_expense": Label("Insurance service expense"),
    "finance_expense": Label("Insurance finance expense in the result"),
    "liability_oci": Label("Other comprehensive income from the liabilities"),
}


def absorbed(balance: Balance, gain: Amounts) -> Balance:
    """A loss uses up the CSM before it is booked; a gain reverses the loss component before it builds a CSM."""
    net = balance.csm - balance.loss_component + gain
    return Balance(np.maximum(net, 0), np.maximum(-net, 0))


def margin_changes(
    period: Period, variable_fee: Amounts, tvog: TvogTreatment | None
) -> tuple[Amounts, Amounts, Amounts]:
    """The gain that goes to the CSM, the finance expense in the result before any accretion, and the OCI."""
    p = period
    unwinding, tvog_rise = p.interest + p.financial_change + p.ra_interest, p.tvog_change - p.tvog_release
    to_csm = variable_fee if tvog is None else tvog == "csm"
    tvog_in_oci = p.tvog_change * (tvog == "oci")
    gain = np.where(variable_fee, p.underlying_return - unwinding, 0.0) - p.future_service - tvog_rise * to_csm
    finance = np.where(variable_fee, p.underlying_return, unwinding) + tvog_rise * np.logical_not(to_csm)
    return gain, finance - tvog_in_oci - p.finance_in_oci, -tvog_in_oci - p.finance_in_oci


def close_period(
    opening: Balance, period: Period, variable_fee: Amounts, tvog: TvogTreatment | None
) -> dict[str, Amounts]:
    """Each of LINES. The CSM accretes, absorbs, and only then is released. Expenses are positive.

    The loss component runs off like the CSM. What the period's claims and expenses cannot take falls on the deposits.
    """
    gain, finance, oci = margin_changes(period, variable_fee, tvog)
    accretion = np.where(variable_fee, 0.0, opening.csm * period.locked_in_rate)
    csm, loss = absorbed(opening._replace(csm=opening.csm + accretion), gain)
    release = csm * period.release_share
    allocated = loss * period.release_share
    recognised = loss - opening.loss_component
    against_revenue = np.clip(allocated, 0, np.maximum(period.service_costs + period.ra_release, 0))
    return {
        "csm_accretion": accretion,
        "csm_adjustment": csm - opening.csm - accretion,
        "csm_release": release,
        "csm": csm - release,
        "loss_recognised": recognised,
        "loss_allocated": allocated,
        "loss_component": loss - allocated,
        "insurance_revenue": period.service_costs + period.ra_release + release - against_revenue,
        "service_expense": period.service_costs - against_revenue + recognised,
        "finance_expense": finance + accretion,
        "liability_oci": oci,
    }


def run_ledger(opening: Balance, years: Period, variable_fee: Amounts, tvog: TvogTreatment | None) -> dict[str, Floats]:
    """`years` is on (group, year from 1), and the lines on (group, year from 0)."""
    groups, count = np.shape(years.release_share)
    given = {field.name: np.broadcast_to(getattr(years, field.name), (groups, count)) for field in fields(Period)}
    lines = {name: np.zeros((groups, count + 1)) for name in LINES}
    lines["csm"][:, 0], lines["loss_component"][:, 0] = opening
    for t in range(count):
        balance = Balance(lines["csm"][:, t], lines["loss_component"][:, t])
        period = Period(**{name: amounts[:, t] for name, amounts in given.items()})
        for name, amounts in close_period(balance, period, variable_fee, tvog).items():
            lines[name][:, t + 1] = amounts
    return lines


def release_shares(units: Floats) -> Floats:
    """From coverage units on (group, year from 1). With none left, all is released."""
    units = np.maximum(units, 0)
    left = still_to_come(units)
    return np.divide(units, left, out=np.ones_like(left), where=left > 0)
