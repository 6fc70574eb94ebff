"""What a closing gives under IFRS 17."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Floats
from alm.case.carried import Carried, GroupCarried
from alm.case.case import Case
from alm.fund.projection import Projection
from alm.ifrs.accounts import Accounts
from alm.ifrs.closed_form import PATHS, closed_form
from alm.ifrs.groups import Group, OwnFlows
from alm.ifrs.ledger import Balance, margin_changes
from alm.ifrs.measurement import FundPath, measured
from alm.ifrs.opening import opening_balance
from alm.ifrs.statements import groups_dataset, imbalance, statements, statements_dataset
from alm.scenarios.set import ScenarioSet
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation, within_rounding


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
    own: Mapping[Group, OwnFlows],
    figures: Mapping[str, Estimate],
) -> IfrsClosing:
    """`units` and `own` are on the certainty-equivalent path, and `figures` has the risk adjustment."""
    path, groups = case.scenarios.certainty_equivalent(), list(own)
    funds = FundPath.of_each(projection, path, units)
    now, totals = measured(own, funds, path), {name: figures.get(f"fund.{name}.best_estimate") for name in funds}
    best_estimate = np.array([flows.best_estimate for flows in own.values()])
    for name, total in totals.items():
        here = np.array([group.fund == name for group in groups])
        best_estimate += here * now.of_fund * ((total or figures["best_estimate"]).value - best_estimate[here].sum())
    shares = np.abs(best_estimate) / (np.abs(best_estimate).sum() or 1)
    ra, tvog = shares * figures["risk_adjustment"].value, best_estimate - now.best_estimate[:, 0]
    accounts = Accounts(case, groups, funds, now, one_year_rates(path), tvog, ra)

    margins, coverage = accounts.margins(), accounts.coverage_units(now)
    at_transition = now.underlying[:, 0] - best_estimate - ra
    balance, sensitivity, period = opening_balance(
        case, list(map(str, groups)), at_transition, margins[:, 0], coverage.sum(axis=1), accounts.variable_fee
    )
    ledger = accounts.ledger(balance, case.settings.ifrs.tvog)
    lines, options = statements(accounts, ledger), _closed_form(projection, path, units)
    noise = (figures["best_estimate"] + figures["risk_adjustment"]) * -float(sensitivity @ shares)
    estimates = {
        "csm": Estimate(float(balance.csm.sum()), noise.errors if sensitivity.any() else None),
        "loss_component": Estimate(float(balance.loss_component.sum())),
        "underlying_items": Estimate(float(now.underlying[:, 0].sum())),
        "tvog_closed_form": Estimate(float(options["tvog"].sum())),
    }
    estimates["ifrs_equity"] = (
        figures["assets"] - figures["best_estimate"] - figures["risk_adjustment"] - estimates["csm"]
    )
    estimates["ifrs_equity"] -= case.settings.solvency.debt
    control = within_rounding("ifrs_statements", "worst balance sheet", imbalance(lines) / case.opening_assets)
    stores = {
        "statements": statements_dataset(lines),
        "groups": groups_dataset(accounts, ledger),
        "closed_form": options,
    }
    carried = _to_carry(accounts, balance, margins, coverage)
    return IfrsClosing(Valuation(estimates, [control]), accounts, balance, stores, carried, period)


def _closed_form(projection: Projection, path: ScenarioSet, units: Floats | None) -> xr.Dataset:
    funds, levels = projection.funds, projection.levels(path, units)
    source = next(iter(funds.values())).case.scenarios
    sample = source.block(0, min(source.count, PATHS))
    return closed_form(list(funds.values()), [levels[projection.pool.of_fund(name)] for name in funds], sample)


def _to_carry(accounts: Accounts, balance: Balance, margins: Floats, coverage: Floats) -> Carried:
    settings = accounts.case.settings
    gain = margin_changes(accounts.periods, accounts.variable_fee[:, None], settings.ifrs.tvog)[0]
    groups = {
        str(group): GroupCarried(
            csm=balance.csm[g],
            loss_component=balance.loss_component[g],
            margin=(margins[g, 0], margins[g, 1]),
            gain=gain[g, 0],
            coverage_units=coverage[g, 0],
        )
        for g, group in enumerate(accounts.groups)
    }
    rates = accounts.locked_in_rates.tolist()
    return Carried(
        valuation_date=settings.valuation_date, basis=settings.ifrs.basis, locked_in_rates=rates, groups=groups
    )
