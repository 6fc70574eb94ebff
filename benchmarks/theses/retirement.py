"""From the figures of the retirement thesis to those of `group-retirement`. Its errors are computed here alone."""

from contextlib import nullcontext
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from alm.report.figure_names import describe
from alm.studies.pricing.accounts import accounts, central_run
from alm.studies.pricing.book import pool
from alm.studies.pricing.fund import prepared, projector
from alm.studies.pricing.inputs.load import load_pricing
from alm.studies.pricing.levers import BASE, levers
from alm.studies.pricing.markets import STOCHASTIC, scenario_blocks, source_of, with_returns
from benchmarks.theses.walk import Figure, table, walk

CITATION = (
    "L. Zheng (2014), *Les leviers de la rentabilité d'un portefeuille retraite*, master's thesis, HAL dumas-01130690."
)
ROOT = Path(__file__).parents[2]
FIGURES = (
    Figure("Central NBM, %", 49.53, 1),
    Figure("Real-world NBM", 35.47, 1),
    Figure("Its deviation", 6.39, 1),
    Figure("Risk-neutral NBM", 18.71, 1),
    Figure("Its deviation", 5.02, 1),
)
CHOICES = {
    "The plan runs to its end, not 50 years": ("horizon", 50),
    "Members one by one, not one aged 39": ("members.method", "model_point"),
    "Capital costs its gap to 5%, not only its tax": ("capital.cost", "tax_friction"),
    "The fund is at book value, not market value": ("fund.accounting", "market_value"),
    "The legal minimum of profit sharing applies": ("fund.rules.legal_minimum", False),
}
"""Each step of ours, with the thesis's setting that it gives up."""


def example(settings):
    return load_pricing(ROOT / "configs" / "group-retirement", settings)


def halved(growth, drift, volatility):
    """A lognormal index's yearly growth with half of each shock, and the same mean log."""
    return np.sqrt(growth * np.exp(drift - volatility**2 / 2))


def with_errors(case, basis, halves, floors):
    """The thesis discounts every path as the central one. Its risk-neutral indices drift at its long-term rate."""
    settings, paths = case.settings, source_of(case, "real_world").block(0, case.settings.scenarios.count)
    earned = settings.fund.bonds * paths.bond_growth(1) - 1
    for name, weight in (("equity", settings.fund.equities), ("property", settings.fund.property)):
        own, index = getattr(settings.real_world, name).drift, getattr(paths, name)
        drift = own if basis == "real_world" else settings.real_world.rates.mean
        growth = index[:, 1:] / index[:, :-1] * np.exp(drift - own)
        earned += weight * (halved(growth, drift, getattr(settings.scenarios, name).volatility) if halves else growth)
    no_guarantee = patch("alm.studies.pricing.projection.credited_rate", lambda y, share, fee, _: share * y - fee)
    with no_guarantee if floors else nullcontext():
        return accounts(case, pool(case), with_returns(case, np.maximum(earned, 0) if floors else earned, earned)).nbm


def as_priced(case, basis):
    project, source = projector(case, prepared(case)), source_of(case, basis)
    return np.concatenate([project(basis, source.block(b.start, b.stop)).run.nbm for b in scenario_blocks(case)])


def measured(case, margins, *errors):
    paths = [margins(case, basis, *errors) for basis in STOCHASTIC]
    return [100 * x for x in (central_run(case).nbm[0], *(x for p in paths for x in (p.mean(), p.std(ddof=1))))]


def runs(scenarios):
    settings = dict(CHOICES.values()) | {"scenarios.count": scenarios}
    theirs = example(settings)
    found = [
        ("All that follows as in the thesis", measured(theirs, with_errors, True, True)),
        ("Indices take their whole shock, not half", measured(theirs, with_errors, False, True)),
        ("The insurer pays a guarantee, in place of a free floor", measured(theirs, with_errors, False, False)),
        ("Risk-neutral paths earn and discount at their own rates", measured(theirs, as_priced)),
    ]
    for name, (key, _) in CHOICES.items():
        del settings[key]
        found.append((name, measured(example(settings), as_priced)))
    return found


def lever_table():
    published = pd.read_csv(ROOT / "tests" / "published" / "retirement" / "levers.csv")
    theirs, rows = published[published["basis"] == "deterministic"].set_index("lever")["nbm_pct"], []
    for case in (example(dict(CHOICES.values())), example({})):
        base = central_run(case).nbm[0]
        rows.append({v.name: 100 * (central_run(v.case).nbm[0] - base) for v in levers(case) if "central" in v.bases})
    moves = {"The thesis": theirs - theirs[BASE], "First line above": rows[0], "Ours": rows[1]}
    header = ["Points of central NBM", *(describe(f"lever.{name}").label.strip() for name in rows[0])]
    return table(header, ([label, *(f"{move[name]:+.2f}" for name in rows[0])] for label, move in moves.items()))


def section(scenarios=2000):
    return (
        f"Each line is a run of {scenarios:,} scenarios. The thesis publishes neither its reserve roll-forward, "
        "nor its curves after 2022, nor its first short rate. Its APE is met exactly on its rounded mean salary.\n\n"
        f"{walk(FIGURES, runs(scenarios))}\n\n"
        "No run explains the gaps between the first two lines of its levers.\n\n"
        f"{lever_table()}"
    )
