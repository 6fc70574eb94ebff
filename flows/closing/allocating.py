"""The chunks that value each policy, and that write the central run's statements and expected flows."""

from functools import reduce

import numpy as np
import pandas as pd

from alm.arrays import Floats, Label, axis
from alm.controls import Control
from alm.fund.accounts import FLOWS
from alm.fund.projection import LABELS
from alm.fund.units import unit_market
from alm.liabilities.products import UNIT_LINKED
from alm.scenarios.convergence import convergence
from alm.solvency.exposures import CentralPath, Exposures, exposures_of, valued_policies
from alm.store.blocks import BlockStore
from alm.store.model_points import parquet_bytes
from alm.valuation.expected_flows import flows_dataset, monthly_flows, yearly_flows
from alm.valuation.figures import Projected, within_rounding
from alm.valuation.policies import Factors, PolicyValuer, split
from alm.valuation.present_values import deflators
from alm.valuation.statements import imbalance, statements_dataset
from flows.closing.projecting import units_of
from flows.closing.reading import read_pool, read_projection, read_scenarios
from flows.closing.stores import CONVERGENCE, Block, Stores


def weights_of(central: Projected) -> Floats:
    return central.estimator().weights


def write_convergence(stores: Stores, central: Projected) -> None:
    mean, label = central.estimator(), Label("Weight of the path in every reported mean", "1")
    running = convergence(central.paths["best_estimate"], mean).assign(weight=("scenario", mean.weights, label.attrs))
    running.coords["scenario"] = axis("scenario", 0, len(mean.weights))
    BlockStore(stores.cash_flows.run, CONVERGENCE, stores.cash_flows.key).write_whole(running)


def block_factors(chunk: tuple[range, Floats | None], stores: Stores, weights: Floats) -> Factors:
    block, tile_units = chunk
    [(_, scenarios)] = read_scenarios(stores.scenarios, block)
    return Factors.of(
        read_projection(stores), scenarios, weights[block.start : block.stop], units_of(block, stores, tile_units)
    )


def total_factors(blocks: list[Factors]) -> Factors:
    return reduce(Factors.plus, blocks)


def unallocated(factors: Factors) -> float:
    return factors.unallocated


def value_policies(block: Block, stores: Stores, factors: Factors, weights: Floats) -> tuple[pd.Series, Exposures]:
    """Writes the block's table of values, unless it is there, and returns its totals."""
    if block.run.exists(block.values_file):
        table = block.values()
        return split(stores.case, table), exposures_of(table)
    case, [[piece]], markets = stores.case, block.pieces([stores.variant]), []
    if piece.product == UNIT_LINKED:
        for tile in stores.tiles:
            sets = [scenarios for _, scenarios in read_scenarios(stores.scenarios, tile)]
            markets.append((unit_market(case, sets), weights[tile.start : tile.stop]))
    valuer = PolicyValuer(case, read_pool(stores.liabilities), factors.of_vectors, markets)
    table = valued_policies(valuer, piece)
    block.run.write_bytes(block.values_file, parquet_bytes(table))
    return split(case, table), exposures_of(table)


def write_statements(stores: Stores, weights: Floats, central_units: Floats | None) -> Control:
    """The statements and the expected flows, reading one tile at a time."""
    case, store, stored = stores.case, stores.cash_flows, stores.cash_flows.open()
    mean, discounted = ({name: np.zeros(case.settings.horizon + 1) for name in names} for names in (LABELS, FLOWS))
    for tile in stores.tiles:
        blocks = [deflators(scenarios) for _, scenarios in read_scenarios(stores.scenarios, tile)]
        rows, at = (
            slice(tile.start, tile.stop),
            {timing: np.vstack([b[timing] for b in blocks]) for timing in blocks[0]},
        )
        for name in LABELS:
            values = stored[name].variable[rows].to_numpy()
            mean[name] += values.sum(axis=0) / store.length
            if name in FLOWS:
                discounted[name] += weights[rows] @ (values * at[FLOWS[name].timing])
    projection, path = read_projection(stores), case.scenarios.certainty_equivalent()
    central = projection.accounts(path, central_units)[0]
    by_basis = {"certainty_equivalent": {name: central[name] for name in LABELS}, "mean": mean}
    BlockStore(store.run, "statements.zarr", store.key).write_whole(statements_dataset(by_basis))
    flows = flows_dataset(yearly_flows(discounted, case.curve), monthly_flows(projection, path, central_units))
    BlockStore(store.run, "expected_flows.zarr", store.key).write_whole(flows)
    return within_rounding(
        "statements", "worst year", np.max([imbalance(a) for a in by_basis.values()]) / case.opening_assets
    )


def central_path(stores: Stores, central_units: Floats | None) -> CentralPath:
    return CentralPath.of(stores.case, read_projection(stores), central_units)
