"""A pricing case and its quote, for the terminal."""

import numpy as np
import pandas as pd
from rich.console import RenderableType
from rich.text import Text

from alm.report.figure_names import describe
from alm.report.terminal import figures_view, table
from alm.store.run import Run
from alm.studies.pricing.book import pool
from alm.studies.pricing.indicators import VERDICTS
from alm.studies.pricing.inputs.assumptions import Decision
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.levers import BASES
from alm.studies.pricing.markets import STOCHASTIC, scenario_count
from alm.studies.pricing.members import members_of, women_share
from alm.valuation.results import Results

HALF_WIDTH = 16


def plan_view(case: PricingCase) -> RenderableType:
    """What was understood, with totals to reconcile with the payroll."""
    settings, members = case.settings, members_of(case)
    heads, payroll = members["count"], members["count"] * members["salary"]
    ages = (np.average(members["age"], weights=weights) for weights in (heads, payroll))
    facts = [
        ("valuation date", settings.valuation_date),
        ("members", f"{heads.sum():,.10g} in {len(members):,} rows, {women_share(members):.0%} women"),
        ("priced", settings.members.method.replace("_", " ")),
        ("mean age", "{:.1f}, and {:.1f} weighted by salary".format(*ages)),
        ("payroll", f"{payroll.sum():,.2f}"),
        ("mean salary", f"{payroll.sum() / heads.sum():,.2f}"),
        ("transfers in", f"{heads @ members['transfer']:,.2f}"),
        ("social security ceiling", f"{case.ceiling:,.0f}"),
        ("APE", f"{pool(case).ape:,.2f}"),
        ("riders", ", ".join(_words(name) for name, rider in settings.riders if rider) or "none"),
        ("scenarios", f"{scenario_count(case):,}"),
    ]
    return table(settings.name or "Plan", ["", ""], facts, text_columns=2)


def _has_own_view(figure: str) -> bool:
    """Whether `views` shows it apart, so that the list of figures need not."""
    parts = figure.split(".")
    return parts[0] in ("target", "decision") or "lever" in parts or (parts[0] in STOCHASTIC and len(parts) == 3)


def views(run: Run) -> list[RenderableType]:
    decision, results = Decision.model_validate(run.manifest["case"]["decision"]), run.results
    basis, (levers, offers, solutions) = decision.basis, map(run.table, ("levers", "offers", "target"))
    listed = Results({name: figure for name, figure in results.figures.items() if not _has_own_view(name)})
    views = [figures_view(listed), _distribution(results), tornado(levers, basis)]
    if len(offers) > 1:
        rates = offers.columns.drop(["offer", "decision"])
        rows = offers.fillna("").assign(**{name: offers[name].map("{:.2%}".format) for name in rates})
        views.append(
            table("Tariffs, and their margin on each basis", list(map(_words, offers)), rows.to_numpy().tolist())
        )
    if len(solutions):
        views.append(_target(solutions, f"To reach a {_words(basis)} margin of {decision.aim:.2%}, one of"))
    if "decision" in results.figures:
        margin = results["nbm" if basis == "central" else f"{basis}.nbm"]
        answer = VERDICTS[int(results["decision"])]
        views.append(Text(f"Decision: {answer}, on a {_words(basis)} margin of {margin:.2%}.", "bold"))
    return views


def tornado(levers: pd.DataFrame, basis: str) -> RenderableType:
    """Bars for one basis, the longest first; beside them, the change in points on every basis."""
    points = 100 * levers.pivot(index=["lever", "change"], columns="basis", values="difference")[list(BASES)]
    points = points.loc[points[basis].abs().sort_values(ascending=False, kind="stable").index]
    lengths = (HALF_WIDTH * points[basis] / (points[basis].abs().max() or 1)).fillna(0)
    rows = []
    for (lever, change), values in points.iterrows():
        length = lengths[lever, change]
        bar = "█" * int(np.ceil(abs(length) - 1e-9))
        left, right = (bar, "") if length < 0 else ("", bar)
        drawn = Text.assemble((left.rjust(HALF_WIDTH), "red"), "│", (right.ljust(HALF_WIDTH), "green"))
        label = describe(f"real_world.lever.{lever}").label.strip().partition(",")[0]
        rows.append([label, change, drawn, *("" if np.isnan(x) else f"{x:+z.2f}" for x in values)])
    headers = ["", "change", _words(basis).center(2 * HALF_WIDTH + 1), *map(_words, BASES)]
    return table("Levers: change in the margin, in points", headers, rows, text_columns=3)


def _distribution(results: Results) -> RenderableType:
    prefix, rows = f"{STOCHASTIC[0]}.nbm.", []
    for name in [name for name in results.figures if name.startswith(prefix)]:
        described, statistic = describe(name), name.removeprefix(prefix)
        form = ".2f" if described.kind == "number" else described.form
        figures = (results.figures.get(f"{basis}.nbm.{statistic}") for basis in STOCHASTIC)
        rows.append([described.label.strip(), *(format(figure.value, form) if figure else "" for figure in figures)])
    return table("The margin over the paths", ["", *map(_words, STOCHASTIC)], rows)


def _target(solutions: pd.DataFrame, title: str) -> RenderableType:
    rows = [
        (_words(s.key), f"{s.quoted:.3%}", f"{s.solved:.4%}", f"{s.nbm:.2%}", "" if s.reached else "out of reach")
        for s in solutions.itertuples()
    ]
    return table(title, ["", "as quoted", "solved", "margin there", ""], rows)


def _words(name: str) -> str:
    return name.replace("_", " ")
