"""The stage that measures the groups of contracts under IFRS 17."""

from collections.abc import Mapping

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.projection import Projection
from alm.ifrs.closing import IfrsClosing, ifrs_closing
from alm.ifrs.groups import Group, OnPath, OwnFlows, added_up, own_flows
from alm.liabilities.pooling import Pool
from alm.liabilities.products import Block, Piece
from alm.studies.closing.allocating import Policies
from alm.studies.closing.central import Central
from alm.studies.executor import Executor
from alm.valuation.estimators import Estimate


def measure_groups(
    executor: Executor, central: Central, policies: Policies, figures: Mapping[str, Estimate]
) -> IfrsClosing:
    case, blocks = central.space.case, zip(central.book.blocks, policies.values, strict=True)
    on = executor.submit(_on_path, case, central.pool, central.units())
    own = executor.map_fold("ifrs", _block_flows, added_up, blocks, case, on)
    return executor.call(_measure, case, central.pool, central.units(), own, figures)


def _on_path(case: Case, pool: Pool, units: Floats | None) -> OnPath:
    return OnPath.of(Projection.prepare(case, pool), case.scenarios.certainty_equivalent(), units)


def _block_flows(block: Block, values: Floats, case: Case, on: OnPath) -> dict[Group, OwnFlows]:
    return own_flows(case, on, Piece(block.product, block.read(), case.basis), values)


def _measure(
    case: Case, pool: Pool, units: Floats | None, own: dict[Group, OwnFlows] | None, figures: Mapping[str, Estimate]
) -> IfrsClosing:
    return ifrs_closing(case, Projection.prepare(case, pool), units, own or {}, figures)
