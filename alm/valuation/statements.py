"""French GAAP statements for each projected year."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.fund.accounts import CEDED, FLOWS
from alm.fund.projection import LABELS

LINES = {
    "investments": Label("Balance sheet: investments and cash, at book value"),
    "unit_linked_assets": Label("Balance sheet: units, at market value"),
    "ceded_reserves": Label("Balance sheet: reinsurers' share of the euro provisions"),
    "total_assets": Label("Balance sheet: total assets"),
    "equity": Label("Balance sheet: equity, after the year's dividend"),
    "capitalisation_reserve": Label("Balance sheet: capitalisation reserve"),
    "mathematical_reserves": Label("Balance sheet: euro reserves"),
    "unit_linked_reserves": Label("Balance sheet: unit-linked reserves"),
    "ppe": Label("Balance sheet: profit-sharing reserve"),
    "pre": Label("Balance sheet: reserve for unrealised losses"),
    "deposit": Label("Balance sheet: reinsurers' deposit on euro provisions"),
    "total_liabilities": Label("Balance sheet: total liabilities and equity"),
    "premiums": Label("Income statement: premiums"),
    "investment_income": Label(
        "Income statement: investment income and realised gains, net of expenses and write-downs"
    ),
    "unit_linked_adjustment": Label("Income statement: return on units, net of charges and financing"),
    "benefits": Label("Income statement: benefits and social levies"),
    "change_in_reserves": Label("Income statement: change in euro and unit-linked reserves"),
    "change_in_ppe": Label("Income statement: change in the PPE"),
    "change_in_pre": Label("Income statement: change in the PRE"),
    "expenses": Label("Income statement: expenses and commissions"),
    "reinsurance": Label("Income statement: result of reinsurance"),
    "reserve_tax": Label("Income statement: theoretical tax taken from the capitalisation reserve"),
    "result_before_tax": Label("Income statement: result before tax"),
    "tax": Label("Income statement: tax"),
    "net_result": Label("Income statement: net result"),
}
_BENEFITS = ("deaths", "lapses", "maturities", "annuities", "floors", "social_levies")


def statements(accounts: Mapping[str, Floats]) -> dict[str, Floats]:
    """From accounts whose last axis is the year. Charges are negative. The final winding up is left out."""
    a = accounts

    def paid(*kinds: str) -> Floats:
        return -np.sum([flow.sign * a[name] for name, flow in FLOWS.items() if flow.kind in kinds], axis=0)

    def change(stock: Floats) -> Floats:
        return -np.diff(stock, prepend=stock[..., :1])

    reserves = a["savings_reserve"] + a["annuity_reserve"]
    received = np.sum([a[name] for name in CEDED if name != "ceded_payout"], axis=0)
    assets = {
        "investments": a["book_assets"],
        "unit_linked_assets": a["unit_linked_reserve"],
        "ceded_reserves": a["ceded_reserve"],
    }
    liabilities = {
        "equity": a["book_equity"],
        "mathematical_reserves": reserves,
        "unit_linked_reserves": a["unit_linked_reserve"],
        **{name: a[name] for name in ("capitalisation_reserve", "ppe", "pre", "deposit")},
    }
    income = {
        "premiums": paid("premiums"),
        "investment_income": a["investment_income"] + a["realised_gains"] - a["investment_expenses"] - a["pdd_added"],
        "unit_linked_adjustment": a["unit_linked_return"] - a["fund_charges"],
        "benefits": paid(*_BENEFITS) - a["ppe_paid"],
        "change_in_reserves": change(reserves + a["unit_linked_reserve"]),
        "change_in_ppe": change(a["ppe"]),
        "change_in_pre": change(a["pre"]),
        "expenses": paid("expenses", "commissions"),
        "reinsurance": received - change(a["ceded_reserve"] - a["deposit"]),
        "reserve_tax": a["reserve_tax"],
    }
    result = np.sum(list(income.values()), axis=0)
    totals = {
        name: np.sum(list(side.values()), axis=0)
        for name, side in (("total_assets", assets), ("total_liabilities", liabilities))
    }
    lines = (
        assets
        | liabilities
        | income
        | totals
        | {"result_before_tax": result, "tax": -a["tax"], "net_result": result - a["tax"]}
    )
    return {name: lines[name] for name in LINES}


def imbalance(accounts: np.ndarray, deflator: Floats) -> Floats:
    """Each path's largest deflated gap between the sides of a balance sheet, or between a result and its margins."""
    lines = statements({name: accounts[name] for name in LABELS})
    gaps = lines["total_assets"] - lines["total_liabilities"], lines["result_before_tax"] - accounts["result"]
    return np.abs(gaps * deflator).max(axis=(0, 2))


def statements_dataset(by_basis: Mapping[str, Mapping[str, Floats]]) -> xr.Dataset:
    """On (basis, year)."""
    lines = [statements(accounts) for accounts in by_basis.values()]
    return xr.Dataset(
        {name: (("basis", "year"), [each[name] for each in lines], label.attrs) for name, label in LINES.items()},
        {
            "basis": ("basis", list(by_basis), Label("Path, or mean over paths", "1").attrs),
            "year": axis("year", 0, len(lines[0]["tax"])),
        },
    )
