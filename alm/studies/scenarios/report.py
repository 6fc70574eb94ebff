"""The report of a scenario set."""

import re

from alm.report.content import Chart, Content, HeatMap, Section, Table
from alm.report.language import Language
from alm.report.path_charts import FAN, convergence, fan, martingale
from alm.report.tables import of_store
from alm.store.run import Run

MOST_FANS = 12
_OPTIONS = ("option_price", "option_formula", "option_volatility", "option_formula_volatility", "option_score")
_SHEETS = {
    ("strategy", "year"): "Martingale tests",
    ("asset", "year"): "Deflated prices",
    ("option",): "Options",
    ("driver", "other_driver"): "Correlations",
    ("series", "year", "quantile"): "Quantiles",
    ("series", "paths"): "Convergence",
}


def _option(name: str, say: Language) -> str:
    if swaption := re.fullmatch(r"swaption (\d+)y x (\d+)y", name):
        return say("swaption {expiry}y x {tenor}y", expiry=swaption[1], tenor=swaption[2])
    index, _, term = name.rpartition(" call ")
    return say("{index} call {years}y", index=say.if_known(index), years=term.removesuffix("y"))


def content(run: Run, say: Language) -> Content:
    found = run["validation"].load()
    if "option" in found.dims:
        shown = [_option(name, say) for name in found["option"].to_numpy().tolist()]
        found = found.assign_coords(option=("option", shown, found["option"].attrs))
    tables = {
        title: of_store(say(title), found[names], say)
        for dims, title in _SHEETS.items()
        if (names := [name for name in found if found[name].dims == dims])
    }
    fans = [
        fan(
            say.if_known(name).capitalize(),
            found["year"],
            found["fan"].sel(series=name, quantile=list(FAN)).to_numpy().T,
            say,
            kind="ratio" if name.endswith("-year rate") else "number",
        )
        for name in found["series"].to_numpy()[:MOST_FANS].tolist()
    ]
    realised = (
        found["correlation"]
        .to_pandas()
        .rename(index=say.if_known, columns=say.if_known)
        .rename_axis(index="", columns="")
    )
    year = found["running_mean"].attrs["year"]
    checks: list[Chart | Table] = [martingale(found, say)] if "martingale_score" in found else []
    checks += [
        convergence(say("Mean deflator of year {year}", year=year), found.sel(series="deflator"), say, kind="number"),
        HeatMap(say("Realised correlations"), realised, kind="ratio"),
    ]
    if "Options" in tables:
        options = of_store(say("Options repriced from the paths"), found[list(_OPTIONS)], say)
        checks.append(Table(options.title, options.rows, dict.fromkeys(options.rows, "ratio")))
    title = say("Risk-neutral scenarios" if found.attrs["measure"] == "risk_neutral" else "Real-world scenarios")
    headlines = "scenario_count", "martingale_score", "option_score", "detectable_drift"
    return Content(
        title, headlines, [Section(say("Validation"), checks), Section(say("Paths"), fans)], list(tables.values())
    )
