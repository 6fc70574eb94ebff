"""Calling the kernel."""

import numpy as np

from alm.arrays import Floats
from alm.fund import kernel
from alm.fund.accounts import WORKINGS
from alm.fund.memory import Memory
from alm.fund.state import Book, Market, Probes, Rules
from alm.lanes import LANES

NO_PROBES = Probes(
    np.zeros(0), np.zeros((0, 0, 0)), np.zeros((0, 0, 0)), np.zeros((0, 0, 0)), np.zeros((0, 0), np.int64)
)


def run_kernel(
    memory: Memory, state: Floats, year: int, book: Book, markets: Market, rules: Rules, probes: Probes, out: np.ndarray
) -> None:
    """From `state`, which is that of the end of `year`."""
    opening, work = memory.in_every_lane(state), np.zeros(LANES, WORKINGS)
    kernel.project_block(
        opening, memory.numbers, memory.funds, memory.savers, year, book, markets, rules, probes, out, work
    )
