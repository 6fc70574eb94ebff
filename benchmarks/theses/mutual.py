"""The example `mutual` beside its thesis."""

from pathlib import Path

import alm
from alm.studies.closing.stages import closing_valuation

CITATION = (
    "P. Cochain (2014), *Mise en place de la MCEV pour une mutuelle vie : intégration au dispositif ORSA*, actuarial "
    "thesis, HAL dumas-01073550."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "mutual"
MADE_UP = "Its model points are not published and ours are made up, so only directions compare"
RUNS = {
    "": ({}, {"anr": 413, "pvfp": 199, "fcrc": 99, "crnhr": 53, "mcev": 460}),
    ", 3.5% target": ({"fund.target_rate": 0.035}, {"pvfp": 194, "fcrc": 101, "mcev": 454}),
    ", no savings premiums": ({"assumptions.premiums.boundary": 0}, {"pvfp": 135, "fcrc": 78, "mcev": 417}),
}
REASONS = {
    "ANR": "Its ANR also counts the gains behind the provisions, which return through the PVFP",
    "PVFP": MADE_UP,
    "CRNHR": "Its life SCR is given as 86; ours is net of profit sharing",
    "MCEV": "Mostly the ANR",
    "MCEV, no savings premiums": "Where its MCEV falls, the capital cost that ours saves outweighs the profit lost",
}


def rows():
    found = []
    for run, (changes, theirs) in RUNS.items():
        case = alm.load_case(EXAMPLE, changes | {"outputs.parts": ["embedded_value"]})
        ours = closing_valuation(case).estimates
        for name, figure in theirs.items():
            what = name.upper() + run
            found.append(
                (
                    f"{what}, M EUR",
                    str(figure),
                    f"{ours[name].value / 1e6:.0f}",
                    REASONS.get(what, "Our model points are made up"),
                )
            )
    return found
