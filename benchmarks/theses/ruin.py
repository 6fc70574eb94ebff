"""The example `annuity-ruin` beside the thesis that it stands for."""

from pathlib import Path

from alm.studies.ruin.figures import outcome
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.projection import mixed
from alm.studies.ruin.study import simulate, study
from alm.studies.ruin.sweeps import Needs
from alm.studies.ruin.tails import exceeded_with

CITATION = (
    "Léa Fargeon and Ketty Nissan, *Recherche d'un modèle actuariel d'analyse dynamique de la solvabilité d'un "
    "portefeuille de rentes viagères*, ENSAE, 2003"
)
EXAMPLE = Path(__file__).parents[2] / "configs" / "annuity-ruin"
THEIR_BOND_VALUE = 1.285  # of one euro, as their 35 mean asset values imply
MADE_UP = "Our lives and age shifts are made up to have their statistics"
BOND = "They pay 100 for a bond that their model values higher"


def rows(scenarios=50_000):
    return book_rows(scenarios) + single_life_rows(scenarios // 5)


def book_rows(scenarios):
    case = load_ruin_case(EXAMPLE, {"scenarios.count": scenarios})
    sample, expected = simulate(case)
    (figures, _), tables = outcome(case, sample, expected)
    ours = {name: figure.value for name, figure in figures.items()}
    ruin, reserves = case.settings.ruin, case.reserves
    overvalued = mixed(ruin.bond_share, THEIR_BOND_VALUE * sample["pv_bonds"], sample["pv_basket"])
    theirs = Needs.of(reserves, overvalued, sample["pv_liabilities"])
    twice, once = (exceeded_with(0.01, need, sample.mean).estimate.value / reserves for need in theirs[::-1])
    t3 = tables["t3"].set_index(["rate", "equity_fall"])["margin"]
    return [
        ("Reserves", "40,246,875", f"{reserves:,.0f}", "None: the lives are fitted to it"),
        ("Present value of the liabilities", "44,222,247", f"{ours['pv_liabilities']:,.0f}", MADE_UP),
        ("Present value of one euro in the bond", "1.285", f"{sample['pv_bonds'].mean():.3f}", BOND),
        (
            "Present value of one euro in equities",
            "2.296",
            f"{sample['pv_basket'].mean():.3f}",
            "They give no horizon; ours is the one that comes nearest",
        ),
        (
            "Deviation of the margin, with their bond value",
            "14,535,900",
            f"{(case.assets * overvalued - sample['pv_liabilities']).std():,.0f}",
            "They give neither their bond's terms nor their formula for the assets",
        ),
        (
            "Ruin at 4% of own funds: their definition and their bond value",
            "12.9%",
            f"{(theirs.twice > ruin.own_funds).mean():.1%}",
            "Their margin is wider",
        ),
        ("The same, bond at its model price", "12.9%", f"{ours['ruin_probability_thesis']:.1%}", BOND),
        (
            "The same, own funds counted once",
            "18.8%, from their sign statistic",
            f"{ours['ruin_probability']:.1%}",
            BOND,
        ),
        (
            "Own funds for 1%, over reserves: their definition and their bond value",
            "14%",
            f"{twice:.1%}",
            "Their margin is wider, and they have 1,000 scenarios",
        ),
        ("The same, own funds counted once", "not given", f"{once:.1%}", "They count own funds twice"),
        (
            "Own funds for 1%: their definition, bond at its model price",
            "14%",
            f"{ours['required_own_funds_thesis'] / reserves:.1%}",
            BOND,
        ),
        (
            "Own funds for 1%: counted once, bond at its model price",
            "14%",
            f"{ours['required_own_funds'] / reserves:.1%}",
            "Both corrections",
        ),
        (
            "Best bond share",
            "92.5%, for least ruin",
            f"{ours['optimal_bond_share']:.1%}, for least own funds",
            "Their bond gains 28.5% on purchase. At its model price it does not cover the annuities, and equities help",
        ),
        (
            "T3 margin at 1.5%, equities down 5%",
            "-5,822,755",
            f"{t3[0.015, 0.05]:,.0f}",
            "They give no inputs. Our bond and annuities are indexed. In both grids the margin falls as rates rise",
        ),
    ]


def single_life_rows(scenarios):
    indexed = {
        "liabilities.annuities.columns.indexation.value": "prices",
        "ruin.bonds.oat": {"maturity": 60, "coupon": 0.025, "indexation": "prices"},
    }
    found = []
    for name, settings, owed, chance in (("plain", {}, "34,959", "21.4%"), ("indexed", indexed, "39,908", "40.1%")):
        case = load_ruin_case(EXAMPLE / "single-life.yaml", settings | {"scenarios.count": scenarios})
        ours = {name: figure.value for name, figure in study(case).valuation.estimates.items()}
        found += [
            (f"One life, {name}: liabilities", owed, f"{ours['pv_liabilities']:,.0f}", "Our age shifts are made up"),
            (
                f"One life, {name}: ruin, their definition",
                chance,
                f"{ours['ruin_probability_thesis']:.1%}",
                f"They invest a reserve of 43,738, against {case.reserves:,.0f}, and buy the bond at 100",
            ),
        ]
    return found
