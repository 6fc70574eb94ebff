"""What the workers do. Each chunk reads and writes the stores itself."""

import xarray as xr

from alm.case.case import Case
from alm.fund.projection import Projection, cash_flows
from alm.liabilities.basis import Basis
from alm.liabilities.pooling import Pool
from alm.liabilities.products import pool_block
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from alm.store.model_points import ModelPointBlock
from alm.valuation.figures import Valuation, valuation
from alm.valuation.present_values import PATH_LABELS, present_values


def write_scenarios(block: range, source: ScenarioSource, store: BlockStore) -> None:
    store.write(block, source.block(block.start, block.stop).to_dataset(block.start))


def read_scenarios(block: range, scenarios: xr.Dataset) -> ScenarioSet:
    return ScenarioSet.from_dataset(scenarios.isel(scenario=slice(block.start, block.stop)))


def pool_model_points(block: ModelPointBlock, basis: Basis, run: RunFolder) -> Pool:
    return pool_block(block.product, block.read(run), basis)


def write_pool(pools: list[Pool], store: BlockStore) -> None:
    store.write_whole(Pool.merged(pools).to_dataset())


def projected(case: Case, liabilities: BlockStore, scenarios: ScenarioSet, first_scenario: int = 0) -> xr.Dataset:
    """The cash flows and present values of `scenarios`."""
    accounts = Projection.prepare(case, Pool.from_dataset(liabilities.open())).accounts(scenarios)
    values = present_values(accounts, scenarios, case.assets.total("market_value"), first_scenario)
    return cash_flows(accounts, first_scenario).merge(values)


def lay_out_cash_flows(
    case: Case, liabilities: BlockStore, store: BlockStore, certainty_equivalent: BlockStore
) -> None:
    """The certainty-equivalent path comes first, and gives the store its layout."""
    path = projected(case, liabilities, case.scenarios.certainty_equivalent())
    store.prepare(path)
    certainty_equivalent.write_whole(path)


def write_cash_flows(
    block: range, case: Case, liabilities: BlockStore, scenarios: BlockStore, store: BlockStore
) -> None:
    store.write(block, projected(case, liabilities, read_scenarios(block, scenarios.open()), block.start))


def reduce(case: Case, scenarios: BlockStore, store: BlockStore, certainty_equivalent: BlockStore) -> Valuation:
    martingale, stored = MartingaleTest(case.curve, case.scenarios.batches()), scenarios.open()
    for block in scenarios.blocks:
        martingale.add(read_scenarios(block, stored), block.start)
    paths, central = (source.open()[list(PATH_LABELS)].load() for source in (store, certainty_equivalent))
    return valuation(case, paths, central, martingale.control())
