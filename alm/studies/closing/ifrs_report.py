"""The IFRS part of a closing's report."""

from alm.report.content import Bars, Chart, Content, Lines, Section
from alm.report.language import Language
from alm.report.tables import of_figures, of_store, statement
from alm.store.run import Run

_TREATMENTS = {"csm": "TVOG to the CSM", "result": "TVOG to the result", "oci": "TVOG to OCI"}
_STOCKS = {"csm": "CSM", "risk_adjustment": "Risk adjustment", "tvog": "TVOG"}


def content(run: Run, say: Language) -> Content:
    if "ifrs" not in run.stores:
        return Content("", (), (), ())
    lines, french = run["ifrs"], run["statements"]["result_before_tax"].sel(basis="certainty_equivalent")
    years, later = lines["year"], slice(1, max(lines.sizes["year"] - 1, 2))
    results = {"IFRS": lines["result_before_tax"][later], say("French GAAP"): french[later]}
    charts: list[Chart] = [
        Bars(
            say("Run-off of the margins"),
            years,
            {say(label): lines[n] for n, label in _STOCKS.items()},
            x_label=say("Year"),
        ),
        Lines(say("Result before tax, on the central path"), years[later], results, x_label=say("Year")),
    ]
    sheets = [
        statement(say("IFRS accounts"), lines, say),
        of_store(say("IFRS groups"), run["ifrs/groups"], say),
        of_store(say("TVOG in closed form"), run["ifrs/closed_form"], say),
    ]
    if "csm_roll_forward" in run.tables:
        sheets.append(of_figures(say("CSM since the last closing"), run.table("csm_roll_forward"), say))
    if "ifrs/comparison" in run.stores:
        shocked = run["ifrs/comparison"]["result_before_tax"].sel(path="shocked")
        series = {say(label): shocked.sel(treatment=name)[later] for name, label in _TREATMENTS.items()}
        charts.append(
            Lines(say("Result before tax after the shock"), years[later], series, x_label=say("Year"), wide=True)
        )
        sheets.append(of_store(say("Treatments of the TVOG"), run["ifrs/comparison"], say))
    return Content("", (), [Section("IFRS 17", charts)], sheets)
