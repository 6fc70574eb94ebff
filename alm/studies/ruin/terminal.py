"""A ruin case, and the tables of its study, for the terminal."""

from rich.console import Group, RenderableType

from alm.report.terminal import figures_view, frame_table, table
from alm.store.run import Run
from alm.studies.ruin.figures import bond_table
from alm.studies.ruin.inputs.case import RuinCase


def ruin_case_view(case: RuinCase) -> RenderableType:
    settings, rows, ruin = case.settings, case.annuities, case.settings.ruin
    rates = ((m, case.scenarios.curve.rate(m)) for m in (1, 10, 20, 50))
    facts = [
        ("valuation date", settings.valuation_date),
        ("horizon", f"{case.basis.horizon} years"),
        ("scenarios", f"{case.scenarios.count:,}, {settings.scenarios.measure.replace('_', '-')}"),
        ("zero rates", ", ".join(f"{rate:.3%} at {m}" for m, rate in rates) + " years"),
        ("own funds", f"{ruin.own_funds:,.2f}, or {ruin.own_funds / case.reserves:.2%} of the reserves"),
        ("target", f"{ruin.target * 100:g}%"),
        ("bond share", f"{ruin.bond_share:.2%}"),
        ("basket", ", ".join(f"{name} {weight:.2%}" for name, weight in ruin.basket.items()) or "none"),
    ]
    book = [
        (
            "indexed" if indexed else "plain",
            f"{len(part):,}",
            f"{part['count'].sum():,.2f}",
            f"{part['count'][part['reversion'] > 0].sum():,.2f}",
            f"{(part['age'] * part['count']).sum() / (part['count'].sum() or 1):.1f}",
            *(f"{part[name].sum():,.2f}" for name in ("annuity", "reserve")),
        )
        for indexed, part in rows.groupby(rows["indexation"] == "prices")
    ]
    return Group(
        table(settings.name or "Case", ["", ""], facts, text_columns=2),
        table("Annuities", ["", "rows", "lives", "spouses", "mean age", "yearly amount", "reserves"], book),
        frame_table("Bonds, for one euro of nominal", bond_table(case), text_columns=2),
    )


def views(run: Run) -> list[RenderableType]:
    views, tables = [figures_view(run.results)], {name: run.table(name) for name in run.tables}
    if "allocation" in tables:
        forms = {"bond_share": ".0%", "ruin_probability": ".2%", "required_own_funds": "z,.0f"}
        forms |= {"projected_ruin_probability": ".2%", "projected_required_own_funds": "z,.0f"}
        rows = [map(format, row, forms.values()) for row in tables["allocation"][list(forms)].to_numpy()[::-4]]
        views.append(table("Allocation", [name.replace("_", " ") for name in forms], map(list, rows), 0))
    if "margin" in tables:
        margin = tables["margin"]
        views.append(frame_table("Margin", margin.assign(statistic=margin["statistic"].str.replace("_", " ")), 1))
    if "t3" in tables:
        grid = tables["t3"].pivot(index="rate", columns="equity_fall", values="margin")
        lines = [(f"{rate:.2%}", *(f"{x:z,.0f}" for x in margins)) for rate, margins in grid.iterrows()]
        headers = ["flat rate", *(f"fall of {fall:.1%}" for fall in grid.columns)]
        views.append(table("T3: the margin before own funds", headers, lines, 0))
    return views
