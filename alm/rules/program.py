"""A file of rules, ready for the kernel to call: compiled, or as plain Python for a debugger."""

import math
import os
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from ctypes import c_void_p, cast
from functools import lru_cache
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from alm.errors import InputError, RuleError
from alm.files.rule_file import RuleFile
from alm.lanes import LANES
from alm.rules.addresses import RULE, call_at, integer_at, number_at, write_at
from alm.rules.compiling import TOLERANCE, compiled, wanted
from alm.rules.layout import DECISIONS, MEMORY, PLACES, Call, Decisions
from alm.rules.module import RuleModule, raised
from alm.rules.translation import SEVERAL, Translation
from alm.rules.year import Place, Year, name_of

PLAIN = "ALM_PLAIN_RULES"
_MOST_VARIED = 4096
_TRIALS, _ITEMS_TRIED = 8, 16
"""In a trial, plain Python checks the compiled answers: on that many paths, for that many classes or segments."""


class _OfThisThread(threading.local):
    def __init__(self) -> None:
        self.varied = np.zeros(_MOST_VARIED)
        self.fault: _Fault | None = None


class _Fault(NamedTuple):
    lane: int
    item: int
    line: int | None
    why: str
    error: BaseException | None = None


_THREAD, _COMPILING = _OfThisThread(), threading.Lock()
_COMPILED: dict[str, Any] = {}


class Program:
    """It serves the thread that made it, since it knows where that one keeps the varied numbers."""

    def __init__(self, file: RuleFile, is_plain: bool) -> None:
        self._module, self._is_plain, self._varied = RuleModule.of(file), is_plain, list[float]()
        self._callback, self._trials = RULE(self._answer_plainly if is_plain else self._answer_both_ways), 0
        self._addresses = {} if is_plain else {decision: self._compile(decision) for decision in self._module.functions}

    @staticmethod
    def of(file: RuleFile) -> "Program":
        """Raises `InputError` for what cannot be compiled."""
        return _program(file, os.getenv(PLAIN, "0") not in ("", "0"), _THREAD.varied.ctypes.data)

    def ready(self, decisions: Iterable[str], paths: int) -> Decisions:
        """For the next run of the kernel in this thread. The first runs of a single path are trials."""
        _THREAD.varied[: len(self._varied)], _THREAD.fault = self._varied, None
        is_trial = paths == 1 and self._trials < _TRIALS
        self._trials += is_trial
        if self._is_plain or is_trial:
            return Decisions(**dict.fromkeys(decisions, cast(self._callback, c_void_p).value or 0))
        return Decisions(**{name: self._addresses[name] for name in decisions})

    def _compile(self, decision: str) -> int:
        module, before = self._module, len(self._varied)
        written, given = RuleModule.of(module.as_written).names, dict(module.file.numbers)
        varied = [name for name, x in module.names.items() if given and repr(x) != repr(written.get(name))]
        translation = Translation(module, decision, {*given, *varied}, self._slot)
        with _COMPILING:
            if translation.key not in _COMPILED:
                _COMPILED[translation.key] = compiled(translation, decision, len(self._varied) == before)
        return _COMPILED[translation.key].address

    def _slot(self, number: float) -> tuple[int, int]:
        if len(self._varied) == _MOST_VARIED:
            raise InputError(
                f"{self._module.file.name}: over {_MOST_VARIED:,} numbers follow from those that you vary."
            )
        self._varied.append(number)
        return _THREAD.varied.ctypes.data, len(self._varied) - 1

    def _answer_plainly(self, address: int) -> int:
        _THREAD.fault = self._first_fault(_call_at(address))
        return int(_THREAD.fault is not None)

    def _answer_both_ways(self, address: int) -> int:
        call = _call_at(address)
        if call_at(self._addresses[DECISIONS[call.decision]], address):
            return 1
        with np.errstate(all="ignore"):
            _THREAD.fault = self._first_fault(call, is_answered=True)
        return int(_THREAD.fault is not None)

    def _first_fault(self, call: Call, is_answered: bool = False) -> _Fault | None:
        """Answer the call in plain Python, as far as it can be; or check the answers that it has."""
        decision = DECISIONS[call.decision]
        function = self._module.functions[decision]
        step = math.ceil(call.items / _ITEMS_TRIED) if is_answered and call.items else 1
        for lane, item in product(range(call.lanes), range(0, call.items, step)):
            at = call.shown + lane * call.shown_step, call.prices + lane * call.prices_step
            year = Year(Place(*at, call.maturities, int(number_at(call.segments, item))))
            gap = [number_at(call.gaps, item * LANES + lane)] if decision == "extra_lapse" else []
            try:
                answer = function(*gap, year)
            except BaseException as error:  # nothing can be raised through the kernel
                return _Fault(lane, item, *raised(error, self._module.file.name), error)
            if why := _what_is_wrong(decision, numbers := _numbers(answer), answer):
                return _Fault(lane, item, None, why)
            for place, number in enumerate([*numbers, *[0.0] * MEMORY][:MEMORY] if decision in SEVERAL else numbers):
                if not is_answered:
                    write_at(call.answers, (item + place) * LANES + lane, number)
                elif why := _difference(decision, number_at(call.answers, (item + place) * LANES + lane), number, year):
                    return _Fault(lane, item, None, why)
        return None

    def failure(self, call: Call, scenario: Callable[[int], str], fund: str) -> BaseException:
        """What to raise for a call that has failed, while the kernel's memory is still as it left it."""
        decision, self._trials = DECISIONS[call.decision], 0
        with redirect_stdout(sys.stderr), np.errstate(all="ignore"):
            fault = _THREAD.fault or self._first_fault(call) or self._only_when_compiled(call)
        if fault.error and not isinstance(fault.error, Exception | SystemExit):
            return fault.error
        year, segment = number_at(call.shown, PLACES["number"]), name_of(number_at(call.segments, fault.item))
        place = [f"{scenario(call.first_path + fault.lane)}, year {year:.0f}"]
        place += [f"{kind} {name}" for kind, name in (("fund", fund), ("segment", segment)) if name]
        line = fault.line or self._module.functions[decision].__code__.co_firstlineno
        return RuleError(
            f"{self._module.file.name}, line {line}: {decision} failed in {', '.join(place)}: {fault.why}."
        )

    def _only_when_compiled(self, call: Call) -> _Fault:
        """The lanes are asked in growing numbers, until the one that fails is among them."""
        address = self._addresses[DECISIONS[call.decision]]
        calls = [np.array(call._replace(lanes=lane + 1), np.int64) for lane in range(call.lanes)]
        lane = next((lane for lane, each in enumerate(calls) if call_at(address, each.ctypes.data)), 0)
        advice = "Look for a division by 0, or a whole number of 19 digits or more"
        return _Fault(lane, 0, None, f"compiled, it raises an error or gives no finite number. {advice}")


@lru_cache(maxsize=64)
def _program(file: RuleFile, is_plain: bool, thread: int) -> Program:
    return Program(file, is_plain)


def _call_at(address: int) -> Call:
    return Call(*(integer_at(address, place) for place in range(len(Call._fields))))


def _difference(decision: str, found: float, plain: float, year: Year) -> str:
    """Nothing if it is rounding, which for an amount grows with the fund."""
    rounding = 1e-14 * abs(year.assets) if decision in ("ppe_to_release", "remember") else 0.0
    if math.isclose(found, plain, rel_tol=1e-7, abs_tol=1e-10 + rounding):
        return ""
    return f"it gives {plain:.10g} in plain Python, and {found:.10g} once compiled. Write it in another way"


def _numbers(answer: Any) -> list[Any]:
    answer = answer.tolist() if isinstance(answer, np.ndarray | np.generic) else answer
    return list(answer) if isinstance(answer, tuple | list) else [answer]


def _what_is_wrong(decision: str, numbers: list[Any], answer: Any) -> str:
    counts = {"allocation": [4], "remember": range(MEMORY + 1)}.get(decision, [1])
    if len(numbers) not in counts or not all(isinstance(number, Real) for number in numbers):
        return f"it returned {repr(answer)[:100]}, and must return {wanted(decision)}"
    shown = ", ".join("NaN" if math.isnan(number) else f"{number:.7g}" for number in numbers)
    if not all(map(math.isfinite, numbers)):
        return f"it returned {shown}"
    if decision == "allocation" and abs(sum(numbers) - 1) > TOLERANCE:
        return f"the shares {shown} add up to {sum(numbers):.7g}, not 1"
    return f"of the shares {shown}, one is negative" if decision == "allocation" and min(numbers) < -TOLERANCE else ""
