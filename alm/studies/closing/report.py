"""The report of a closing."""

import numpy as np
import pandas as pd
import xarray as xr

from alm.curves.curve import zero_rate
from alm.report.content import Bars, Chart, Content, Lines, Section, Step, Table, Waterfall
from alm.report.figure_names import describe
from alm.report.language import Language
from alm.report.path_charts import convergence, fan, martingale, quantiles, sample
from alm.report.tables import of_figures, of_store, statement
from alm.solvency.templates.layout import CELLS, Amounts
from alm.store.run import Run
from alm.studies.closing import ifrs_report as ifrs
from alm.valuation.policies import UNALLOCATED
from alm.valuation.results import Results

_HEADLINES = ("solvency_ratio", "own_funds", "scr", "best_estimate", "tvog", "mcev", "csm", "risk_adjustment")
_WITHOUT_SOLVENCY = ("assets", "best_estimate", "tvog", "pvfp", "mcev", "csm", "risk_adjustment")
_MODULES = ("market", "default", "life", "health", "non_life", "intangibles")


def content(run: Run, say: Language) -> Content:
    results, flows = run.results, run["cashflows"]
    has_scr, accounts = "scr" in results.figures, ifrs.content(run, say)
    quality: list[Chart] = [martingale(run["martingale"], say)] if "martingale" in run.stores else []
    if "convergence" in run.stores:
        running, titles = (
            run["convergence"],
            {
                "": say("Convergence of the best estimate"),
                "_pvfp": say("Convergence of the PVFP"),
                "_fcrc": say("Convergence of the cost of required capital"),
            },
        )
        quality[:0] = [
            convergence(title, running, say, end) for end, title in titles.items() if f"running_mean{end}" in running
        ]
    sections = [
        Section(say("Balance sheet"), [_balance_sheet(run, flows, say), _to_shareholders(results, say)]),
        Section(say("Own funds"), _own_funds(results, say) if "statutory_own_funds" in results.figures else []),
        Section(say("Capital requirement"), _requirement(results, say) if has_scr else []),
        Section(say("Projection"), [_cash_flows(run["expected_flows"], say), *_fans(flows, say)]),
        Section(say("Assets against liabilities"), _matching(results, run["expected_flows"], say)),
        *accounts.sections,
        Section(say("Quality of the simulation"), quality),
    ]
    return Content(
        say("Closing"), _HEADLINES if has_scr else _WITHOUT_SOLVENCY, sections, [*_sheets(run, say), *accounts.sheets]
    )


def _balance_sheet(run: Run, flows: xr.Dataset, say: Language) -> Bars:
    f = run.results
    held = {
        "Bonds": "bonds",
        "Equities": "equities",
        "Property": "property",
        "Investment funds": "investment_funds",
        "Derivatives": "derivatives",
        "Cash": "cash",
        "Units": "unit_linked_reserve",
    }
    assets = {say(label): flows[name][0, 0].item() for label, name in held.items() if name in flows}
    amounts = Amounts({name: f[name] for name in f.figures})
    assets[say("Reinsurance")] = amounts["reinsurance_recoverables"] - amounts["surplus_funds.ceded"]
    total = f["assets"] + assets[say("Reinsurance")]
    owed = {
        describe(n, say).short: amounts[n]
        for n in ("best_estimate", "risk_margin", "deferred_tax", "reinsurance_deposits")
    }
    owed[describe("best_estimate", say).short] -= amounts["surplus_funds"] + amounts["transitional_deduction"]
    excess = amounts.get("excess_of_assets", total - sum(owed.values()))
    owed |= {say("Debt"): round(total - sum(owed.values()) - excess), say("Excess of assets"): excess}
    series = {name: [amount, 0] for name, amount in assets.items() if amount} | {
        n: [0, a] for n, a in owed.items() if a
    }
    return Bars(say("At market value"), [say("Assets"), say("Liabilities")], series)


def _to_shareholders(f: Results, say: Language) -> Waterfall:
    steps = [
        Step(say("Assets"), f["assets"], True),
        Step(describe("guaranteed_benefits", say).short, -f["guaranteed_benefits"]),
    ]
    names = (
        ("discretionary_benefits", "risk_margin", "deferred_tax")
        if "scr" in f.figures
        else ("discretionary_benefits", "tax")
    )
    steps += [Step(describe(name, say).short, -f[name]) for name in names]
    ceded = Amounts({name: f[name] for name in f.figures})
    others = {
        "reinsurance": ceded["reinsurance_recoverables" if "scr" in f.figures else "recoverables_before_default"]
        - ceded["reinsurance_deposits"],
        **{name: ceded[f"to_own_funds.{name}"] for name in ("surplus_funds", "transitional", "ring_fencing")},
    }
    steps += [Step(_step_name(name, say), amount) for name, amount in others.items() if amount]
    last = "own_funds" if "scr" in f.figures else "shareholder_value"
    if abs(rest := f[last] - sum(step.amount for step in steps)) > 1e-9 * f["assets"]:
        steps.append(Step(say("Debt, dividends and limits" if "scr" in f.figures else "Sampling noise"), rest))
    title = say("From assets to own funds" if "scr" in f.figures else "From assets to the shareholders' value")
    return Waterfall(title, [*steps, Step(describe(last, say).short, f[last], True)])


def _step_name(name: str, say: Language) -> str:
    label = describe(f"to_own_funds.{name}", say).short
    return label[0].upper() + label[1:]


def _own_funds(f: Results, say: Language) -> list[Chart | Table]:
    names = [name.partition(".")[2] for name in f.figures if name.startswith("to_own_funds.")]
    steps = [
        Step(_step_name(n, say), f[f"to_own_funds.{n}"])
        for n in names
        if abs(f[f"to_own_funds.{n}"]) > 1e-9 * f["assets"]
    ]
    first, last = (Step(describe(name, say).short, f[name], True) for name in ("statutory_own_funds", "own_funds"))
    charts: list[Chart | Table] = [
        Waterfall(say("From statutory to eligible own funds"), [first, *steps, last], wide=True)
    ]
    labels = {
        "solvency_ratio": "As filed",
        "without_surplus_funds.solvency_ratio": "Without surplus funds",
        "without_transitional.solvency_ratio": "Without the transitional",
        "without_va.solvency_ratio": "Without the VA or the transitional",
    }
    if len(ratios := {say(label): [f[name]] for name, label in labels.items() if name in f.figures}) > 1:
        charts.append(
            Table(describe("solvency_ratio", say).short, pd.DataFrame(ratios), dict.fromkeys(ratios, "ratio"))
        )
    return charts


def _requirement(f: Results, say: Language) -> list[Chart]:
    def parts(prefix: str, names: list[str], total: Step) -> list[Step]:
        steps = [
            Step(describe(f"{prefix}.{n}", say).short.capitalize(), f[f"{prefix}.{n}"])
            for n in names
            if f[f"{prefix}.{n}"]
        ]
        return [*steps, Step(say("Diversification"), total.amount - sum(step.amount for step in steps)), total]

    steps = parts("bscr", list(_MODULES), Step(describe("bscr", say).short, f["bscr"], True))
    steps += [
        *([Step(say("Ring-fencing"), f["scr.ring_fencing"])] if "scr.ring_fencing" in f.figures else []),
        Step(say("Operational"), f["scr.operational"]),
        Step(say("Absorbed by profit sharing"), f["absorbed_by_provisions"]),
        Step(say("Absorbed by deferred tax"), f["scr.absorbed_by_deferred_tax"]),
        Step("SCR", f["scr"], True),
    ]
    charts: list[Chart] = [
        Waterfall(
            say("From the modules to the SCR"), steps, wide=True, note=say("Modules are gross of profit sharing.")
        )
    ]
    for module, title in (
        ("market", "Market risk, net of profit sharing"),
        ("life", "Life risk, net of profit sharing"),
    ):
        inner = [name.split(".")[2] for name in f.figures if name.startswith(f"scr.{module}.") and name.count(".") == 2]
        inner.sort(key=lambda name: -f[f"scr.{module}.{name}"])
        charts.append(
            Waterfall(say(title), parts(f"scr.{module}", inner, Step(say("Total"), f[f"scr.{module}"], True)))
        )
    return charts


def _cash_flows(flows: xr.Dataset, say: Language) -> Bars:
    expected = flows["expected"].to_pandas().iloc[:, 1:]
    final, shown = expected.loc["terminal_payout"].sum(), expected.drop("terminal_payout")
    scale, unit = say.unit(final)
    return Bars(
        say("Expected cash flows by year"),
        shown.columns,
        {describe(f"best_estimate.{kind}", say).short: row for kind, row in shown.iterrows() if row.any()},
        x_label=say("Year"),
        wide=True,
        note=say(
            "Outflows are positive. Not shown: {amount} ({unit}) paid at the horizon.",
            amount=say.number(final / scale),
            unit=unit,
        ),
    )


def _matching(f: Results, flows: xr.Dataset, say: Language) -> list[Chart]:
    charts: list[Chart] = []
    if "gap" in flows:
        before_the_payout = flows.isel(year=slice(-1))
        sides = {
            say("Assets"): before_the_payout["asset_flows"],
            say("Liabilities"): -before_the_payout["liability_flows"],
        }
        charts.append(
            Lines(
                say("Flows of the opening assets and of the liabilities"),
                before_the_payout["year"].to_numpy(),
                {name: side.to_numpy() for name, side in (sides | {say("Gap"): before_the_payout["gap"]}).items()},
                x_label=say("Year"),
                note=say("Cash, bonds and derivatives held directly, with no sale and no reinvestment."),
            )
        )
    labels = {"assets": "Assets", "bonds": "Bonds", "liabilities": "Liabilities"}
    if years := {say(text): f[f"duration.{name}"] for name, text in labels.items() if f"duration.{name}" in f.figures}:
        charts.append(Bars(say("Durations, in years"), list(years), {"": list(years.values())}, kind="number"))
    if keys := [name for name in f.figures if name.startswith("key_rate.")]:
        maturities = [name.removeprefix("key_rate.").removesuffix("y") for name in keys]
        title = describe("key_rate", say).short
        charts.append(Bars(title, maturities, {"": [f[name] for name in keys]}, x_label=say("Maturity")))
    return charts


def _fans(flows: xr.Dataset, say: Language) -> list[Lines]:
    years, reserves = flows["year"].to_numpy(), sample(flows["savings_reserve"])
    charts = []
    if reserves.any():
        served, lapses = (
            np.where(reserves[:, 1:] > 1e-6 * reserves.max(), sample(flows[n])[:, 1:], np.nan)
            for n in ("served_rate", "lapse_rate")
        )
        target = sample(flows["target_rate"])[:, 1:]
        others = {say("Median target rate"): np.median(target, axis=0)} if target.any() else {}
        charts += [
            fan(say("Rate served on savings"), years[1:], quantiles(served), say, others, kind="ratio"),
            fan(say("Lapse rate"), years[1:], quantiles(lapses), say, kind="ratio"),
        ]
    if (ppe := sample(flows["ppe"])).any():
        charts.append(fan(say("Profit-sharing reserve (PPE)"), years, quantiles(ppe), say))
    return [*charts, fan(say("French result before tax"), years[1:], quantiles(sample(flows["result"])[:, 1:]), say)]


def _sheets(run: Run, say: Language) -> list[Table]:
    expected, french = run["expected_flows"]["expected"].to_pandas().T, run["statements"]
    expected.columns = [describe(f"best_estimate.{kind}", say).short for kind in expected]
    prices = run["scenarios"]["zero_price"][0, 0]
    central = run["cashflows/certainty_equivalent"]
    rates = pd.DataFrame({say("Maturity"): prices["maturity"], say("Zero rate"): zero_rate(prices, prices["maturity"])})
    sheets = [
        Table(say("Cash flows"), expected.rename_axis(say("Year")).reset_index(), dict.fromkeys(expected, "amount")),
        statement(say("French accounts"), french.sel(basis="certainty_equivalent"), say),
        statement(say("French accounts, mean"), french.sel(basis="mean"), say),
        of_store(
            say("Central path"),
            central.isel(scenario=0, drop=True)[[n for n in central if "year" in central[n].dims]],
            say,
        ),
    ]
    if "breakdown" in run.tables:
        parts = run.table("breakdown")
        ours = (parts["column"] == "product") | (parts["value"] == UNALLOCATED)
        named = parts["value"][ours].map(lambda name: describe(f"by_product.{name}", say).short)
        parts = parts.assign(
            column=parts["column"].map(say.if_known), value=parts["value"].mask(ours & (say.code != "en"), named)
        )
        sheets.append(of_figures(say("Breakdown"), parts, say))
    for code in (name for name in run.tables if name.startswith("S.") and not name.endswith(CELLS)):
        template = run.table(code)
        worded = {
            name: template[name].map(say if name == "item" else say.if_known)
            for name in ("item", "year")
            if name in template
        }
        template = template.assign(**worded).rename(columns=lambda name: name if name[1].isdigit() else say(name))
        sheets.append(
            Table(code, template, {} if code in ("S.22.01", "S.23.01") else dict.fromkeys(template, "amount"))
        )
    return [*sheets, Table(say("Curve"), rates, {say("Zero rate"): "ratio"})]
