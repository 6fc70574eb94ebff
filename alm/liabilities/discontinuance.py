"""Exits that do not depend on the scenario: the mass lapse, and the lapses of covers and deferred annuities.

They only shape a layer's vectors. Those of the mass lapse leave at year 0, and the others at a year end.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.pooling import Layer, Part, yearly

_YEARS = 150  # the longest horizon


def seniorities(points: pd.DataFrame) -> Ints:
    """A row that gives none is a new contract."""
    return points["seniority"].fillna(0).to_numpy().astype(np.int64)


def exit_paths(points: pd.DataFrame, basis: Basis, product: str) -> Ints:
    """The path of lapse rates that each row follows."""
    return basis.exit_lapses[product].path_of(points["age"].to_numpy(), seniorities(points), _YEARS)


def exit_rates(basis: Basis, product: str, path: Ints, years: int) -> Floats:
    """Before any shock, on (path, year from 1)."""
    return basis.exit_lapses[product].paths(_YEARS)[0][path, :years]


def with_lapses(layer: Layer, basis: Basis, product: str, path: Ints, can_leave: Bools, exit_share: Floats) -> Layer:
    """`path` is on (profile,), `can_leave` on (profile, year end from 0), and `exit_share` on (policy,)."""
    shock, rates = basis.lapse_shock, exit_rates(basis, product, path, can_leave.shape[1] - 1)
    reserves = (part for part in layer.parts if part.vector == "reserve")
    layer = replace(
        layer, parts=[*layer.parts, *(Part("exit_value", p.size * exit_share, p.unit * can_leave) for p in reserves)]
    )
    if not (rates.any() or shock.mass):
        return layer
    rates = yearly(rates)
    shocked = shock.rate(rates)
    shocked[:, 0] = shock.mass
    staying, unshocked = (np.cumprod(1 - each * can_leave, axis=1) for each in (shocked, rates))
    return _thinned(layer, staying, basis.cost_heads(staying, unshocked), exit_share)


def after_mass_lapse(layer: Layer, basis: Basis, exit_share: Floats | None = None) -> Layer:
    """For savings, whose other lapses the projection applies. Only the layer of the accounts has an `exit_share`."""
    if not basis.lapse_shock.mass:
        return layer
    staying = np.full(layer.parts[0].unit.shape, 1 - basis.lapse_shock.mass)
    return _thinned(layer, staying, basis.cost_heads(staying), exit_share)


def _thinned(layer: Layer, staying: Floats, heads: Floats, exit_share: Floats | None) -> Layer:
    """`staying` is the share that has not left by each year end. A leaver is paid `exit_share` of their reserve."""
    before = np.pad(staying[:, :-1], ((0, 0), (1, 0)), constant_values=1)
    shares = {"reserve": staying, "exit_value": staying, "policies": heads}
    parts = [part._replace(unit=part.unit * shares.get(part.vector, before)) for part in layer.parts]
    for part in layer.parts:
        if part.vector == "reserve" and exit_share is not None:
            leaving = part.unit * (before - staying)
            parts += [Part("lapsing", part.size, leaving), Part("surrendered", part.size * exit_share, leaving)]
    return replace(layer, parts=parts, staying=staying[layer.profile, 1])
