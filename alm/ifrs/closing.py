"""What a closing gives under IFRS 17."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Floats
from alm.case.carried import Carried
from alm.case.case import Case
from alm.fund.projection import Projection
from alm.ifrs.accounts import Accounts
from alm.ifrs.carrying import carried_forward, to_carry
from alm.ifrs.closed_form import PATHS, closed_form
from alm.ifrs.discounting import locked_in_rates
from alm.ifrs.groups import Part, earlier_names, numbered, shares_by, totals
from alm.ifrs.ledger import Balance
from alm.ifrs.measurement import FundPath, Measured, measured
from alm.ifrs.opening import first_opening
from alm.ifrs.own_flows import END, OwnFlows, dated_deflators
from alm.ifrs.own_risk import Losses, OwnRisk, own_risk
from alm.ifrs.regrouping import Links
from alm.ifrs.statements import groups_dataset, imbalance, statements, statements_dataset
from alm.scenarios.set import ScenarioSet
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation, size_of, within_rounding


class IfrsClosing(NamedTuple):
    valuation: Valuation
    accounts: Accounts
    opening: Balance
    stores: dict[str, xr.Dataset]
    carried: Carried
    period: pd.DataFrame | None  # the roll-forward of the CSM since the previous closing


def one_year_rates(path: ScenarioSet) -> Floats:
    return 1 / path.zero_price[0, :-1, 0] - 1


def ifrs_closing(
    case: Case,
    projection: Projection,
    units: Floats | None,
    own: Mapping[Part, OwnFlows],
    losses: Losses,
    figures: Mapping[str, Estimate],
) -> IfrsClosing:
    """`units`, `own` and `losses` are on the certainty-equivalent path, and `figures` has the risk adjustment."""
    path, (groups, of_part) = case.scenarios.certainty_equivalent(), numbered([part.group for part in own])
    funds = FundPath.of_each(projection, path, units)
    each = measured(own, funds, path)
    now, tvog = each.summed(of_part), _tvog(own, each, path, figures)

    risk = own_risk(case, groups, losses, figures["life_charge"].value, now.exposed)
    sizes = np.abs(now.best_estimate[:, 0])
    shares = shares_by(risk.charges, sizes)
    ra, at_risk = shares * figures["risk_adjustment"].value, _at_risk(case, risk, now, path)
    earlier = dict(zip(of_part, earlier_names(case, list(own)), strict=True))
    locked = locked_in_rates(
        case, list(map(str, groups)), [earlier[g] for g in range(len(groups))], case.settings.horizon
    )
    ceded = figures.get("reinsurance_recoverables", Estimate(0.0)) - figures.get("reinsurance_deposits", 0.0)
    rates, opening_tvog = one_year_rates(path), totals(tvog, of_part)
    accounts = Accounts(case, groups, funds, now, rates, opening_tvog, ra, at_risk, locked, ceded.value)

    links = Links.of(accounts, list(own), each, tvog)
    opening = carried_forward(case.carried, accounts, links) if case.carried else first_opening(accounts, links)
    balance, sensitivity, period = opening
    ledger = accounts.ledger(balance, case.settings.ifrs.tvog)
    lines, options = statements(accounts, ledger), _closed_form(projection, path, units)
    noise = figures["best_estimate"] * -float(sensitivity @ shares_by(sizes))
    noise -= figures["risk_adjustment"] * float(sensitivity @ shares)
    estimates = {
        "csm": Estimate(float(balance.csm.sum()), noise.errors if sensitivity.any() else None),
        "loss_component": Estimate(float(balance.loss_component.sum())),
        "underlying_items": Estimate(float(now.underlying[:, 0].sum())),
        "tvog_closed_form": Estimate(float(options["tvog"].sum())),
    }
    estimates["ifrs_equity"] = (
        figures["assets"] - figures["best_estimate"] - figures["risk_adjustment"] - estimates["csm"]
    )
    estimates["ifrs_equity"] += ceded - case.settings.solvency.debt
    control = within_rounding("ifrs_statements", "worst balance sheet", imbalance(lines) / size_of(figures))
    stores = {
        "statements": statements_dataset(lines),
        "groups": groups_dataset(accounts, ledger, risk.charges),
        "closed_form": options,
    }
    return IfrsClosing(Valuation(estimates, [control]), accounts, balance, stores, to_carry(accounts, balance), period)


def _tvog(own: Mapping[Part, OwnFlows], each: Measured, path: ScenarioSet, figures: Mapping[str, Estimate]) -> Floats:
    """On (part,): that of its own flows, and its share of the rest of its fund's."""
    at = dated_deflators(path)
    tvog = np.array([flows.best_estimate - (flows.dated * at).sum() for flows in own.values()])
    for name in dict.fromkeys(part.group.fund for part in own):
        here = np.array([part.group.fund == name for part in own])
        whole = figures.get(f"fund.{name}.best_estimate", figures["best_estimate"]).value
        tvog += here * each.of_fund * (whole - (each.best_estimate[:, 0] + tvog)[here].sum())
    return tvog


def _at_risk(case: Case, risk: OwnRisk, now: Measured, path: ScenarioSet) -> Floats:
    """The flows of each group's own charge; or all its flows, if the risk adjustment does not rest on that charge."""
    charged = np.zeros_like(now.dated)
    charged[:, END] = risk.by_year / dated_deflators(path)[END]
    follows = risk.by_year.any(axis=1, keepdims=True) & (case.settings.ifrs.risk_adjustment.method != "share")
    return np.abs(np.where(np.expand_dims(follows, 2), charged, now.dated))


def _closed_form(projection: Projection, path: ScenarioSet, units: Floats | None) -> xr.Dataset:
    funds, levels = projection.funds, projection.levels(path, units)
    source = next(iter(funds.values())).case.scenarios
    sample = source.block(0, min(source.count, PATHS))
    return closed_form(list(funds.values()), [levels[projection.pool.of_fund(name)] for name in funds], sample)
