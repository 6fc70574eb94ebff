"""The market-consistent embedded value, and its bridge to Solvency II own funds."""

import numpy as np

from alm.arrays import Floats
from alm.regulation.solvency_i import required_margin
from alm.solvency.balance_sheet import Figures
from alm.solvency.deferred_tax import tax_rate
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.risk_margin import drivers
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Projected


def embedded_value(
    run: Projected, central: Figures, life_scr: Estimate, path: CentralPath, exposures: Exposures
) -> Figures:
    """MCEV = ANR + PVFP - FCRC - CRNHR. Gains behind the provisions are in the PVFP, and so not in the ANR."""
    case, settings = run.case, run.case.settings.embedded_value
    anr = Estimate(float(run.certainty_equivalent["net_worth"][0]) - case.settings.solvency.debt - settings.deductions)

    margin, by_path = required_capital(run, path, exposures)
    costs = {form: run.estimator()(values) for form, values in by_path.items()}
    run_off = drivers(path, case.curve)[""]
    crnhr = life_scr * float(settings.cost_of_capital * case.curve.value(run_off))
    vif = central["pvfp"] - costs[settings.frictional_cost] - crnhr
    return {
        "mcev": anr + vif,
        "anr": anr,
        "anr.required_capital": Estimate(settings.required_capital * margin),
        "anr.free_surplus": anr - settings.required_capital * margin,
        "vif": vif,
        "tvfog": central["pvfp_ce"] - central["pvfp"],
        "fcrc": costs[settings.frictional_cost],
        **{f"fcrc.{form}": cost for form, cost in costs.items()},
        "crnhr": crnhr,
        "solvency_i_margin": Estimate(margin),
    }


def required_capital(run: Projected, path: CentralPath, exposures: Exposures) -> tuple[float, dict[str, Floats]]:
    """Today's Solvency I margin; and each form of the cost of holding the capital, on (scenario,)."""
    case, opening = run.case, path.accounts[0]
    settings, tax = case.settings.embedded_value, tax_rate(case)
    # The Solvency I margin for each euro of reserves. The charge on capital at risk runs off with all the reserves.
    reserves = {"euro": opening["savings_reserve"] + opening["annuity_reserve"], "unit": opening["unit_linked_reserve"]}
    retentions, total = (settings.reserve_retention, settings.risk_retention), sum(reserves.values())
    on_risk = required_margin(0, 0, exposures.solvency_i_risk, *retentions, risk_rate=1.0)  # each policy's is in it
    factors = {"euro": required_margin(1, 0, 0, *retentions), "unit": required_margin(0, 1, 0, *retentions)}
    margin = sum(factors[side] * reserves[side] for side in reserves) + on_risk
    held = {
        side: settings.required_capital * (factor + (on_risk / total if total else 0))
        for side, factor in factors.items()
    }
    years, interest = (
        np.sum([held[side] * run.paths[f"{side}_reserve_{name}"] for side in held], axis=0)
        for name in ("years", "interest")
    )
    later = held["euro"] * path.accounts["annuity_reserve"][case.settings.horizon : -1]
    prices = case.curve.price(case.settings.horizon + np.arange(len(later) + 1))
    years, interest = years + float(later @ prices[1:]), interest - float(later @ np.diff(prices))
    return margin, {
        "tax_and_expenses": tax * interest + (1 - tax) * path.cost_on_assets * years,
        "cost_of_capital": settings.cost_of_capital * years,
    }


def bridge(figures: Figures, debt: float) -> Figures:
    """From the MCEV to eligible own funds. `debt` is all that the case's assets owe.

    No step is a balancing item. `net_worth` is the deductions from the ANR, and nothing else.
    """
    f = figures
    steps = {
        "capital_costs": f["fcrc"] + f["crnhr"],
        "risk_margin": -f["risk_margin"],
        "tax": f["tax"] - f["tax.own_funds"] - f["deferred_tax"],
        "net_worth": f["shareholder_value"] + f["tax.own_funds"] - f["pvfp"] - debt - f["anr"],
        "leak": f["assets"] - f["best_estimate"] - f["tax"] - f["shareholder_value"],
        "eligibility": f["own_funds"] - f["excess_of_assets"],
    }
    steps["leak"] += f.get("recoverables_before_default", Estimate(0.0)) - f.get("reinsurance_deposits", 0.0)
    others = {"reinsurers_default": "reinsurance_default_adjustment", "transitional": "transitional_deduction"}
    steps |= {step: f[name] for step, name in others.items() if name in f}
    steps |= {"surplus_funds": f["to_own_funds.surplus_funds"]} if "surplus_funds" in f else {}
    return {"bridge": sum(steps.values(), Estimate(0.0))} | {f"bridge.{name}": step for name, step in steps.items()}
