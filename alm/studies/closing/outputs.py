"""The stores and tables of a closing that no figure rests on."""

import numpy as np
import xarray as xr

from alm.arrays import Floats
from alm.case.carried import CARRIED
from alm.controls import Control
from alm.fund.accounts import CEDED, FLOWS
from alm.fund.projection import LABELS, Projection
from alm.ifrs.closing import IfrsClosing
from alm.liabilities.pooling import Pool
from alm.solvency.embedded_value import required_capital
from alm.solvency.exposures import CentralPath, Exposures
from alm.solvency.matching import cash_flow_gap
from alm.store.blocks import BlockStore, index_subgroups, remove_store
from alm.store.manifest import POLICIES
from alm.store.marks import keep, keep_csv, keep_only
from alm.studies.closing.filing import write_templates
from alm.studies.closing.stages import Closed
from alm.studies.closing.stores import CASH_FLOWS, LIABILITIES, SCENARIOS, SHOCK, Stores
from alm.studies.executor import Executor
from alm.valuation.convergence import figures_converging
from alm.valuation.expected_flows import flows_dataset, monthly_flows, yearly_flows
from alm.valuation.figures import Projected
from alm.valuation.flexing import monthly_projection
from alm.valuation.present_values import deflators
from alm.valuation.statements import statements_dataset

BREAKDOWN, IFRS, PERIOD = "breakdown.parquet", "ifrs.zarr", "csm_roll_forward.csv"


def write_outputs(executor: Executor, stores: Stores, closed: Closed) -> list[Control]:
    run, central = stores.run, closed.central
    _remove_stale(stores, closed)
    running = executor.submit(
        _write_convergence, stores, central.projected, central.pool, central.units(), closed.exposures
    )
    flows = executor.submit(_write_statements, stores, central.pool, central.units(), central.weights)
    if closed.breakdown is not None:
        keep(run, BREAKDOWN, closed.breakdown.reset_index().to_parquet(index=False))
    if closed.ifrs:
        _write_ifrs(stores, closed.ifrs)
    _, (expected, discounted) = executor.gather([running, flows])
    has_templates = "solvency" in stores.case.settings.outputs.parts
    return [write_templates(executor, stores, closed, expected, discounted)] if has_templates else []


def _remove_stale(stores: Stores, closed: Closed) -> None:
    """What an earlier run left. The shocks that stay are listed in their stores."""
    run, shocks = stores.run, [space for space in closed.shocks if isinstance(space, Stores)]
    kept = {store.name for s in shocks for store in (s.scenario_store, s.liabilities, s.cash_flows) if store}
    blocks = len(closed.central.book.blocks) if stores.case.settings.outputs.parts else 0
    keep_only(run, POLICIES, map(stores.policies_file, range(blocks)))
    remove_store(run, IFRS)
    for store in (SCENARIOS, LIABILITIES, CASH_FLOWS):
        for name in run.names(store):
            if name.startswith(SHOCK) and f"{store}/{name}" not in kept:
                remove_store(run, f"{store}/{name}")
        index_subgroups(run, store)


def _write_convergence(
    stores: Stores, central: Projected, pool: Pool, units: Floats | None, exposures: Exposures | None
) -> None:
    case, others = stores.case, {"pvfp": central.paths["pvfp"]}
    if exposures and "embedded_value" in case.settings.outputs.parts:
        costs = required_capital(central, CentralPath.of(case, Projection.prepare(case, pool), units), exposures)[1]
        others["fcrc"] = costs[case.settings.embedded_value.frictional_cost]
    running = figures_converging(central.paths["best_estimate"], others, central.estimator())
    BlockStore(stores.run, "convergence.zarr", stores.cash_flows.key).write_whole(running)


def _write_statements(
    stores: Stores, pool: Pool, units: Floats | None, weights: Floats
) -> tuple[xr.Dataset, dict[str, Floats]]:
    """The statements and the expected flows, one tile at a time. Returns those flows, and their present values."""
    case, key, stored = stores.case, stores.cash_flows.key, stores.cash_flows.open()
    timings = {name: flow.timing for name, flow in FLOWS.items()} | CEDED
    mean, discounted = ({name: np.zeros(case.settings.horizon + 1) for name in names} for names in (LABELS, timings))
    for tile in stores.tiles:
        blocks = [deflators(scenarios) for _, scenarios in stores.scenarios(tile)]
        at = {timing: np.vstack([block[timing] for block in blocks]) for timing in blocks[0]}
        for name in LABELS:
            values = stored[name].variable[tile.start : tile.stop].to_numpy()
            mean[name] += values.sum(axis=0) / len(weights)
            if name in timings:
                discounted[name] += weights[tile] @ (values * at[timings[name]])
    projection, path = Projection.prepare(case, pool), case.scenarios.certainty_equivalent()
    central = projection.accounts(path, units)[0]
    by_basis = {"certainty_equivalent": {name: central[name] for name in LABELS}, "mean": mean}
    BlockStore(stores.run, "statements.zarr", key).write_whole(statements_dataset(by_basis))
    flows = flows_dataset(yearly_flows(discounted, case.curve), monthly_flows(projection, path, units))
    flows = flows.assign(cash_flow_gap(case, discounted))
    if case.settings.outputs.flexing:
        flows = flows.assign(monthly_projection(projection, path, units))
    BlockStore(stores.run, "expected_flows.zarr", key).write_whole(flows)
    return flows, discounted


def _write_ifrs(stores: Stores, ifrs: IfrsClosing) -> None:
    for name, dataset in ifrs.stores.items():
        path = IFRS if name == "statements" else f"{IFRS}/{name}"
        BlockStore(stores.run, path, stores.cash_flows.key).write_whole(dataset)
    index_subgroups(stores.run, IFRS)
    keep(stores.run, CARRIED, ifrs.carried.model_dump_json(indent=2).encode())
    if ifrs.period is not None:
        keep_csv(stores.run, PERIOD, ifrs.period.reset_index())
