"""The stage that measures the groups of contracts under IFRS 17."""

from collections.abc import Mapping

import numpy as np

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.fund.projection import Projection
from alm.ifrs.closing import IfrsClosing, ifrs_closing
from alm.ifrs.groups import Part
from alm.ifrs.own_flows import OnPath, OwnFlows, added_up, own_flows
from alm.ifrs.own_risk import Losses, added_losses, own_losses, without_stored_profits
from alm.liabilities.pooling import Pool
from alm.liabilities.products import Block, Piece
from alm.solvency.life_shocks import life_variants
from alm.studies.closing.allocating import Policies
from alm.studies.closing.central import Central
from alm.studies.executor import Executor
from alm.valuation.estimators import Estimate


def measure_groups(
    executor: Executor, central: Central, policies: Policies, figures: Mapping[str, Estimate]
) -> IfrsClosing:
    """It reads the book once for the groups' flows, and once more for their losses under all the life shocks."""
    case, blocks, losses = central.space.case, central.book.blocks, {}
    on = executor.submit(_on_path, case, central.pool, central.units())
    own = executor.map_fold("ifrs", _block_flows, added_up, zip(blocks, policies.values, strict=True), case, on)
    if executor.call(_needs_own_risk, case, own):
        marked, bare = zip(blocks, policies.marks, strict=True), without_stored_profits(case)
        losses = executor.map_fold("own risk", _block_losses, added_losses, marked, bare, central.pool)
    return executor.call(_measure, case, central.pool, central.units(), own, losses, figures)


def _on_path(case: Case, pool: Pool, units: Floats | None) -> OnPath:
    return OnPath.of(Projection.prepare(case, pool), case.scenarios.certainty_equivalent(), units)


def _block_flows(block: Block, values: Floats, case: Case, on: OnPath) -> dict[Part, OwnFlows]:
    return own_flows(case, on, Piece(block.product, block.read(), case.basis), values)


def _needs_own_risk(case: Case, own: dict[Part, OwnFlows]) -> bool:
    """A lone group has the whole risk adjustment. The general model still values it at the locked-in rates."""
    first, *others = {part.group for part in own}
    return bool(others) or case.settings.ifrs.model_of(first.portfolio) == "general"


def _block_losses(block: Block, marks: Ints, case: Case, pool: Pool) -> Losses:
    variants = life_variants(case, int(np.bitwise_or.reduce(marks)))
    return own_losses(case, variants, pool, Piece(block.product, block.read(), case.basis), marks)


def _measure(
    case: Case,
    pool: Pool,
    units: Floats | None,
    own: dict[Part, OwnFlows],
    losses: Losses,
    figures: Mapping[str, Estimate],
) -> IfrsClosing:
    return ifrs_closing(case, Projection.prepare(case, pool), units, own, losses, figures)
