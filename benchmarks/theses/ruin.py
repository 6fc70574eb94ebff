"""From the figures of the ruin thesis to those of the example `annuity-ruin`. Its errors are computed here alone."""

from pathlib import Path

import numpy as np

from alm.arrays import cut
from alm.liabilities.life_annuity import Life
from alm.liabilities.mortality import survival
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.markets import simulate_markets
from alm.studies.ruin.paths import BOND_SHARES
from alm.studies.ruin.projection import mixed
from alm.studies.ruin.study import simulate, study
from alm.studies.ruin.sweeps import Needs
from alm.studies.ruin.tails import exceeded_with
from benchmarks.theses.walk import Figure, table, walk

CITATION = (
    "Léa Fargeon and Ketty Nissan, *Recherche d'un modèle actuariel d'analyse dynamique de la solvabilité d'un "
    "portefeuille de rentes viagères*, ENSAE, 2003."
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "annuity-ruin"
THEIR_BOND_VALUE = 1.285  # of one euro, as their 35 mean asset values imply
FIGURES = (
    Figure("Own funds for 1% of ruin, % of reserves", 14, 1),
    Figure("Ruin at 4% of own funds, %", 12.9, 1),
    Figure("Bond share of least ruin, from 70%", 92.5, 1),
    Figure("Deviation of the margin, M EUR", 14.5359, 1),
    Figure("Liabilities, M EUR", 44.222247, 1),
)


def printed_conversion(persistence, mean, volatility):
    """From a monthly autoregression to a yearly one, as the thesis does it: the persistence should not carry over."""
    return {"model": "wilkie", "persistence": persistence, "mean": 12 * mean, "volatility": 12**0.5 * volatility}


def with_one_draw(case):
    """The present value of the liabilities if, in each scenario, one uniform number gave every life its length."""
    rows, years = case.annuities, np.arange(case.basis.horizon + 1)
    alive = survival(Life.of(case.basis, (rows["sex"] == "F").to_numpy(), rows["age"].to_numpy()).expected)[:, years]
    loading = np.exp(case.settings.assumptions.expenses.discount_spread * years) * (years > 0)
    draws, values = np.random.default_rng(case.settings.scenarios.seed).random(case.scenarios.count), []
    for block in cut(range(len(draws)), 500):
        markets, paid = simulate_markets(case, block), rows["annuity"].to_numpy() @ (alive > draws[block, None, None])
        values.append((paid * markets.inflation * markets.deflator) @ loading)
    return np.concatenate(values)


def measured(case, sample, liabilities=None, bond_value=1.0, counted="once"):
    ruin, owed = case.settings.ruin, sample["pv_liabilities"] if liabilities is None else liabilities

    def unit(share):
        return mixed(share, bond_value * sample["pv_bonds"], sample["pv_basket"])

    def needs(share):
        return getattr(Needs.of(case.reserves, unit(share), owed), counted)

    def ruined(share):
        return (needs(share) > ruin.own_funds).mean()

    required = exceeded_with(ruin.target, needs(ruin.bond_share), sample.mean).estimate.value
    deviation = (case.assets * unit(ruin.bond_share) - owed).std()
    safest = min(BOND_SHARES[BOND_SHARES >= 0.7], key=ruined)  # the thesis tries no lower share
    return [
        100 * required / case.reserves,
        100 * ruined(ruin.bond_share),
        100 * safest,
        deviation / 1e6,
        owed.mean() / 1e6,
    ]


def drawn(scenarios, settings):
    case = load_ruin_case(EXAMPLE, settings | {"scenarios.count": scenarios})
    return case, simulate(case)[0]


def runs(scenarios):
    horizon = {"ruin.equity_horizon": 8}
    theirs = drawn(scenarios, horizon | {"scenarios.inflation": printed_conversion(0.26305, 0.0023239, 0.001626)})
    return [
        (
            "Our lives, with all that follows as in the thesis",
            measured(*theirs, with_one_draw(theirs[0]), THEIR_BOND_VALUE, "twice"),
        ),
        ("Each life has its own draw, not one for all", measured(*theirs, None, THEIR_BOND_VALUE, "twice")),
        ("A euro in the bond is worth 1, not 1.285", measured(*theirs, counted="twice")),
        ("Own funds count once, not twice", measured(*theirs)),
        ("Yearly inflation loses the monthly persistence", measured(*drawn(scenarios, horizon))),
        ("Equities are sold with the payments, not in year 8", measured(*drawn(scenarios, {}))),
    ]


def others(scenarios):
    t3 = study(load_ruin_case(EXAMPLE, {"scenarios.count": 200})).tables["t3"].set_index(["rate", "equity_fall"])
    rows = [("T3 margin at 1.5%, equities down 5%", "-5,822,755", f"{t3['margin'][0.015, 0.05]:,.0f}")]
    indexed = {
        "liabilities.annuities.columns.indexation.value": "prices",
        "ruin.bonds.oat": {"maturity": 60, "coupon": 0.025, "indexation": "prices"},
    }
    for name, settings, printed in (("plain", {}, "34,959; 21.4%"), ("indexed", indexed, "39,908; 40.1%")):
        case = load_ruin_case(EXAMPLE / "single-life.yaml", settings | {"scenarios.count": scenarios})
        ours = study(case).valuation.estimates
        found = f"{ours['pv_liabilities'].value:,.0f}; {ours['ruin_probability_thesis'].value:.1%}"
        rows.append((f"One life, {name}: liabilities; ruin with own funds counted twice", printed, found))
    return table(("Gaps that no run explains", "Thesis", "Ours"), rows)


def section(scenarios=50_000):
    in_cash = measured(*drawn(scenarios, {"ruin.numeraire_maturity": "none"}))
    return (
        f"Each line is a run of {scenarios:,} scenarios, with the thesis's 60-year bond as numeraire. Its lives and "
        "its formula for the assets are not published. The shared draw is our guess from the width of its margin, and "
        "the 1.285 and the year 8 are fitted to its mean assets, so the first line is no independent check.\n\n"
        f"{walk(FIGURES, runs(scenarios))}\n\n"
        f"With one-year bonds as numeraire, our first two figures become {in_cash[0]:.1f} and {in_cash[1]:.1f}.\n\n"
        f"{others(scenarios // 5)}"
    )
