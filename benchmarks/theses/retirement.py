"""The `group-retirement` example, set as its thesis is, against the published figures."""

from pathlib import Path

import pandas as pd

from alm.report.figure_names import describe
from alm.studies.pricing.inputs.load import load_pricing
from alm.studies.pricing.levers import BASE, levers
from alm.studies.pricing.markets import STOCHASTIC
from alm.studies.pricing.quote import central_run
from alm.studies.pricing.study import value_quote

CITATION = (
    "L. Zheng (2014), *Les leviers de la rentabilité d'un portefeuille retraite*, master's thesis, HAL dumas-01130690."
)
ROOT = Path(__file__).parents[2]
AS_THE_THESIS = {"members.method": "model_point", "capital.cost": "tax_friction"}
UNPUBLISHED = "The thesis gives neither its reserve roll-forward nor its curves after 2022."
REASONS = {
    "real_world": "The thesis halves the shocks on its indices, and floors the fund's return at no cost to anyone.",
    "risk_neutral": "The same; and its assets drift at 3.5% while it discounts on another curve.",
}


def rows(scenarios=2000):
    published = pd.read_csv(ROOT / "tests" / "published" / "retirement" / "levers.csv").set_index(["basis", "lever"])
    central = published.loc["deterministic", "nbm_pct"]

    def example(**more):
        return load_pricing(
            ROOT / "configs" / "group-retirement", AS_THE_THESIS | {"scenarios.count": scenarios} | more
        )

    case = example()
    ours = {name: estimate.value for name, estimate in value_quote(case).estimates.items()}
    spot = central_run(example(**{"central.discount_rate_is": "spot"})).nbm[0]
    found = [
        ("APE", "75,608", f"{ours['ape']:,.0f}", "The thesis's figure follows from a mean salary rounded to the euro."),
        (
            "Central NBM",
            f"{central[BASE]:.2f}%",
            f"{ours['nbm']:.2%}",
            f"{UNPUBLISHED} We take its 5% as a forward rate.",
        ),
        (
            "Central NBM, with 5% as a spot rate after 2022",
            f"{central[BASE]:.2f}%",
            f"{spot:.2%}",
            "That reading drops the discount factor from 0.85 to 0.61 in a year. A close figure here is no proof.",
        ),
    ]
    for lever in (lever for lever in levers(case) if "central" in lever.bases):
        theirs, move = central[lever.name] - central[BASE], 100 * (central_run(lever.case).nbm[0] - ours["nbm"])
        what = f"Lever on the central NBM: {describe(f'lever.{lever.name}').label.strip().lower()}"
        reason = "" if abs(move - theirs) < 0.005 else f"In points. {UNPUBLISHED}"
        found.append((what, f"{theirs:+.2f}", f"{move:+.2f}", reason))
    for basis in STOCHASTIC:
        base, name = published.loc[basis, BASE], basis.replace("_", "-").capitalize()
        deviation = ours[f"{basis}.nbm.standard_deviation"]
        found += [
            (f"{name} NBM", f"{base['nbm_pct']:.2f}%", f"{ours[f'{basis}.nbm']:.2%}", REASONS[basis]),
            (f"{name} NBM, standard deviation", f"{base['nbm_std']:.2%}", f"{deviation:.2%}", "As above."),
        ]
    return found
