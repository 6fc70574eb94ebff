"""The example `mutual` beside its thesis."""

from pathlib import Path

import numpy as np

import alm
from alm.case.markets import with_curves
from alm.case.stress import with_setting
from alm.fund.projection import Projection
from alm.scenarios.models import own_curve
from alm.solvency.exposures import CentralPath
from alm.solvency.risk_margin import drivers
from alm.studies.closing.stages import close_in_process, closing_valuation
from benchmarks.theses.walk import Figure, table, walk

CITATION = (
    "P. Cochain (2014), *Mise en place de la MCEV pour une mutuelle vie : intégration au dispositif ORSA*, actuarial "
    "thesis, HAL dumas-01073550."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "mutual"
FIGURES = [Figure("ANR", 413), Figure("PVFP", 199), Figure("FCRC", 99), Figure("CRNHR", 53), Figure("MCEV", 460)]
THEIR_LIFE_SCR, COST_OF_CAPITAL = 86e6, 0.06
# What the thesis does: all gains in the ANR, the capitalisation reserve in the PVFP, capital costs on year-end amounts.
FORMS = {
    "all_gains": "Only the gains behind the own funds are in the ANR, after tax",
    "reserve_in_pvfp": "The capitalisation reserve is in the ANR",
    "year_end": "Capital costs start in the first year",
    "given_scr": "Our life SCR, {scr:.0f}, in place of its 86",
}
CHANGES = {
    "A target of 3.5%": ({"fund.target_rate": 0.035}, "-5", "+2"),
    "No premiums": ({"assumptions.premiums.boundary": 0}, "-64", "-21"),
    "Premiums end at 55, not at our stand-in of 65": ({"assumptions.premiums.end_age": 55}, "", ""),
    "The capitalisation reserve's income is not shared": ({"fund.share_reserve_income": False}, "", ""),
    "Government bonds are bought, not the opening ratings": ({"fund.keep_rating_mix": False}, "", ""),
}


def example(changes=()):
    return alm.load_case(EXAMPLE, {"outputs.parts": ["embedded_value"], **dict(changes)})


class Closing:
    def __init__(self, case):
        closed, self.case = close_in_process(case), case
        projection, paths = Projection.prepare(case, closed.central.pool), case.scenarios.block(0, case.scenarios.count)
        self.ours = {name: figure.value for name, figure in closed.valuation.estimates.items()}
        accounts, path = projection.accounts(paths), CentralPath.of(case, projection, None)
        reserves, self.opening = accounts["savings_reserve"] + accounts["annuity_reserve"], accounts[0, 0]
        at_year_ends = closed.central.projected.estimator()((reserves * paths.deflator)[:, 1:].sum(axis=1)).value
        self.year_end_fcrc = COST_OF_CAPITAL * self.ours["solvency_i_margin"] * at_year_ends / reserves[0, 0]
        run_off, years = drivers(path, case.curve)[""], np.arange(1, case.settings.horizon + 1)
        self.years_of_scr = {False: case.curve.value(run_off), True: run_off[years] @ case.curve.price(years)}
        self.scr = self.ours["crnhr"] / (COST_OF_CAPITAL * self.years_of_scr[False])

    def figures(self, forms):
        """In millions, with these of the thesis's FORMS."""
        reserve = self.opening["capitalisation_reserve"]
        everything = self.case.opening_assets - self.opening["book_assets"] + self.opening["book_equity"] + reserve
        moved = reserve * ("reserve_in_pvfp" in forms)
        anr, pvfp = (everything if "all_gains" in forms else self.ours["anr"]) - moved, self.ours["pvfp"] + moved
        fcrc = self.year_end_fcrc if "year_end" in forms else self.ours["fcrc"]
        scr = THEIR_LIFE_SCR if "given_scr" in forms else self.scr
        crnhr = COST_OF_CAPITAL * scr * self.years_of_scr["year_end" in forms]
        return np.array([anr, pvfp, fcrc, crnhr, anr + pvfp - fcrc - crnhr]) / 1e6


def section():
    case = example()
    plain = with_setting(case, "scenarios.rates.model", "cir").settings.scenarios.rates
    curve, ours, forms = own_curve(plain, case.curve.last_maturity), Closing(case), list(FORMS)
    runs = [
        ("Its definitions, on our made-up lines and policies", Closing(with_curves(case, curve, curve)).figures(forms)),
        ("The CIR model is shifted to fit the curve", ours.figures(forms)),
        *((FORMS[form].format(scr=ours.scr / 1e6), ours.figures(forms[n + 1 :])) for n, form in enumerate(forms)),
    ]
    moves = []
    for name, (changes, *theirs) in CHANGES.items():
        found = closing_valuation(example(changes)).estimates
        pvfp, fcrc = (f"{(found[each].value - ours.ours[each]) / 1e6:+z.0f}" for each in ("pvfp", "fcrc"))
        moves.append((name, theirs[0], pvfp, theirs[1], fcrc))
    return (
        f"In millions of euros. Its model points and asset lines are not published.\n\n{walk(FIGURES, runs)}\n\n"
        + table(("One change to the example", "Its PVFP", "Ours", "Its FCRC", "Ours"), moves)
    )
