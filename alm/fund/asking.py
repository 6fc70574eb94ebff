"""Putting the year's questions to the user's own rules, for all lanes at once. A rule decides, and moves no money.

Each step returns False once a rule has failed. The kernel then stops, and leaves the call as it was.
"""

from typing import Any

from alm.arrays import Floats
from alm.compiled import step
from alm.fund.look_through import look_through
from alm.fund.showing import AT_TARGET, SET_ASIDE
from alm.fund.state import Fund, Market, Rules, Savers, Savings
from alm.lanes import gathered, least, load, most, put, store
from alm.liabilities.lapses import dynamic_lapse
from alm.rules.addresses import call_at
from alm.rules.layout import (
    ALLOCATION,
    EXTRA_LAPSE,
    GAINS_TO_REALISE,
    MARGIN_TO_GIVE_UP,
    MEMORY,
    PPE_TO_RELEASE,
    REMEMBER,
    TARGET_RATE,
    Call,
)

SHOWN, PRICES, PRICES_STEP, LANES_TAKEN, ITEMS, SEGMENTS, ANSWERS, DECISION, FIRST_PATH, FAILED = map(
    Call._fields.index,
    ("shown", "prices", "prices_step", "lanes", "items", "segments", "answers", "decision", "first_path", "failed"),
)
_dynamic_lapse, _look_through = step(dynamic_lapse), step(look_through)


@step
def start_paths(rules: Rules, first: int, paths: int) -> None:
    call = rules.own.call
    call[FIRST_PATH], call[LANES_TAKEN] = first, paths
    call[PRICES] = rules.own.prices + first * call[PRICES_STEP]


@step
def _ask(decision: int, funds: Fund, rules: Rules, year: int, segments: Floats, answers: Floats) -> bool:
    call = rules.own.call
    call[SHOWN] = funds.shown.ctypes.data + (rules.own.elapsed + year) * funds.shown.strides[1]
    call[ITEMS], call[SEGMENTS], call[ANSWERS] = len(segments), segments.ctypes.data, answers.ctypes.data
    call[DECISION] = decision
    call[FAILED] = call_at(rules.own.asks[decision], call.ctypes.data)
    return not call[FAILED]


@step
def _ask_the_fund(decision: int, funds: Fund, savers: Savers, rules: Rules, year: int) -> bool:
    return _ask(decision, funds, rules, year, rules.own.segments[:1], savers.answers)


@step
def ask_lapses(funds: Fund, savers: Savers, savings: Savings, markets: Market, rules: Rules, year: int) -> bool:
    """At the start of the year, from last year's rates. The gap is nil where no rate served is known."""
    own = rules.own
    if year == 1 and own.needs_opening_target and not _ask_opening_targets(funds, savers, rules):
        return False
    of_the_case = gathered(markets.expected_rate[:, year - 1])
    for c in range(len(savings.classes)):
        terms, known = savings.classes[c], 1.0 if year > 1 else own.has_last_rate[c]
        expected = load(savers.target[savings.segment[c]]) if own.target_is_expected else of_the_case
        gap = load(savers.rate[c]) - expected - terms.expected_spread
        if own.asks.extra_lapse:
            store(savers.gap[c], gap * known)
        else:
            store(savers.extra_lapse[c], _dynamic_lapse(gap, terms) * known)
    return not own.asks.extra_lapse or _ask(EXTRA_LAPSE, funds, rules, year, own.class_segments, savers.extra_lapse)


@step
def _ask_opening_targets(funds: Fund, savers: Savers, rules: Rules) -> bool:
    """A rolled fund is shown as it stood when its last target was asked: only a move of the curve gives another."""
    today = rules.own.elapsed
    lanes = rules.own.call[LANES_TAKEN] if today else 0
    for lane in range(lanes):
        funds.shown[lane, SET_ASIDE] = funds.shown[lane, today]
        funds.shown[lane, today] = funds.shown[lane, AT_TARGET]
    if not ask_targets(funds, savers, rules, 0):
        return False
    for lane in range(lanes):
        funds.shown[lane, today] = funds.shown[lane, SET_ASIDE]
    for segment in range(len(savers.target)):
        store(savers.opening_target[segment], load(savers.target[segment]))
    return True


@step
def ask_trades(funds: Fund, savers: Savers, rules: Rules, year: int, work: Any) -> bool:
    if rules.own.asks.allocation:
        if not _ask_the_fund(ALLOCATION, funds, savers, rules, year):
            return False
        for lane in range(len(work)):
            _look_through(savers.answers[:, lane], rules.own.held_through, funds.shares[lane])
    if rules.own.asks.gains_to_realise:
        if not _ask_the_fund(GAINS_TO_REALISE, funds, savers, rules, year):
            return False
        put(work["gains_share"], least(most(load(savers.answers[0]), 0.0), 1.0))
    return True


@step
def ask_targets(funds: Fund, savers: Savers, rules: Rules, year: int) -> bool:
    """One for each segment. Past 100% either way, a target is no further out of reach."""
    if not _ask(TARGET_RATE, funds, rules, year, rules.own.segments, savers.target):
        return False
    for segment in range(len(savers.target)):
        store(savers.target[segment], least(most(load(savers.target[segment]), -1.0), 1.0))
    return True


@step
def ask_sources(funds: Fund, savers: Savers, rules: Rules, year: int, work: Any) -> bool:
    """What the PPE and the insurer's margin give."""
    if rules.own.asks.margin_to_give_up:
        if not _ask_the_fund(MARGIN_TO_GIVE_UP, funds, savers, rules, year):
            return False
        put(work["margin_share"], least(most(load(savers.answers[0]), 0.0), 1.0))
    if rules.own.asks.ppe_to_release:
        if not _ask_the_fund(PPE_TO_RELEASE, funds, savers, rules, year):
            return False
        store(savers.ppe_decided[0], load(savers.answers[0]))
        put(work["ppe_decided"], load(savers.answers[0]))
    return True


@step
def ask_memory(funds: Fund, savers: Savers, rules: Rules, year: int, paths: int) -> bool:
    if not _ask_the_fund(REMEMBER, funds, savers, rules, year):
        return False
    for lane in range(paths):
        for place in range(MEMORY):
            funds.shown[lane, rules.own.elapsed + year].memory[place] = savers.answers[place, lane]
    return True
