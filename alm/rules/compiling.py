"""A translated rule as machine code that answers a `Call`, and Numba's complaints in a line."""

import math
import re
import warnings
from types import FunctionType
from typing import Any

import numba
from numba.core import errors

from alm.errors import InputError
from alm.fingerprint import code_fingerprint, fingerprint
from alm.lanes import LANES
from alm.rules.addresses import integer_at, number_at, write_at
from alm.rules.layout import MEMORY, Call
from alm.rules.translation import OPTIONS, SEVERAL, Translation
from alm.rules.whole_numbers import WOULD_CUT
from alm.rules.year import no_such_attribute, year_at

TOLERANCE = 1e-6
"""On the sum of an allocation's shares, as for those of a case."""
SHOWN, SHOWN_STEP, PRICES, PRICES_STEP, MATURITIES, LANES_TAKEN, ITEMS, SEGMENTS, GAPS, ANSWERS = range(
    Call._fields.index("decision")
)
# Each compiled copy of the functions below has its own of these.
_rule: Any = None
_answer: Any = None
_TAKES_GAP = _IS_ALLOCATION = False


def _one_number_each(call: int) -> bool:
    shown, prices, maturities = integer_at(call, SHOWN), integer_at(call, PRICES), integer_at(call, MATURITIES)
    shown_step, prices_step = integer_at(call, SHOWN_STEP), integer_at(call, PRICES_STEP)
    lanes, gaps, answers = integer_at(call, LANES_TAKEN), integer_at(call, GAPS), integer_at(call, ANSWERS)
    is_sound = True
    for item in range(integer_at(call, ITEMS)):
        segment = int(number_at(integer_at(call, SEGMENTS), item))
        for lane in range(lanes):
            year = year_at((shown + lane * shown_step, prices + lane * prices_step, maturities, segment))
            answer = _rule(number_at(gaps, item * LANES + lane), year) if _TAKES_GAP else _rule(year)
            is_sound &= math.isfinite(write_at(answers, item * LANES + lane, answer))
    return is_sound


def _several_numbers(call: int) -> bool:
    segment, answers = int(number_at(integer_at(call, SEGMENTS), 0)), integer_at(call, ANSWERS)
    for lane in range(integer_at(call, LANES_TAKEN)):
        shown = integer_at(call, SHOWN) + lane * integer_at(call, SHOWN_STEP)
        prices = integer_at(call, PRICES) + lane * integer_at(call, PRICES_STEP)
        packed, whole = _rule(year_at((shown, prices, integer_at(call, MATURITIES), segment))), 0.0
        for place in range(MEMORY):
            number = write_at(answers, place * LANES + lane, packed[1 + place])
            whole += number
            if not math.isfinite(number) or (_IS_ALLOCATION and number < -TOLERANCE):
                return False
        if packed[0] > MEMORY or (_IS_ALLOCATION and (packed[0] != 4 or abs(whole - 1) > TOLERANCE)):
            return False
    return True


def _entry(call: int) -> int:
    try:
        return 0 if _answer(call) else 1
    except Exception:
        return 1


def _copy(function: Any, name: str, **names: Any) -> Any:
    made = FunctionType(function.__code__, globals() | names, name)
    made.__qualname__ = name
    return made


def compiled(translation: Translation, decision: str, is_kept_on_disk: bool) -> Any:
    """Numba names its files after the function, so each rule has its own, and none can be taken for another."""
    kinds = {"_TAKES_GAP": decision == "extra_lapse", "_IS_ALLOCATION": decision == "allocation"}
    key = fingerprint(translation.key, code_fingerprint("rules", "lanes.py"))
    each = _several_numbers if decision in SEVERAL else _one_number_each
    loop = _copy(each, f"answer_{key}", _rule=translation.function, **kinds)
    entry = _copy(_entry, f"{decision}_{key}", _answer=numba.njit(**OPTIONS | {"forceinline": False})(loop))
    try:
        with warnings.catch_warnings(action="ignore", category=errors.NumbaWarning):
            try:
                return numba.cfunc("int64(int64)", cache=is_kept_on_disk)(entry)
            except (RuntimeError, OSError):  # there is no folder that Numba may write to
                return numba.cfunc("int64(int64)")(entry)
    except Exception as error:
        file, function = translation.module.file.name, translation.module.functions[decision]
        raise InputError(_explained(error, file, function.__code__.co_firstlineno, decision)) from None


def _explained(error: Exception, file: str, first_line: int, decision: str) -> str:
    said = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    at = re.search(rf'{re.escape(file)}(?:", line | \()(\d+)', said)
    line, reason = at[1] if at else first_line, _reason(said, decision)
    return f"{file}, line {line}: {decision} cannot be compiled: {reason}" + "." * (reason[-1] not in ".?")


def _reason(said: str, decision: str) -> str:
    said = re.sub(
        r"\b_(\w+?)_\d[\da-f]*\b", r"\1", re.sub(r"Literal\[(\w+)\]\(.*?\)|(float|int)64|<iv=.*?>", r"\1\2", said)
    )
    if found := re.search(r"Unknown attribute '(\w+)' of type year\b(?!\.)", said):
        return no_such_attribute(found[1])
    if found := re.search(r"name '(\w+)' is not defined|Untyped global name '(\w+)'", said):
        return f"{found[1]} is not defined" if found[1] else f"Numba does not know {found[2]}"
    if WOULD_CUT in said:
        return WOULD_CUT
    if "exception_match" in said:
        return "Numba cannot tell one exception from another. Test for the case with if"
    if "cannot be determined" in said:
        return "Numba cannot tell the type of a value there. Write the line as several simple ones"
    if found := re.search(r">>> (?:<intrinsic )?(\w+)>?\((.*)\)", said):
        if found[1] in ("one_number", "several_numbers"):
            return f"it must return {wanted(decision)}, not {found[2]}"
        return f"Numba has no {found[1]} for ({found[2]})"
    lines = (line.strip() for line in said.splitlines() if line.strip() and "Failed in " not in line)
    return re.sub(r" at 0x\w+|,? defined at .*", "", next(lines, "Numba gives no reason"))[:200]


def wanted(decision: str) -> str:
    several = {
        "allocation": "the four shares of bonds, equities, property and cash",
        "remember": f"{MEMORY} numbers at most",
    }
    return several.get(decision, "a number")
