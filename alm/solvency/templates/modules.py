"""The modules in detail: market, S.26.01; default, S.26.02; life, S.26.03; and operational, S.26.06.

Assets and liabilities are those of the whole insurer, since profit sharing makes all of them sensitive to each risk.
Liabilities are the best estimate, net of the recoverables less the deposits.
"""

from collections.abc import Mapping

from alm.case.case import Case
from alm.solvency.counterparties import TYPE1, TYPE2, gross_defaults
from alm.solvency.credit import Rules
from alm.solvency.operational import operational_steps
from alm.solvency.templates.layout import Amounts, Template
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Position

_COLUMNS = ("C0020", "C0030", "C0040", "C0050", "C0060", "C0070", "C0080")
# A row's code, its item, its charge, and the run that gives it if one does.
_MARKET = (
    ("R0100", "Interest rate risk", "interest", ""),
    ("R0110", "Interest rates down", "interest.down", "interest_down"),
    ("R0120", "Interest rates up", "interest.up", "interest_up"),
    ("R0200", "Equity risk", "equity", ""),
    ("R0210", "Type 1 equities", "equity.type1", "equity_type1"),
    ("R0250", "Type 2 equities", "equity.type2", "equity_type2"),
    ("R0300", "Property risk", "property", "property"),
    ("R0400", "Spread risk", "spread", ""),
    ("R0410", "Bonds and loans", "spread", "spread"),
    ("R0500", "Concentrations", "concentration", ""),
    ("R0600", "Currency risk", "currency", ""),
    ("R0620", "Fall of foreign currencies", "currency", "currency"),
)
_LIFE = (
    ("R0100", "Mortality risk", "mortality", "mortality"),
    ("R0200", "Longevity risk", "longevity", "longevity"),
    ("R0300", "Disability risk", "disability", ""),
    ("R0400", "Lapse risk", "lapse", ""),
    ("R0410", "Lapse rates up", "lapse.up", "lapse_up"),
    ("R0420", "Lapse rates down", "lapse.down", "lapse_down"),
    ("R0430", "Mass lapse", "lapse.mass", "lapse_mass"),
    ("R0500", "Expense risk", "expense", "expense"),
    ("R0600", "Revision risk", "revision", "revision"),
    ("R0700", "Catastrophe risk", "catastrophe", "catastrophe"),
)
_SHOCKED = {"market": (_MARKET, "R0700", "R0800"), "life": (_LIFE, "R0800", "R0900")}


def shocked_module(module: str, case: Case, f: Amounts, positions: Mapping[str, Position], rules: Rules) -> Template:
    """`positions` is by run, the central one having no name. A charge that the case gives shows no position."""
    before, (lines, diversification, total) = positions[""], _SHOCKED[module]

    def line(code: str, item: str, charge: str, run: str) -> tuple[object, ...]:
        net, gross = f[f"scr.{module}.{charge}"], f[f"bscr.{module}.{charge}"]
        if run not in positions or not run or f"{module}.{charge}" in case.settings.solvency.given:
            return code, item, None, None, None, None, net, None, gross
        after = positions[run]
        owed, owed_after = ((own.best_estimate - own.treaties).value for own in (before, after))
        unabsorbed = after.assets - (before.surplus + after.guaranteed_surplus - before.guaranteed_surplus).value
        return code, item, before.assets, owed, after.assets, owed_after, net, unabsorbed, gross

    net, gross = (f[f"{side}.{module}"] for side in ("scr", "bscr"))
    net_sum, gross_sum = (
        sum(f[f"{side}.{module}.{name}"] for name in rules[module]["modules"]) for side in ("scr", "bscr")
    )
    return Template.coded(
        *(line(*each) for each in lines),
        (diversification, "Diversification", None, None, None, None, net - net_sum, None, gross - gross_sum),
        (total, "Total", None, None, None, None, net, None, gross),
        columns=_COLUMNS,
    )


def default(case: Case, f: Amounts, rules: Rules) -> Template:
    """`case` has the reinsurers among its counterparties."""
    solvency, gross = case.settings.solvency, gross_defaults(case, rules)
    parts = (
        ("R0100", "Type 1 exposures", None, None, gross[TYPE1]),
        ("R0300", "Type 2 exposures", None, None, gross[TYPE2]),
        ("R0310", "Receivables overdue for more than three months", solvency.overdue_receivables),
        ("R0320", "Other type 2 exposures", solvency.receivables),
        ("R0330", "Diversification", None, None, f["bscr.default"] - gross[TYPE1] - gross[TYPE2]),
    )
    total = "R0400", "Total", None, f["scr.default"], f["bscr.default"]
    return Template.coded(*(() if "default" in solvency.given else parts), total, columns=("C0050", "C0070", "C0080"))


def operational(case: Case, f: Amounts, basic: float, volumes: tuple[float, float, float], rules: Rules) -> Template:
    """`basic` is the requirement that caps it."""
    in_euros = f["prudential_best_estimate"] - f["prudential_best_estimate.unit_linked"]
    steps = operational_steps(Estimate(basic), Estimate(in_euros), *volumes, rules)
    parts = (
        ("R0100", "Life best estimate, without unit-linked", in_euros),
        ("R0110", "Unit-linked best estimate", f["prudential_best_estimate.unit_linked"]),
        ("R0130", "Charge on provisions", steps["on_provisions"].value),
        ("R0200", "Life premiums of the last 12 months, without unit-linked", volumes[0]),
        ("R0230", "Those of the 12 months before", volumes[1]),
        ("R0260", "Charge on premiums", steps["on_premiums"].value),
        ("R0300", "Charge before the cap", steps["basic"].value),
        ("R0310", "Cap", steps["cap"].value),
        ("R0320", "Charge after the cap", steps["capped"].value),
        ("R0330", "Unit-linked expenses of the last 12 months", volumes[2]),
    )
    total = "R0340", "Total", f["scr.operational"]
    return Template.coded(*(() if "operational" in case.settings.solvency.given else parts), total, columns=("C0020",))
