"""What each path is worth, and the two identities that it must satisfy."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis
from alm.case.case import Case
from alm.fund.accounts import CEDED, FLOWS, HOLDINGS, KINDS, SURPRISES, UNIT_LINKED_FIELDS
from alm.fund.projection import LABELS, consolidated
from alm.scenarios.set import ScenarioSet
from alm.valuation.control_variates import control_variates

Paths = dict[str, Floats]
"""Each of PATH_LABELS on (scenario,), `controls` also on (control,). With several funds, also `fund.NAME.` ones."""

PATH_LABELS = {
    "best_estimate": Label("Present value of benefits and expenses, less premiums"),
    **{f"pv_{kind}": Label(f"Part of the best estimate: {kind.replace('_', ' ')}") for kind in KINDS},
    "pv_unit_linked": Label("Part of the best estimate: all flows of unit-linked contracts"),
    "pv_reinsurance": Label("Present value of all that reinsurers pay, less what they are paid and their deposit"),
    "pv_unit_reinsurance": Label("Of that, on unit-linked contracts"),
    "pv_tax": Label("Present value of tax"),
    "shareholder_value": Label("Present value of the shareholders' flows"),
    "pv_own_funds_tax": Label("Of the tax, that on the own funds' return, beyond what their net worth allows for"),
    "net_worth": Label("Opening book equity and capitalisation reserve, with the unrealised gains on them after tax"),
    "pvfp": Label("The shareholders' value less the net worth, before the tax on the own funds' return"),
    "euro_reserve_years": Label("Sum over the years of the opening euro reserves, deflated from the year end"),
    "euro_reserve_interest": Label("Present value of the one-year rate on the opening euro reserves"),
    "unit_reserve_years": Label("Sum over the years of the opening units, deflated from the year end"),
    "unit_reserve_interest": Label("Present value of the one-year rate on the opening units"),
    "controls": Label("Control variates: sums of deflated surprises"),
    "identity_gap": Label("Opening assets and surprises, less the present value of all that is paid out"),
    "balance_gap": Label("Largest deflated gap between book assets and the liabilities and equity"),
    "statement_gap": Label("Largest deflated gap in the French statements"),
    "non_finite": Label("Number of variables that hold a NaN or an infinity", "1"),
    "out_of_assets": Label(
        "1 if the euro fund's assets are ever worth less than nothing while it owes provisions", "1"
    ),
}
BY_FUND = ("best_estimate", "pv_tax", "shareholder_value", "pvfp")
OF_LIABILITIES = ("best_estimate", "pv_unit_linked", "pv_reinsurance", "pv_unit_reinsurance")
"""What a charge needs of each fund."""
_OF_EACH_FUND = ("pv_own_funds_tax", "net_worth", "pvfp")


def deflators(scenarios: ScenarioSet) -> dict[str, Floats]:
    """For the flows of year t, by their timing, on (scenario, year): D(t-1), D(t-1) sqrt(P(t-1,t)) and D(t)."""
    start = np.zeros(scenarios.deflator.shape)
    start[:, 1:] = scenarios.deflator[:, :-1]
    return {"start": start, "mid_year": start * scenarios.half_year(), "end": scenarios.deflator}


def present_values(accounts: np.ndarray, scenarios: ScenarioSet, assets: float) -> Paths:
    """`assets` is the opening market value in the user's files."""
    next_year = np.pad(scenarios.deflator[:, 1:], ((0, 0), (0, 1)))
    interest = (scenarios.deflator - next_year) * (next_year > 0)
    weights = deflators(scenarios) | {"sum": np.ones_like(next_year), "next_year": next_year, "interest": interest}
    sums = np.stack(list(weights.values()), axis=1) @ accounts.view(np.float64).reshape(*accounts.shape, -1)
    at = {timing: dict(zip(LABELS, sums[:, row].T, strict=True)) for row, timing in enumerate(weights)}

    flows = {name: flow.sign * at[flow.timing][name] for name, flow in FLOWS.items()}
    paths = {
        f"pv_{kind}": np.sum([flows[name] for name in FLOWS if FLOWS[name].kind == kind], axis=0) for kind in KINDS
    }
    paths["best_estimate"] = np.sum(list(flows.values()), axis=0)
    paths["pv_unit_linked"] = np.sum([flows[name] for name in UNIT_LINKED_FIELDS if name in FLOWS], axis=0)
    paths["pv_reinsurance"] = np.sum([at[timing][name] for name, timing in CEDED.items()], axis=0)
    paths["pv_unit_reinsurance"] = at["end"]["unit_linked_ceded"].copy()
    paths["pv_tax"], paths["shareholder_value"] = (
        at["end"]["tax"] + at["end"]["terminal_tax"],
        at["end"]["shareholder_flow"].copy(),
    )
    for name, timing in (("years", "next_year"), ("interest", "interest")):
        paths[f"euro_reserve_{name}"] = at[timing]["savings_reserve"] + at[timing]["annuity_reserve"]
        paths[f"unit_reserve_{name}"] = at[timing]["unit_linked_reserve"].copy()
    paths["controls"] = control_variates(accounts, scenarios)

    paid_out = paths["best_estimate"] + paths["pv_tax"] + paths["shareholder_value"]
    paths["identity_gap"] = assets + paths["pv_reinsurance"] + sum(at["sum"][name] for name in SURPRISES) - paid_out
    provisions = accounts["savings_reserve"] + accounts["annuity_reserve"] + accounts["ppe"]
    claims = provisions + accounts["pre"] + accounts["capitalisation_reserve"] + accounts["book_equity"]
    claims += accounts["deposit"] - accounts["ceded_reserve"]
    paths["balance_gap"] = np.abs((accounts["book_assets"] - claims) * scenarios.deflator).max(axis=1)
    paths["non_finite"] = np.count_nonzero(~np.isfinite(sums).all(axis=1), axis=1).astype(float)
    held = np.sum([accounts[name] for name in HOLDINGS], axis=0)
    paths["out_of_assets"] = ((held < -1e-9 * assets) & (provisions > 1e-9 * assets)).any(axis=1).astype(float)
    return paths


def _net_worth_and_pvfp(case: Case, accounts: np.ndarray, scenarios: ScenarioSet, shareholder_value: Floats) -> Paths:
    """Of one fund. The tax on the own funds' return is a cost of holding capital, not a cost of the business."""
    own_funds, book = (
        accounts["book_equity"][:, 0] + accounts["capitalisation_reserve"][:, 0],
        case.assets.total("book_value"),
    )
    gains = (case.assets.total("market_value") - book) * (np.clip(own_funds / book, 0, 1) if book > 0 else 0)
    on_gains = case.settings.fund.tax_rate * gains
    net_worth, tax = (
        own_funds + gains - on_gains,
        (accounts["own_funds_tax"] * scenarios.deflator).sum(axis=1) - on_gains,
    )
    return {"pv_own_funds_tax": tax, "net_worth": net_worth, "pvfp": shareholder_value + tax - net_worth}


def case_values(case: Case, by_fund: dict[str, np.ndarray], scenarios: ScenarioSet) -> Paths:
    """Of all funds together. Each fund must satisfy the identities on its own."""
    funds = {}
    for name, own in case.ring_fenced().items():
        values = present_values(by_fund[name], scenarios, own.opening_assets)
        funds[name] = values | _net_worth_and_pvfp(own, by_fund[name], scenarios, values["shareholder_value"])
    if not case.settings.funds:
        return funds[""]
    paths = present_values(consolidated(by_fund), scenarios, case.opening_assets)
    paths |= {name: np.sum([own[name] for own in funds.values()], axis=0) for name in _OF_EACH_FUND}
    paths |= {
        f"fund.{fund}.{name}": values[name] for fund, values in funds.items() for name in (*BY_FUND, *OF_LIABILITIES)
    }
    for name in ("identity_gap", "balance_gap", "out_of_assets"):
        paths[name] = np.abs([paths[name], *(values[name] for values in funds.values())]).max(axis=0)
    return paths


def joined(blocks: Sequence[Paths]) -> Paths:
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}


def paths_dataset(paths: Paths, first_scenario: int = 0) -> xr.Dataset:
    variables = {
        name: (("scenario", "control")[: values.ndim], values, PATH_LABELS[name.rpartition(".")[2]].attrs)
        for name, values in paths.items()
    }
    return xr.Dataset(
        variables, {"scenario": axis("scenario", first_scenario, first_scenario + len(paths["controls"]))}
    )


def paths_from(dataset: xr.Dataset) -> Paths:
    return {str(name): dataset[name].to_numpy() for name in dataset if str(name).rpartition(".")[2] in PATH_LABELS}
