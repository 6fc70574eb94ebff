"""Projected IFRS statements, and the roll-forward of each group."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.fund.accounts import CEDED
from alm.ifrs.accounts import Accounts
from alm.ifrs.ledger import LINES as LEDGER

LINES = {
    "assets": Label("Balance sheet: investments, cash and units, at fair value"),
    "reinsurance": Label("Balance sheet: of those assets, the reinsurance held less its deposits"),
    "best_estimate": Label("Balance sheet: best estimate, without its TVOG"),
    "tvog": Label("Balance sheet: time value of options and guarantees"),
    "risk_adjustment": Label("Balance sheet: risk adjustment"),
    "csm": Label("Balance sheet: contractual service margin"),
    "debt": Label("Balance sheet: debt and other liabilities"),
    "retained_earnings": Label("Balance sheet: capital and retained earnings"),
    "oci_reserve": Label("Balance sheet: accumulated other comprehensive income"),
    "total_liabilities": Label("Balance sheet: total liabilities and equity"),
    "insurance_revenue": Label("Income statement: insurance revenue"),
    "service_expense": Label("Income statement: insurance service expense"),
    "service_result": Label("Income statement: insurance service result"),
    "investment_result": Label("Income statement: investment result"),
    "finance_expense": Label("Income statement: insurance finance expense"),
    "finance_result": Label("Income statement: net finance result"),
    "reinsurance_result": Label("Income statement: result of the reinsurance held"),
    "result_before_tax": Label("Income statement: result before tax"),
    "tax": Label("Income statement: current tax"),
    "net_result": Label("Income statement: net result"),
    "asset_oci": Label("Comprehensive income: from the assets"),
    "liability_oci": Label("Comprehensive income: from the liabilities"),
    "comprehensive_income": Label("Comprehensive income: total"),
    "dividends": Label("Paid to shareholders, or by them when negative"),
}
ROLL_FORWARD = {
    "best_estimate_interest": Label("Best estimate: unwinding"),
    "best_estimate_outflows": Label("Best estimate: net outflows"),
    "best_estimate": Label("Best estimate, without its TVOG"),
    "tvog_release": Label("TVOG: run off"),
    "tvog": Label("Time value of options and guarantees"),
    "ra_interest": Label("Risk adjustment: unwinding"),
    "ra_release": Label("Risk adjustment: released to revenue"),
    "risk_adjustment": Label("Risk adjustment"),
    "coverage_units": Label("Coverage units"),
    "underlying_items": Label("Underlying items, at fair value"),
} | LEDGER


def statements(accounts: Accounts, ledger: Mapping[str, Floats]) -> dict[str, Floats]:
    """On (year from 0). Charges are negative. Equity is carried forward by income alone, never as a balance."""
    funds, settings = accounts.funds.values(), accounts.case.settings
    total = {name: amounts.sum(axis=0) for name, amounts in ledger.items()}
    in_force = np.arange(len(total["csm"])) < settings.horizon

    def summed(name: str) -> Floats:
        return np.sum([fund.accounts[name] for fund in funds], axis=0)

    bond_gains = np.sum([fund.bond_gains for fund in funds], axis=0) * in_force * settings.ifrs.asset_oci
    asset_oci = np.diff(bond_gains, prepend=bond_gains[0])
    investment = np.sum([fund.euro_return for fund in funds], axis=0) + summed("unit_linked_return") - asset_oci
    service, finance = total["insurance_revenue"] - total["service_expense"], investment - total["finance_expense"]
    tax = summed("tax") + summed("terminal_tax")
    ceded = np.diff(accounts.reinsurance, prepend=accounts.reinsurance[0]) + np.sum(list(map(summed, CEDED)), axis=0)
    net, oci = service + finance + ceded - tax, asset_oci + total["liability_oci"]

    assets = (np.sum([fund.euro_assets for fund in funds], axis=0) + summed("unit_linked_reserve")) * in_force
    assets += accounts.reinsurance
    owed = {
        "best_estimate": accounts.now.best_estimate.sum(axis=0),
        "tvog": accounts.tvog.sum(axis=0),
        "risk_adjustment": accounts.risk_adjustment.sum(axis=0),
        "csm": total["csm"],
        "debt": np.full(len(assets), settings.solvency.debt),
    }
    opening_oci = bond_gains[0] + accounts.oci_reserve[:, 0].sum()
    opening = assets[0] - sum(amounts[0] for amounts in owed.values()) - opening_oci
    equity = {
        "retained_earnings": opening + np.cumsum(net - summed("shareholder_flow")),
        "oci_reserve": opening_oci + oci.cumsum(),
    }
    lines = (
        owed
        | equity
        | {
            "assets": assets,
            "total_liabilities": np.sum([*owed.values(), *equity.values()], axis=0),
            "insurance_revenue": total["insurance_revenue"],
            "service_expense": -total["service_expense"],
            "service_result": service,
            "investment_result": investment,
            "finance_expense": -total["finance_expense"],
            "finance_result": finance,
            "reinsurance": accounts.reinsurance,
            "reinsurance_result": ceded,
            "result_before_tax": service + finance + ceded,
            "tax": -tax,
            "net_result": net,
            "asset_oci": asset_oci,
            "liability_oci": total["liability_oci"],
            "comprehensive_income": net + oci,
            "dividends": summed("shareholder_flow"),
        }
    )
    return {name: lines[name] for name in LINES}


def imbalance(lines: Mapping[str, Floats]) -> float:
    return float(np.abs(lines["assets"] - lines["total_liabilities"]).max())


def statements_dataset(lines: Mapping[str, Floats]) -> xr.Dataset:
    variables = {name: ("year", lines[name], label.attrs) for name, label in LINES.items()}
    return xr.Dataset(variables, {"year": axis("year", 0, len(lines["assets"]))})


def groups_dataset(accounts: Accounts, ledger: Mapping[str, Floats], life_charges: Floats) -> xr.Dataset:
    now, periods, flows = accounts.now, accounts.periods, ("tvog_release", "ra_interest", "ra_release")
    yearly = {name: getattr(periods, name) for name in flows} | {"coverage_units": accounts.coverage_units(now)}
    lines = (
        dict(ledger)
        | {name: np.pad(amounts, ((0, 0), (1, 0))) for name, amounts in yearly.items()}
        | {
            "best_estimate_interest": now.interest,
            "best_estimate_outflows": now.outflows,
            "best_estimate": now.best_estimate,
            "tvog": accounts.tvog,
            "risk_adjustment": accounts.risk_adjustment,
            "underlying_items": now.underlying,
        }
    )
    return xr.Dataset(
        {name: (("group", "year"), lines[name], label.attrs) for name, label in ROLL_FORWARD.items()}
        | {"life_charge": ("group", life_charges, Label("Own life charge at the valuation date").attrs)},
        {
            "group": ("group", list(map(str, accounts.groups)), Label("Group of contracts", "1").attrs),
            "model": ("group", accounts.models, Label("Measurement model", "1").attrs),
            "measure": ("group", accounts.measures, Label("Measure of the coverage units", "1").attrs),
            "year": axis("year", 0, now.interest.shape[1]),
        },
    )
