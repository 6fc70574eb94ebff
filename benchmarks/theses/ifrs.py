"""The example `ifrs-2014` beside its thesis."""

from pathlib import Path

import alm
from alm.studies.closing.stages import closing_valuation

CITATION = (
    "V. Savidan (2015), *Comptabilisation de la valeur temps des options et garanties intrinsèques d'un contrat "
    "d'épargne Euro selon la norme IFRS 4 - phase II*, actuarial thesis."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "ifrs-2014"
STAND_INS = "Its bonds, lapse laws and target rate are not published; ours are stand-ins"
FIGURES = {
    "assets": ("Assets", "122,702", "None: the bonds are fitted to it"),
    "best_estimate_ce": ("Best estimate, central path", "114,870", STAND_INS),
    "best_estimate": ("Best estimate", "115,615", "The same"),
    "leak": ("Leak", "1,058", "Its leak is larger than its TVOG. Ours is sampling noise, and each path balances"),
    "tvog": (
        "TVOG",
        "675",
        "Our stand-ins. Its own figures also give 745 from the best estimates, and 1,803 from the PVFP",
    ),
    "tvog_rates_up": ("TVOG, rates up", "285", STAND_INS),
    "tvog_rates_down": ("TVOG, rates down", "966", "The same"),
    "risk_adjustment": ("Risk adjustment", "1,156", "1% of each best estimate"),
    "csm": ("CSM", "5,931", "Its CSM takes in its leak, and the assets behind the capitalisation reserve"),
}


def rows():
    figures = closing_valuation(alm.load_case(EXAMPLE)).estimates
    found = [
        (f"{what}, k EUR", theirs, f"{figures[n].value / 1e3:,.0f}", why) for n, (what, theirs, why) in FIGURES.items()
    ]
    for measure, what in (("gap_to_plan", "gap to the plan"), ("result_deviation", "deviation of results")):
        best = min(("csm", "result", "oci"), key=lambda treatment: figures[f"{measure}.{treatment}"].value)
        why = "It runs no shock through its case, and its own example gives OCI the larger deviation"
        found.append((f"Treatment of the TVOG with the least {what}", "oci", best, "" if best == "oci" else why))
    return found
