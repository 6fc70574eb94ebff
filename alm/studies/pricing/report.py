"""The report of a quote."""

import pandas as pd

from alm.report.content import Bars, Chart, Content, Histogram, Lines, Section, Step, Table, Tornado, Waterfall
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.path_charts import sample
from alm.report.tables import of_figures, of_store, shown_figures
from alm.store.run import Run
from alm.studies.pricing.terminal import views as views

_BASES = {"central": "Central", "real_world": "Real world", "risk_neutral": "Risk neutral"}
_VERDICTS = {1: "accept", 0: "refer", -1: "decline"}
_HEADLINES = ("nbm", "nbv", "ape", "rorac", "real_world.nbm", "risk_neutral.nbm", "solvency_ii.nbm", "payback")
_SHEETS = {"levers": "Levers", "offers": "Offers", "target": "Target", "scr": "SCR", "members": "Members"}


def content(run: Run, say: Language) -> Content:
    f, central = run.results, run["central"]
    lines = sorted(
        (name for name in shown_figures(f) if name.startswith("nbv.")), key=lambda name: (f[name] < 0, -abs(f[name]))
    )
    steps = [*(Step(describe(name, say).short.capitalize(), f[name]) for name in lines), Step("NBV", f["nbv"], True)]
    margins = run["paths"]["nbm"].sel(variant="base")
    samples = {say(_BASES[basis]): sample(margins.sel(basis=basis)) for basis in margins["basis"].to_numpy()}
    result = central["net_result"]
    value: list[Chart] = [
        Waterfall(say("From income and charges to the NBV"), steps, wide=True),
        Bars(say("Net result by year"), central["year"], {"": result}, x_label=say("Year")),
        Lines(say("Net result, cumulated"), central["year"], {"": result.cumsum()}, x_label=say("Year")),
        Histogram(say("Margin over the paths"), samples, {say("Central"): f["nbm"]}, kind="ratio", wide=True),
    ]
    sections = [
        Section(say("Margin"), value),
        Section(say("Levers"), _levers(run.table("levers"), say)),
        Section(say("Offers"), [_offers(run.table("offers"), say)]),
    ]
    verdict = f" \u2013 {say(_VERDICTS[int(f['decision'])])}" if "decision" in f.figures else ""
    sheets = [
        of_store(say("Accounts"), central, say),
        *(of_figures(say(title), run.table(n), say) for n, title in _SHEETS.items()),
    ]
    return Content(say("Quote for a group retirement plan") + verdict, _HEADLINES, sections, sheets)


def _levers(levers: pd.DataFrame, say: Language) -> list[Chart]:
    return [
        Tornado(
            say("Points of margin: {basis}", basis=say(_BASES[str(basis)]).lower()),
            {
                describe(f"real_world.lever.{row.lever}", say).short.rpartition(",")[0]: [
                    (_in_words(str(row.change), say), row.difference)
                ]
                for row in rows.itertuples()
            },
            kind="ratio",
            wide=True,
        )
        for basis, rows in levers.groupby("basis", sort=False)
        if basis != "real_world"
    ]


def _in_words(change: str, say: Language) -> str:
    """Such as `by 4 years`, or `0.5% to 0.6%`."""
    words = " ".join(map(say.if_known, change.split()))
    return words if say.code == "en" else words.replace(".", ",").replace("%", "\u202f%")


def _offers(offers: pd.DataFrame, say: Language) -> Table:
    shown = offers.assign(
        **{name: offers[name].astype("str").fillna("").map(say.if_known) for name in ("offer", "decision")}
    )
    shown = shown.rename(columns=lambda name: say(name.replace("_", " ")))
    return Table(say("Tariffs and their margins"), shown, dict.fromkeys(shown, "ratio"))
