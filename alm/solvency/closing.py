"""What a closing adds to the central valuation, and the whole of it in one process."""

from collections.abc import Mapping
from functools import reduce

from alm.case.case import Case
from alm.case.rule_sets import rule_set
from alm.fund.projection import Projection
from alm.fund.units import tile_flows
from alm.ifrs.closing import IfrsClosing, ifrs_closing
from alm.ifrs.groups import OnPath, added_up, own_flows
from alm.ifrs.risk_adjustment import risk_adjustments
from alm.liabilities.products import pool_pieces
from alm.regulation import solvency_rules
from alm.solvency.balance_sheet import solvency_figures
from alm.solvency.embedded_value import bridge, embedded_value
from alm.solvency.exposures import CentralPath, Exposures, exposures_of, valued_policies
from alm.solvency.life_shocks import life_variants
from alm.solvency.market_shocks import market_variants
from alm.solvency.risk_margin import drivers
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
    """Those that the parts asked for need: the embedded value and IFRS take the life shocks alone."""
    parts = case.settings.outputs.parts
    life = life_variants(case, exposures.touched) if set(parts) - {"policies"} else []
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
        figures |= {f"tvog_rates_{way}": shocked[f"interest_{way}"].tvog() for way in ("up", "down")}
    if "ifrs" in parts:
        run_off, settings = drivers(path.accounts, case.curve)[""], case.settings.ifrs.risk_adjustment
        figures |= risk_adjustments(settings, figures["best_estimate"], charges["life"].net, run_off, case.curve)
    if "embedded_value" in parts:
        figures |= embedded_value(central, figures, charges["life"].net, path, exposures)
        if "solvency" in parts:
            figures |= bridge(figures, solvency.debt)
    return Valuation(figures, run_controls([central, *shocked.values()]))


def closing_warnings(case: Case) -> list[str]:
    """What the standard formula and IFRS 17 have to assume of this case."""
    assets, settings = case.assets, case.settings
    unnamed = sum(int((lines["issuer"] == "").sum()) for lines in (assets.bonds, assets.equities))
    no_adjustment = settings.solvency.symmetric_adjustment is None
    no_csm = settings.ifrs.opening_csm is None and not case.carried
    found: dict[str, dict[str, object]] = {
        "solvency": {
            "solvency.symmetric_adjustment is left out: the equity shock takes 0.": no_adjustment,
            f"Bond or equity lines with no issuer carry no concentration risk: {unnamed:,}.": unnamed,
            "The SCR is that of all funds together, with no adjustment for ring-fencing.": len(settings.funds) > 1,
        },
        "ifrs": {"Without ifrs.previous or ifrs.opening_csm, the CSM is set as at transition.": no_csm},
    }
    return [text for part in settings.outputs.parts for text, applies in found.get(part, {}).items() if applies]


def closing_valuation(case: Case, supplier: Supplier) -> Valuation:
    """The figures of `alm close`, but for the split by policy, with no cluster and no store."""
    return closing_in_process(case, supplier)[0]


def closing_in_process(case: Case, supplier: Supplier) -> tuple[Valuation, IfrsClosing | None]:
    central, _, valuer = value_in_process(case, supplier)
    pieces, projection = case_pieces(case), Projection.prepare(case, valuer.pool)
    tables = [valued_policies(valuer, piece) for piece in pieces]
    exposures, shocked = reduce(Exposures.plus, map(exposures_of, tables), Exposures()), {}
    for variant in shock_variants(case, exposures):
        marked = zip(pieces, (table["shocks"].to_numpy() for table in tables), strict=True)
        own = [part for piece, marks in marked for part in variant.pieces(piece, marks)]
        pool = pool_pieces(own, case.settings.horizon) if variant.change else valuer.pool
        shocked[variant.name] = project(variant.case, Projection.prepare(variant.case, pool), own, supplier)
    path = case.scenarios.certainty_equivalent()
    units = tile_flows(case, pieces, [path])
    figures, controls = closing_figures(central, shocked, CentralPath.of(case, projection, units), exposures)
    if "ifrs" not in case.settings.outputs.parts:
        return Valuation(figures, controls), None
    on, values = OnPath.of(projection, path, units), (table["best_estimate"].to_numpy() for table in tables)
    groups = added_up(own_flows(case, on, piece, own) for piece, own in zip(pieces, values, strict=True))
    ifrs = ifrs_closing(case, projection, units, groups, figures)
    return Valuation(figures | ifrs.valuation.estimates, controls + ifrs.valuation.controls), ifrs


def impact(current: Valuation, later: Valuation) -> Valuation:
    """The main figures under the rules of 2027, and their change on the same random numbers."""
    figures = {f"rules_2027.{name}": later.estimates[name] for name in COMPARED}
    figures |= {f"change_2027.{name}": later.estimates[name] - current.estimates[name] for name in COMPARED}
    return Valuation(figures, [control for control in later.controls if control.passed is False])
