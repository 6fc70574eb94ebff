"""Which contracts each life shock falls on: those whose shock raises the provisions of their fund.

Contracts with the same `Verdict` are shocked together, on the first scenarios, and stay in the shock if the fund's best
estimate rises. Shocking them all is tried too. Of a large book of savings, the trials take a sample.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats
from alm.case.case import Case
from alm.fund.projection import FundProjection
from alm.liabilities.pooling import Pool
from alm.liabilities.products import CONTRACT, Piece, layers_of
from alm.solvency.contracts import MASS, PAID_UP, SHOCKS, Judged, Verdict
from alm.solvency.life_shocks import changes
from alm.solvency.measures import Sample
from alm.valuation.figures import Projected
from alm.valuation.present_values import present_values

SAVERS = 4000  # a row of savings is taken for sure if it holds one part in this many of the assets


class Candidates(NamedTuple):
    """Of some policies. Those of several blocks add up."""

    pools: list[Pool]  # by shock: every policy with and without it, under the further terms `verdict` and `shocked`
    on_units: Floats  # (shock, fund, verdict) what the units of the same contracts lose

    @staticmethod
    def total(parts: Sequence["Candidates"]) -> "Candidates":
        pools = [Pool.merged(each) for each in zip(*(part.pools for part in parts), strict=True)]
        return Candidates(pools, np.sum([part.on_units for part in parts], axis=0))


def fund_positions(case: Case, points: pd.DataFrame) -> np.ndarray:
    return pd.Index(list(case.settings.funds) or [""]).get_indexer(points["fund"])


def candidates(case: Case, piece: Piece, found: Judged, unit_losses: Floats | None) -> Candidates:
    on_units, funds = (
        np.zeros((len(SHOCKS), len(case.settings.funds) or 1, len(Verdict))),
        fund_positions(case, piece.points),
    )
    for shock in range(len(SHOCKS)) if unit_losses is not None else ():
        assert unit_losses is not None
        lost = np.where(found.paid_up & (shock == MASS), unit_losses[:, PAID_UP], unit_losses[:, shock])
        np.add.at(on_units[shock], (funds, found.verdicts[:, shock]), lost)
    weights = _sampled(case, piece, found.values)
    taken, horizon, shocks = weights > 0, case.settings.horizon, changes(case)
    if not taken.any():
        return Candidates([Pool.empty(horizon)] * len(SHOCKS), on_units)
    piece, weights, paid_up = piece._replace(points=piece.points[taken]), weights[taken], found.paid_up[taken]
    central, pools = layers_of(piece), []
    for shock, name in enumerate(SHOCKS):
        verdicts, stops = found.verdicts[taken, shock], paid_up & (shock == MASS)
        sides = [(central, False, weights)]
        for change, rows in ((name, ~stops & (verdicts > 0)), ("paid_up", stops)):
            if rows.any():
                sides.append((layers_of(shocks[change](piece)), True, weights * rows))
        tagged = (
            replace(
                layer,
                terms=layer.terms | {"verdict": verdicts[layer.rows], "shocked": shocked},
                parts=[part._replace(size=part.size * share[layer.rows]) for part in layer.parts],
            )
            for layers, shocked, share in sides
            for layer in layers
        )
        pools.append(Pool.merged([Pool.of(layer, horizon) for layer in tagged]))
    return Candidates(pools, on_units)


def _sampled(case: Case, piece: Piece, values: Floats) -> Floats:
    """Each row's weight: 0, or one over its chance of being taken. The draw depends on the row alone."""
    if piece.product != "savings":
        return np.ones(len(values))
    size = np.maximum(np.abs(values), piece.points["reserve"].to_numpy() + piece.points["premium"].to_numpy())
    chance = np.clip(SAVERS * size / case.opening_assets, 1e-6, 1)
    draw = piece.points[CONTRACT].to_numpy().view(np.uint64) / 2.0**64
    return np.where(draw <= chance, 1 / chance, 0.0)


def chosen(shock: int, found: Candidates, central: Projected, sample: Sample) -> Bools:
    """On (fund, verdict): whether the shock falls on those contracts."""
    pool, funds = found.pools[shock], central.case.ring_fenced().items()
    return np.array(
        [
            _chosen_in(fund, pool.where(pool.of_fund(name)), on_units, central, sample)
            for (name, fund), on_units in zip(funds, found.on_units[shock], strict=True)
        ]
    )


def _chosen_in(fund: Case, pool: Pool, on_units: Floats, central: Projected, sample: Sample) -> Bools:
    every = np.arange(len(Verdict))
    best = every == Verdict.BOTH
    verdicts = pool.terms["verdict"] if pool.size else np.zeros(0, int)
    doubtful = [v for v in (Verdict.SHARE, Verdict.OWN_TERMS, Verdict.NEITHER) if (verdicts == v).any()]
    if not doubtful:
        return best
    tried: dict[bytes, float] = {}

    def cost(choice: Bools) -> float:
        if (key := choice[np.unique(verdicts)].tobytes()) not in tried:
            projection = FundProjection.prepare(fund, pool.where(choice[verdicts] == pool.terms["shocked"]))
            paths = present_values(projection.accounts(sample.scenarios), sample.scenarios, fund.opening_assets)
            tried[key] = central.estimator(paths["controls"])(paths["best_estimate"]).value + float(on_units @ choice)
        return tried[key]

    for verdict in [*doubtful, None]:
        other = every > Verdict.NEVER if verdict is None else best | (every == verdict)
        if cost(other) > cost(best) + 1e-9 * fund.opening_assets:
            best = other
    return best
