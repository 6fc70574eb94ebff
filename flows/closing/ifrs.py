"""The chunks that measure the groups of contracts, and the files that hold their accounts."""

from collections.abc import Mapping

from alm.arrays import Floats
from alm.ifrs.carried import CARRIED
from alm.ifrs.closing import IfrsClosing, ifrs_closing
from alm.ifrs.groups import Group, OnPath, OwnFlows, added_up, own_flows
from alm.store.blocks import BlockStore, index_subgroups
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.valuation.estimators import Estimate
from flows.closing.reading import read_projection
from flows.closing.stores import Block, Stores

STORE, PERIOD = "ifrs.zarr", "csm_roll_forward.csv"
WRITTEN = (STORE, PERIOD, CARRIED)


def on_path(stores: Stores, units: Floats | None) -> OnPath:
    return OnPath.of(read_projection(stores), stores.case.scenarios.certainty_equivalent(), units)


def block_flows(block: Block, stores: Stores, on: OnPath) -> dict[Group, OwnFlows]:
    [[piece]] = block.pieces([stores.variant])
    return own_flows(stores.case, on, piece, block.column("best_estimate"))


def measure(
    stores: Stores, units: Floats | None, blocks: list[dict[Group, OwnFlows]], figures: Mapping[str, Estimate]
) -> IfrsClosing:
    return ifrs_closing(stores.case, read_projection(stores), units, added_up(blocks), figures)


def write(run: RunFolder, key: str, closing: IfrsClosing) -> None:
    for name, dataset in closing.stores.items():
        BlockStore(run, STORE if name == "statements" else f"{STORE}/{name}", key).write_whole(dataset)
    index_subgroups(run, STORE)
    run.write_bytes(CARRIED, closing.carried.model_dump_json(indent=2).encode())
    if closing.period is not None:
        run.write_bytes(PERIOD, csv_bytes(closing.period.reset_index()))
