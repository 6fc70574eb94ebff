"""What translated rules call: the functions that Numba lacks for plain numbers, and the forms of an answer."""

import math
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic, overload, register_jitable

from alm.rules.arithmetic import AS_IN_PYTHON, are_numbers
from alm.rules.layout import MEMORY

PACKED = types.UniTuple(types.float64, 1 + MEMORY)
_intrinsic: Any = intrinsic
_jitable = register_jitable(forceinline=True)


def clip(a: Any, a_min: Any, a_max: Any) -> Any:
    """Compiled code alone calls this function, and the others that have no body."""


@overload(clip, jit_options={"forceinline": True}, strict=False)
def _clip(a: Any, a_min: Any, a_max: Any) -> Any:
    if not are_numbers(a):
        return lambda a, a_min, a_max: np.clip(a, a_min, a_max)
    if isinstance(a_min, types.NoneType):
        return lambda a, a_min, a_max: np.minimum(a, a_max)
    if isinstance(a_max, types.NoneType):
        return lambda a, a_min, a_max: np.maximum(a, a_min)
    return lambda a, a_min, a_max: a_max if a > a_max or a_min > a_max else a_min if a < a_min else a


def where(condition: Any, x: Any, y: Any) -> Any: ...


@overload(where, jit_options={"forceinline": True}, strict=False)
def _where(condition: Any, x: Any, y: Any) -> Any:
    if are_numbers(condition, x, y):
        return lambda condition, x, y: x if condition else y
    return lambda condition, x, y: np.where(condition, x, y)


@_jitable
def interp(x: float, xp: Any, fp: Any, left: Any = None, right: Any = None) -> float:
    if len(xp) != len(fp):
        raise ValueError
    if x < xp[0]:
        return float(fp[0] if left is None else left)
    for i in range(1, len(xp)):
        if x < xp[i]:
            return fp[i - 1] + (fp[i] - fp[i - 1]) / (xp[i] - xp[i - 1]) * (x - xp[i - 1])
    if x == xp[len(xp) - 1] or right is None:
        return math.nan if math.isnan(x) else float(fp[len(fp) - 1])
    return float(right)


@_jitable
def isclose(a: float, b: float, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    return a == b or abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol) < math.inf


@_jitable
def product(values: Any) -> float:
    found = 1.0
    for value in values:
        found *= value
    return found


def _on_any_sequence(function: Any) -> Any:
    """Numba's takes only an array."""

    def on_any(values: Any) -> Any:
        return function(np.asarray(values))

    on_any.__name__ = on_any.__qualname__ = function.__name__
    return _jitable(on_any)


def as_tuple(values: Any) -> Any:
    """Numba makes no tuple of an unknown length: a copy stands in for it."""


@overload(as_tuple, jit_options={"forceinline": True}, strict=False)
def _as_tuple(values: Any) -> Any:
    return (lambda values: values) if isinstance(values, types.BaseTuple) else (lambda values: as_list(values))


def with_room_for_floats(values: Any) -> Any:
    """For a new list that is to be written to."""


@overload(with_room_for_floats, jit_options={"forceinline": True}, strict=False)
def _with_room_for_floats(values: Any) -> Any:
    if isinstance(values, types.List) and isinstance(values.dtype, types.Integer):
        return lambda values: [float(value) for value in values]
    return lambda values: values


@_jitable
def every(values: Any) -> bool:
    return sum([not value for value in values]) == 0


@_jitable
def some(values: Any) -> bool:
    return sum([bool(value) for value in values]) > 0


@_jitable
def as_list(values: Any) -> Any:
    return [value for value in values]  # noqa: C416


IN_PLACE_OF: dict[Any, Any] = {
    np.clip: clip,
    np.where: where,
    np.interp: interp,
    math.isclose: isclose,
    **AS_IN_PYTHON,
    math.fsum: sum,
    math.prod: product,
    tuple: as_tuple,
    list: as_list,
    all: every,
    any: some,
} | {function: _on_any_sequence(function) for function in (np.sum, np.prod, np.min, np.max, np.mean, np.std, np.median)}


@_jitable
def looked_up(keys: Any, values: Any, key: Any) -> Any:
    """From the end: of a key that is written twice, the last value holds."""
    for i in range(len(keys) - 1, -1, -1):
        if keys[i] == key:
            return values[i]
    raise KeyError


@_jitable
def looked_up_or(keys: Any, values: Any, key: Any, otherwise: Any = None) -> Any:
    for i in range(len(keys) - 1, -1, -1):
        if keys[i] == key:
            return values[i]
    return otherwise


@_intrinsic
def _packed_tuple(context: Any, given: Any) -> Any:
    def build(context: Any, builder: Any, called: Any, arguments: tuple) -> Any:
        each = zip(cgutils.unpack_tuple(builder, arguments[0]), called.args[0], strict=True)
        numbers = [context.cast(builder, value, kind, types.float64) for value, kind in each]
        count, nil = (context.get_constant(types.float64, x) for x in (len(numbers), 0))
        return cgutils.pack_array(builder, [count, *numbers, *[nil] * MEMORY][: len(PACKED)])

    return PACKED(given), build


@_jitable
def _at(numbers: Any, place: int) -> float:
    return float(numbers[place]) if place < len(numbers) else 0.0


def several_numbers(answer: Any) -> Any:
    """Their count, then the numbers, then zeros: one type, whatever form each branch of a rule returns."""


@overload(several_numbers, jit_options={"forceinline": True}, strict=False)
def _several_numbers(answer: Any) -> Any:
    def of_a_list(answer: Any) -> Any:
        first = _at(answer, 0), _at(answer, 1), _at(answer, 2), _at(answer, 3)
        return (float(len(answer)), *first, _at(answer, 4), _at(answer, 5), _at(answer, 6), _at(answer, 7))

    if are_numbers(answer):
        return lambda answer: _packed_tuple((answer,))
    if isinstance(answer, types.BaseTuple):
        is_numbers = are_numbers(*(getattr(kind, "type", kind) for kind in answer.types))  # type: ignore[attr-defined]
        return (lambda answer: _packed_tuple(answer)) if is_numbers else None
    return of_a_list if isinstance(answer, types.List | types.Array) else None


@_intrinsic
def one_number(context: Any, answer: Any) -> Any:
    """Numba makes a float of it, and raises if it turns out to be None."""
    if are_numbers(getattr(answer, "type", answer)):
        return types.float64(types.float64), lambda context, builder, called, given: given[0]
    return None
