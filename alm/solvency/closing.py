"""What a closing adds to the central valuation, and the whole of it in one process."""

from collections.abc import Mapping
from functools import reduce

from alm.case.case import Case
from alm.case.rule_sets import rule_set
from alm.fund.projection import Projection
from alm.fund.units import tile_flows
from alm.liabilities.products import pool_pieces
from alm.regulation import solvency_rules
from alm.solvency.balance_sheet import solvency_figures
from alm.solvency.embedded_value import bridge, embedded_value
from alm.solvency.exposures import CentralPath, Exposures, exposures_of, valued_policies
from alm.solvency.life_shocks import life_variants
from alm.solvency.market_shocks import market_variants
from alm.solvency.scr import losses, modules
from alm.valuation.central import project
from alm.valuation.figures import Projected, Valuation, run_controls, valuation
from alm.valuation.policies import value_in_process
from alm.valuation.supplier import Supplier, case_pieces
from alm.valuation.variant import Variant

COMPARED = (
    "best_estimate",
    "risk_margin",
    "own_funds",
    "scr",
    "scr.market.interest",
    "mcr",
    "solvency_ratio",
    "mcr_ratio",
)


def shock_variants(case: Case, exposures: Exposures) -> list[Variant]:
    """Those that the parts asked for need: the embedded value takes the life shocks alone."""
    parts = case.settings.outputs.parts
    life = life_variants(case, exposures.touched) if {"solvency", "embedded_value"} & set(parts) else []
    return [*(market_variants(case) if "solvency" in parts else []), *life]


def closing_figures(
    central: Projected, shocked: Mapping[str, Projected], path: CentralPath, exposures: Exposures
) -> Valuation:
    case, figures = central.case, valuation(central).estimates
    parts, solvency, rules = (
        case.settings.outputs.parts,
        case.settings.solvency,
        solvency_rules(rule_set(case.settings)),
    )
    charges = modules(case, losses(central, shocked), rules)
    if "solvency" in parts:
        figures |= solvency_figures(case, figures, charges, path, exposures, rules)
    if "embedded_value" in parts:
        figures |= embedded_value(central, figures, charges["life"].net, path, exposures)
        if "solvency" in parts:
            figures |= bridge(figures, solvency.debt)
    return Valuation(figures, run_controls([central, *shocked.values()]))


def closing_warnings(case: Case) -> list[str]:
    """What the standard formula has to assume of this case."""
    if "solvency" not in case.settings.outputs.parts:
        return []
    assets = case.assets
    unnamed = sum(int((lines["issuer"] == "").sum()) for lines in (assets.bonds, assets.equities))
    no_adjustment = case.settings.solvency.symmetric_adjustment is None
    found = {
        "solvency.symmetric_adjustment is left out: the equity shock takes 0.": no_adjustment,
        f"Bond or equity lines with no issuer carry no concentration risk: {unnamed:,}.": unnamed,
        "The SCR is that of all funds together, with no adjustment for ring-fencing.": len(case.settings.funds) > 1,
    }
    return [warning for warning, applies in found.items() if applies]


def closing_valuation(case: Case, supplier: Supplier) -> Valuation:
    """The figures of `alm close`, but for the split by policy, with no cluster and no store."""
    central, _, valuer = value_in_process(case, supplier)
    pieces = case_pieces(case)
    tables = (valued_policies(valuer, piece) for piece in pieces)
    marks, found = zip(*((table["shocks"].to_numpy(), exposures_of(table)) for table in tables), strict=True)
    exposures, shocked = reduce(Exposures.plus, found), {}
    for variant in shock_variants(case, exposures):
        own = [part for piece, mark in zip(pieces, marks, strict=True) for part in variant.pieces(piece, mark)]
        pool = pool_pieces(own, case.settings.horizon) if variant.change else valuer.pool
        shocked[variant.name] = project(variant.case, Projection.prepare(variant.case, pool), own, supplier)
    units = tile_flows(case, pieces, [case.scenarios.certainty_equivalent()])
    return closing_figures(
        central, shocked, CentralPath.of(case, Projection.prepare(case, valuer.pool), units), exposures
    )


def impact(current: Valuation, later: Valuation) -> Valuation:
    """The main figures under the rules of 2027, and their change on the same random numbers."""
    figures = {f"rules_2027.{name}": later.estimates[name] for name in COMPARED}
    figures |= {f"change_2027.{name}": later.estimates[name] - current.estimates[name] for name in COMPARED}
    return Valuation(figures, [control for control in later.controls if control.passed is False])
