"""The solvency capital requirement: from the shocked runs to the modules, and from those to the total."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm.case.case import Case
from alm.solvency.counterparties import TYPE1, TYPE2, gross_defaults
from alm.solvency.credit import Rules
from alm.valuation.estimators import Estimate, largest, smallest
from alm.valuation.figures import Position

NIL = Estimate(0.0)


class Charge(NamedTuple):
    """Before tax. `gross` holds future discretionary benefits at their central value; `net` lets them react."""

    gross: Estimate = NIL
    net: Estimate = NIL


def aggregate(charges: Sequence[Estimate], correlations: ArrayLike) -> Estimate:
    """sqrt(sum_ij c_ij s_i s_j), with its error by the delta method."""
    values = np.array([charge.value for charge in charges])
    weighted = np.asarray(correlations) @ values
    total = np.sqrt(max(values @ weighted, 0))
    return sum((charge * float(w / total) for charge, w in zip(charges, weighted, strict=True)), NIL) if total else NIL


def _together(charges: Sequence[Charge], correlations: ArrayLike) -> Charge:
    return Charge(*(aggregate(side, correlations) for side in zip(*charges, strict=True)))


def losses(before: Position, after: Mapping[str, Position]) -> dict[str, Charge]:
    """The fall in assets and recoverables less best estimate under each shock, and 0 for a rise.

    The gross charge is below the net one when the shock raises discretionary benefits (Art. 83 and 206).
    """
    return {
        name: Charge(
            largest(before.guaranteed_surplus - own.guaranteed_surplus, 0), largest(before.surplus - own.surplus, 0)
        )
        for name, own in after.items()
    }


def modules(
    case: Case, shocks: Mapping[str, Charge], rules: Rules, whole: Mapping[str, Charge] | None = None
) -> dict[str, Charge]:
    """Every sub-module and module by its dotted name, up to the basic requirement, whose name is empty.

    Of rival shocks, a part of the insurer takes the one that is worst in the modules of the `whole` (Art. 217(6)).
    """
    solvency = case.settings.solvency
    charges = {
        **{f"market.interest.{way}": shocks.get(f"interest_{way}", Charge()) for way in ("up", "down")},
        **{f"market.equity.{kind}": shocks.get(f"equity_{kind}", Charge()) for kind in ("type1", "type2")},
        **{f"life.lapse.{way}": shocks.get(f"lapse_{way}", Charge()) for way in ("up", "down", "mass")},
    }

    def rivals(prefix: str) -> list[str]:
        return [name for name in charges if name.startswith(f"{prefix}.")]

    rho, judged = rules["equity"]["correlation"], whole or charges
    worst = {
        name: max(rivals(name), key=lambda way: (judged[way].net.value, judged[way].gross.value))
        for name in ("market.interest", "life.lapse")
    }
    own = {name: charges[way] for name, way in worst.items()}
    own["market.equity"] = _together([charges[name] for name in rivals("market.equity")], [[1, rho], [rho, 1]])
    own["default"] = default_module(case, shocks, TYPE1, rules)
    own |= {name: Charge(Estimate(amount), Estimate(amount)) for name, amount in solvency.given.items()}

    rates_fall = "market.interest" in solvency.given or worst["market.interest"] != "market.interest.up"
    for module, correlations in (
        ("market", market_correlations(rules, rates_fall)),
        ("life", rules["life"]["correlations"]),
    ):
        parts = {f"{module}.{n}": own.get(f"{module}.{n}", shocks.get(n, Charge())) for n in rules[module]["modules"]}
        charges |= parts | {module: _together(list(parts.values()), correlations)}
    charges |= {name: own.get(name, Charge()) for name in rules["top"]["modules"] if name not in charges}
    basic = top_modules(charges, rules)
    intangibles = Estimate(rules["top"]["intangibles"] * solvency.intangibles)
    charges |= {"intangibles": Charge(intangibles, intangibles), "": Charge(*(side + intangibles for side in basic))}
    return dict(sorted(charges.items()))


def top_modules(charges: Mapping[str, Charge], rules: Rules) -> Charge:
    """The basic requirement, without intangibles."""
    return _together([charges[name] for name in rules["top"]["modules"]], rules["top"]["correlations"])


def default_module(case: Case, shocks: Mapping[str, Charge], type1: str, rules: Rules) -> Charge:
    """The net charge of each type is its gross one, less what profit sharing absorbs in the run that loses it.

    `type1` names the type 1 charge: with the banks, or without them.
    """
    if (given := case.settings.solvency.given.get("default")) is not None:
        return Charge(Estimate(given), Estimate(given))
    gross, rho, parts = gross_defaults(case, rules), rules["default"]["correlation"], []
    for name in (type1, TYPE2):
        run = shocks.get(name, Charge())
        parts.append(Charge(Estimate(gross[name]), largest(gross[name] - (run.gross - run.net), 0)))
    return _together(parts, [[1, rho], [rho, 1]])


def market_correlations(rules: Rules, rates_fall: bool) -> np.ndarray:
    table, matrix = rules["market"], np.array(rules["market"]["correlations"], dtype=float)
    if rates_fall:
        matrix[0, 1:4] = matrix[1:4, 0] = [
            *[table["rates_down_with_equity_and_property"]] * 2,
            table["rates_down_with_spread"],
        ]
    return matrix


def minimum_capital(bases: Mapping[str, Estimate], scr: Estimate, rules: Rules) -> tuple[Estimate, Estimate]:
    """The linear amount, and the MCR. `bases` is keyed as the rules' factors are."""
    table = rules["mcr"]
    linear = sum((table[name] * largest(base, 0) for name, base in bases.items()), NIL)
    low, high = table["corridor"]
    return linear, largest(smallest(largest(linear, low * scr), high * scr), table["floor"])
