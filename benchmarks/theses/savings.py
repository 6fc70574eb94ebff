"""The example `savings-2007` beside its thesis."""

from pathlib import Path

import alm
from benchmarks.theses.savings_rules import Errors, best_estimates
from benchmarks.theses.walk import Figure, table, walk

CITATION = (
    "A French actuarial thesis of 2008 on the QIS4 best estimate of a euro savings contract. "
    "Our copy has no title page."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "savings-2007"
CORRECTIONS = {
    "surplus_to_ppe": "Spare cash, the shareholders' included, no longer goes to the PPE",
    "cost_lost": "Shares sold for their gain also bring in their cost",
    "reserve_charged_again": "A negative capitalisation reserve is charged once",
    "foresight": "Curves do not see the path's future",
    "one_curve": "Each path has its own deflator",
    "nothing_at_the_end": "What is left at the horizon is paid",
}
RULES = {
    "Leavers get the guarantee alone": {"fund.leavers_rate": "guarantee"},
    "The expiring PPE counts towards the target": {"fund.crediting.expiring_on_top": False},
    "The target is never served at a loss": {"fund.crediting.used": True},
    "The share is of the yield above the guarantee, as in its code": {"fund.profit_share_of": "excess_yield"},
    "Sales are pro rata": {"fund.bond_sales": "pro_rata", "fund.equity_sales": "pro_rata"},
    "New bonds run for 10 years": {"fund.reinvestment_maturity": 10},
    "Expenses are not inflated": {"assumptions.expenses.on_reserve_inflation": 0},
}
SENSITIVITIES = {
    "the guarantee from 0 to 3.5%": ("stress.guaranteed_rate_shift", -0.02, 0.015),
    "lapses from 2 to 8%": ("assumptions.lapse.structural", 0.02, 0.08),
    "equities from 5 to 25%": ("fund.allocation", {"bonds": 0.95, "equities": 0.05}, {"bonds": 0.75, "equities": 0.25}),
    "the age from 50 to 70": ("stress.age_shift", -10, 10),
}


def best_estimate(changes=()):
    return alm.value(alm.load_case(EXAMPLE, changes))["best_estimate"] / 1e6


def section():
    case, errors, ours = alm.load_case(EXAMPLE), Errors(), best_estimate()
    paths = case.scenarios.block(0, case.scenarios.count)
    runs = [("Its text, rebuilt in `benchmarks/`", [best_estimates(case, paths, errors).mean() / 1e6])]
    for name, correction in CORRECTIONS.items():
        errors = errors._replace(**{name: False})
        runs.append((correction, [best_estimates(case, paths, errors).mean() / 1e6]))
    runs.append(("The engine in place of that model, with its own timing and trades", [ours]))
    moves = [(name, f"{best_estimate(changes) - ours:+z.1f}") for name, changes in RULES.items()]
    slopes = [
        f"{best_estimate({key: high}) - best_estimate({key: low}):+.1f} with {name}"
        for name, (key, low, high) in SENSITIVITIES.items()
    ]
    return (
        "In millions of euros. Its curve and bond routines are not published, and its code differs from its text.\n\n"
        f"{walk([Figure('Best estimate', 618.5, 1)], runs)}\n\n"
        f"{table(('One change to the example', 'Best estimate'), moves)}\n\n"
        "Its best estimate rises with the guarantee, and falls with lapses, equities and age. Ours moves by\n"
        f"{', '.join(slopes[:2])},\n{slopes[2]} and {slopes[3]}."
    )
