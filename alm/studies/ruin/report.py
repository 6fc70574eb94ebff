"""The report of a ruin study."""

import pandas as pd

from alm.report.content import Chart, Content, HeatMap, Histogram, Lines, Section
from alm.report.language import Language
from alm.report.path_charts import fan, quantiles, sample
from alm.report.tables import of_figures
from alm.store.run import Run
from alm.studies.ruin.terminal import views as views

_HEADLINES = (
    "ruin_probability",
    "required_own_funds",
    "projected_ruin_probability",
    "projected_required_own_funds",
    "assets",
    "pv_liabilities",
    "margin",
    "optimal_bond_share",
)
_SHEETS = {
    "own_funds": "By own funds",
    "allocation": "By allocation",
    "margin": "Margin",
    "years": "By year",
    "t3": "T3",
    "bonds": "Bonds",
}


def content(run: Run, say: Language) -> Content:
    title, flows = say("Ruin of an annuity book"), run["cashflows"]
    sheets = [
        of_figures(say(name), run.table(table), say, run.kind) for table, name in _SHEETS.items() if table in run.tables
    ]
    if not sheets:
        return Content(title, _HEADLINES, (), ())
    years, target = run.table("years"), {say("Target"): run.manifest["case"]["ruin"]["target"]}
    risk: list[Chart] = [
        Histogram(
            say("Margin: assets less liabilities"), {say("Paths"): flows["margin"]}, {say("Ruin"): 0.0}, wide=True
        ),
        fan(say("Assets, year by year"), flows["year"], quantiles(sample(flows["assets"])), say),
        Lines(
            say("Chance of being ruined by each year"),
            years["year"],
            {"": years["ruined"]},
            kind="ratio",
            x_label=say("Year"),
        ),
    ]
    own_funds = run.table("own_funds")
    sweeps: list[Chart] = [
        Lines(
            say("Ruin against own funds"),
            own_funds["share_of_reserves"],
            _both(own_funds, "ruin_probability", say),
            levels=target,
            kind="ratio",
            x_kind="ratio",
            x_label=say("Own funds over reserves"),
        )
    ]
    if "allocation" in run.tables:
        shares = run.table("allocation")
        needs = _both(shares, "required_own_funds", say)
        sweeps.append(
            Lines(
                say("Own funds needed against the allocation"),
                shares["bond_share"],
                needs,
                x_kind="ratio",
                x_label=say("Share of bonds"),
            )
        )
    t3 = (
        run.table("t3")
        .pivot_table("margin", "rate", "equity_fall")
        .rename_axis(index=say("Rate"), columns=say("Fall of equities"))
    )
    t3 = t3.rename(index=lambda x: say.number(x, "ratio"), columns=lambda x: say.number(x, "ratio", 0))
    sweeps.append(HeatMap(say("T3: the margin by rate and fall of equities"), t3, wide=True))
    return Content(
        title,
        _HEADLINES,
        [Section(say("Distribution"), risk), Section(say("Own funds and allocation"), sweeps)],
        sheets,
    )


def _both(table: pd.DataFrame, figure: str, say: Language) -> dict[str, pd.Series]:
    return {say("On present values"): table[figure], say("Year by year"): table[f"projected_{figure}"]}
