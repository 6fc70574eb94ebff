"""The prudential balance sheet: requirements, deferred tax, own funds by tier and the two ratios."""

from collections.abc import Mapping

import numpy as np

from alm.case.case import Case
from alm.solvency.credit import Rules
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.scr import Charge, minimum_capital, operational_charge
from alm.valuation.estimators import Estimate, largest, smallest

Figures = dict[str, Estimate]


def tax_rate(case: Case) -> float:
    """That of the funds, weighted by their assets."""
    funds = case.ring_fenced().values()
    return float(
        np.average([fund.settings.fund.tax_rate for fund in funds], weights=[fund.opening_assets for fund in funds])
    )


def statutory_own_funds(case: Case, path: CentralPath) -> float:
    """Book equity and the capitalisation reserve, net of debt."""
    opening = path.accounts[0]
    return float(opening["book_equity"] + opening["capitalisation_reserve"] - case.settings.solvency.debt)


def operational_risk(case: Case, bscr: Estimate, central: Figures, path: CentralPath, rules: Rules) -> Estimate:
    """A past volume that the case leaves out is taken from the first projected year."""
    solvency, first_year, given = case.settings.solvency, path.accounts[1], case.settings.solvency.operational
    if "operational" in solvency.given:
        return Estimate(solvency.given["operational"])
    premiums = _or(given.earned_premiums, first_year["premiums"] + first_year["cover_premiums"])
    volumes = (
        premiums,
        _or(given.previous_earned_premiums, premiums),
        _or(given.unit_linked_expenses, first_year["unit_linked_expenses"]),
    )
    return operational_charge(bscr, central["best_estimate"] - central["unit_linked_best_estimate"], *volumes, rules)


def solvency_figures(
    case: Case,
    central: Figures,
    charges: Mapping[str, Charge],
    reference: Figures,
    path: CentralPath,
    exposures: Exposures,
    rules: Rules,
) -> Figures:
    """`reference` holds the figures of the reference undertaking, the risk margin among them."""
    solvency, margin = case.settings.solvency, reference["risk_margin"]
    unit_linked, discretionary = central["unit_linked_best_estimate"], largest(central["discretionary_benefits"], 0)
    bscr, net_bscr = charges[""]
    operational = operational_risk(case, bscr, central, path, rules)
    net = {name: charge.net for name, charge in charges.items() if name} | {"operational": operational}

    before_tax = central["assets"] - central["best_estimate"] - margin - solvency.debt
    deferred_tax = largest(
        tax_rate(case) * (before_tax - statutory_own_funds(case, path)), -solvency.recoverable_tax_assets
    )
    by_provisions = largest(smallest(bscr - net_bscr, discretionary), 0)
    loss = bscr - by_provisions + operational
    by_tax = smallest(tax_rate(case) * loss, deferred_tax + solvency.recoverable_tax_assets)
    scr = loss - by_tax

    bases = {
        "guaranteed": central["guaranteed_benefits"] - unit_linked - path.without_profits,
        "discretionary": discretionary,
        "unit_linked": unit_linked,
        "other": Estimate(path.without_profits),
        "capital_at_risk": Estimate(exposures.capital_at_risk),
    }
    linear, mcr = minimum_capital(bases, scr, rules)
    funds = own_funds(case, before_tax - deferred_tax, largest(-deferred_tax, 0), scr, mcr, rules)
    return {
        "scr": scr,
        **{f"scr.{name}": charge for name, charge in net.items()},
        "scr.absorbed_by_deferred_tax": -by_tax,
        "bscr": bscr,
        **{f"bscr.{name}": charge.gross for name, charge in charges.items() if name},
        "bscr_net": net_bscr,
        "absorbed_by_provisions": -by_provisions,
        "mcr": mcr,
        "mcr.linear": linear,
        **{f"mcr.linear.{name}": base for name, base in bases.items()},
        **reference,
        "deferred_tax": deferred_tax,
        "excess_of_assets": before_tax - deferred_tax,
        **funds,
        "solvency_ratio": funds["own_funds"] / scr if scr.value > 0 else Estimate(np.inf),
        "mcr_ratio": funds["own_funds_for_mcr"] / mcr,
    }


def _or(given: float | None, default: float) -> float:
    return float(default if given is None else given)


def own_funds(
    case: Case, excess: Estimate, tax_assets: Estimate, scr: Estimate, mcr: Estimate, rules: Rules
) -> Figures:
    """The amounts eligible to cover each requirement. Restricted tier 1 beyond its limit counts as tier 2."""
    debt, limits = case.settings.solvency.subordinated_debt, rules["eligibility"]
    unrestricted = excess - tax_assets - case.settings.solvency.foreseeable_dividends
    share = limits["restricted_share_of_tier1"]
    restricted = smallest(debt.restricted_tier1, largest(unrestricted, 0) * (share / (1 - share)))
    tier2_held, room = debt.tier2 + debt.restricted_tier1 - restricted, limits["lower_tiers_share_of_scr"] * scr
    tier2 = smallest(tier2_held, room)
    tier3 = smallest(tax_assets + debt.tier3, limits["tier3_share_of_scr"] * scr, room - tier2)
    return {
        "own_funds": unrestricted + restricted + tier2 + tier3,
        "own_funds.tier1": unrestricted,
        "own_funds.restricted_tier1": restricted,
        "own_funds.tier2": tier2,
        "own_funds.tier3": tier3,
        "own_funds_for_mcr": unrestricted + restricted + smallest(tier2_held, limits["tier2_share_of_mcr"] * mcr),
    }
