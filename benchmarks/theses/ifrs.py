"""The example `ifrs-2014` beside its thesis."""

from pathlib import Path

import alm
from alm.studies.closing.stages import closing_valuation
from benchmarks.theses.walk import Figure, table, walk

CITATION = (
    "V. Savidan (2015), *Comptabilisation de la valeur temps des options et garanties intrinsèques d'un contrat "
    "d'épargne Euro selon la norme IFRS 4 - phase II*, actuarial thesis."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "ifrs-2014"
CENTRAL, MEAN, CSM = 114_870.487, 115_615.041, 5_930.88
FIGURES = [
    Figure("Central best estimate", CENTRAL),
    Figure("Best estimate", MEAN),
    Figure("TVOG", 675),
    Figure("CSM", CSM),
]
CHANGES = {
    "Stand-in: the target is the path's 10-year rate": {"fund.target_rate": {"maturity": 10}},
    "Stand-in: the target is today's forward 10-year rate": {"fund.target_rate": {"model": "forward", "maturity": 10}},
    "Stand-in: no dynamic lapses": {"assumptions.lapse.dynamic": "none"},
    "Stand-in: new bonds run for 20 years, not 10": {"fund.reinvestment_maturity": 20},
    "Rule: the contractual share is credited at once": {"fund.contractual_share": "credited"},
    "Rule: leavers get the guarantee alone": {"fund.leavers_rate": "guarantee"},
    "The commissions that it states, and its results lack": {
        "liabilities.savings": {"file": "savings.csv", "columns": {"commission": 0.0036}}
    },
}


def section():
    ours = {
        name: figure.value / 1e3
        for name, figure in closing_valuation(alm.load_case(EXAMPLE, {"outputs.flexing": True})).estimates.items()
    }
    flexed = [ours["flexing"] - ours["flexing.tvog"], ours["flexing"], ours["flexing.tvog"]]
    direct = [ours[name] for name in ("best_estimate_ce", "best_estimate", "tvog")]
    runs = [
        ("Its TVOG as the gap between its two best estimates", [CENTRAL, MEAN, MEAN - CENTRAL, CSM]),
        ("Its rules and flexing, on our stand-ins", [*flexed, ours["assets"] - 1.01 * ours["flexing"]]),
        ("The direct run, in annual steps", [*direct, ours["assets"] - 1.01 * ours["best_estimate"]]),
        ("The CSM leaves out the assets behind the own funds", [*direct, ours["csm"]]),
    ]
    moves = []
    for name, changes in CHANGES.items():
        found = alm.value(alm.load_case(EXAMPLE, changes))
        moves.append((name, *(f"{found[each] / 1e3 - ours[each]:+,.0f}" for each in ("best_estimate_ce", "tvog"))))
    steadiest = min(("csm", "result", "oci"), key=lambda treatment: ours[f"gap_to_plan.{treatment}"])
    return (
        "In thousands of euros. Its bonds, lapse laws and target rate are not published. Its stochastic run\n"
        "leaks 1,058, so its two PVFPs give a TVOG of 1,803.\n\n"
        f"{walk(FIGURES, runs, unexplained=1)}\n\n"
        f"{table(('One change to the example', 'Central best estimate', 'TVOG'), moves)}\n\n"
        f"With rates up and down, its TVOG is 285 and 966, and ours {ours['tvog_rates_up']:,.0f} and "
        f"{ours['tvog_rates_down']:,.0f}. It chooses `oci` for the\nchanges in the TVOG. After a fall in rates, the "
        f"treatment that keeps our results closest to their plan is `{steadiest}`."
    )
