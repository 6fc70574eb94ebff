"""What the user's own rules answered on a path, and what the kernel should have made of it."""

import numpy as np

from alm.arrays import Floats
from alm.fund.book import segment_positions
from alm.liabilities.pooling import Pool
from alm.valuation.recount.path import Walked


def _kept(walked: Walked, name: str) -> Floats:
    """A field of `Savers`, on (year from 0, ...)."""
    return walked.fund.memory.field(walked.states, name)


def target_rates(walked: Walked, pool: Pool) -> Floats:
    """Before the segments' spreads, on (year from 0, group)."""
    if not walked.fund.case.decides("target_rate"):
        return walked.market.target_rate[:, None]
    targets = np.vstack([_kept(walked, "opening_target")[-1], _kept(walked, "target")[1:]])
    return targets[:, segment_positions(walked.fund.case.basis, pool.terms["segment"])]


def expected_rates(walked: Walked, pool: Pool) -> Floats:
    case = walked.fund.case
    if case.decides("target_rate") and case.settings.assumptions.lapse.expected_rate is None:
        return target_rates(walked, pool)
    return walked.market.expected_rate[:, None]


def extra_lapses(walked: Walked, pool: Pool, gaps: Floats) -> Floats:
    """The rule's answers on (year from 1, group); NaN where it was asked about another gap than that of `gaps`."""
    asked, answers = (_kept(walked, name)[1:] for name in ("gap", "extra_lapse"))
    of_class = pool.classes[1]
    return np.where(np.isclose(asked[:, of_class], gaps, rtol=1e-9, atol=1e-12), answers[:, of_class], np.nan)


def ppe_moves(walked: Walked, beyond_the_law: Floats, margin: Floats) -> tuple[Floats, Floats]:
    """What should have been set aside out of the `margin`, and what should have been released at least.

    A bound on the PPE may hold either back, which leaves them known from one side only.
    """
    bounds, decided = walked.fund.case.settings.fund.ppe_bounds, _kept(walked, "ppe_decided")[1:, 0]
    set_aside = np.maximum(np.minimum(-decided, margin), 0)
    expiring = walked.state("ppe")[:-1, 0]
    released = np.maximum(np.minimum(decided, walked.before["ppe"]), expiring)
    if bounds.max is not None or getattr(walked.fund.case.settings.fund.crediting, "recovers", False):
        set_aside = np.clip(beyond_the_law, 0, set_aside)
    return set_aside, np.clip(walked.accounts["ppe_released"], expiring, released) if bounds.min else released
