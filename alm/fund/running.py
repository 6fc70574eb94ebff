"""Calling the kernel."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from alm.arrays import Floats
from alm.case.own_rules import OwnRules
from alm.fund import kernel
from alm.fund.accounts import WORKINGS
from alm.fund.memory import Memory
from alm.fund.state import Book, Market, Probes, Rules
from alm.lanes import LANES
from alm.rules.layout import Call
from alm.rules.program import Program
from alm.scenarios.set import ScenarioSet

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


@contextmanager
def asking(
    own: OwnRules | None, rules: Rules, memory: Memory, scenarios: ScenarioSet, prices: Floats
) -> Iterator[Rules]:
    """The rules for one run of the kernel, in this thread. Raises `RuleError` afterwards if a rule has failed."""
    if not own:
        yield rules
        return
    if past := own.past.get(own.fund):
        earlier = np.pad(past.zero_price, ((0, 0), (0, prices.shape[2])), constant_values=np.nan)[:, : prices.shape[2]]
        prices = np.concatenate([np.broadcast_to(earlier, (len(prices), *earlier.shape)), prices], axis=1)
    prices = np.ascontiguousarray(prices)
    known = {
        "shown_step": memory.funds.shown[0].nbytes,
        "prices_step": prices[:1].nbytes,
        "maturities": prices.shape[2],
        "gaps": memory.savers.gap.ctypes.data,
    }
    call, program = np.array([known.get(name, 0) for name in Call._fields], np.int64), Program.of(own.file)
    asks = program.ready(own.decisions, len(scenarios))
    yield rules._replace(own=rules.own._replace(asks=asks, prices=prices.ctypes.data, call=call))
    if (last := Call(*call.tolist())).failed:
        raise program.failure(last, scenarios.name_of, own.fund)
