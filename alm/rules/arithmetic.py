"""Python's arithmetic, where Numba's gives another number, or a NaN in place of an error that a `max` can then hide."""

import math
from typing import Any

from numba.core import types
from numba.extending import intrinsic, overload, register_jitable

_intrinsic: Any = intrinsic
_jitable = register_jitable(forceinline=True)
_INLINED: dict[str, Any] = {"jit_options": {"forceinline": True}, "strict": False}
_WHOLE = types.Integer | types.Boolean
_LARGEST_WHOLE, _NO_FRACTION_LEFT, _EXACT_DECIMALS = 2.0**63, 2.0**53, 22
_CAN_FAIL = (
    *("exp", "expm1", "log10", "log2", "log1p", "sin", "cos", "tan"),
    *("asin", "acos", "sinh", "cosh", "acosh", "atanh", "gamma", "lgamma"),
)


def are_numbers(*kinds: Any) -> bool:
    return all(isinstance(kind, _WHOLE | types.Float) for kind in kinds)


@_jitable
def log(x: float, base: float = math.e) -> float:
    if x <= 0 or base <= 0:
        raise ValueError
    return math.log(x) / math.log(base)


@_jitable
def sqrt(x: float) -> float:
    if x < 0:
        raise ValueError
    return math.sqrt(x)


def _within_its_domain(function: Any) -> Any:
    def checked(x: float) -> float:
        found = function(x)
        if not math.isfinite(found) and (math.isfinite(x) or math.isnan(found) != math.isnan(x)):
            raise ValueError
        return found

    checked.__name__ = checked.__qualname__ = function.__name__
    return _jitable(checked)


@_jitable
def _fitting(x: float) -> float:
    """For a number that is about to become a whole one."""
    if not abs(x) < _LARGEST_WHOLE:
        raise OverflowError
    return x


def _to_a_whole_number(function: Any) -> Any:
    def checked(x: float) -> int:
        return function(_fitting(x))

    checked.__name__ = checked.__qualname__ = f"to_{function.__name__}"
    return _jitable(checked)


whole = _to_a_whole_number(int)


@_jitable
def _float_power(x: float, y: float) -> float:
    found = math.pow(x, y)
    if not math.isfinite(found) and math.isfinite(x) and math.isfinite(y):
        raise ValueError
    return found


def power(base: Any, exp: Any) -> Any:
    """Always a float: for Numba, 2 ** -1 is the whole number 0. Compiled code alone calls a function with no body."""


@overload(power, **_INLINED)
def _power(base: Any, exp: Any) -> Any:
    if are_numbers(*(getattr(kind, "type", kind) for kind in (base, exp))):
        return lambda base, exp: _float_power(base * 1.0, exp * 1.0)
    return lambda base, exp: (base * 1.0) ** exp


def small_power(base: Any, exp: int) -> Any:
    """Of a whole number, it is a whole number."""


@overload(small_power, **_INLINED)
def _small_power(base: Any, exp: Any) -> Any:
    def of_a_whole_number(base: int, exp: int) -> int:
        _fitting(float(base) ** exp)
        return base**exp

    if isinstance(base, _WHOLE):
        return of_a_whole_number
    return (lambda base, exp: base**exp) if isinstance(base, types.Array) else (lambda base, exp: power(base, exp))


@_intrinsic
def _fused(context: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, rounded once."""
    return types.float64(*[types.float64] * 3), lambda context, builder, called, given: builder.fma(*given)


@_jitable
def _to_decimals(x: float, decimals: int) -> float:
    """Scaling x can round it onto a half. What the scaling lost then tells on which side x really is."""
    if abs(decimals) > _EXACT_DECIMALS:
        raise ValueError
    scale = 10.0 ** abs(decimals)
    scaled = x * scale if decimals >= 0 else x / scale
    if not abs(scaled) < _NO_FRACTION_LEFT:
        return x
    lost = _fused(x, scale, -scaled) if decimals >= 0 else _fused(-scaled, scale, x)
    nearest = round(scaled)
    if lost and abs(scaled - nearest) == 0.5:
        nearest = math.floor(scaled) + (lost > 0)
    return nearest / scale if decimals >= 0 else nearest * scale


def rounded(number: Any, ndigits: Any = None) -> Any: ...


@overload(rounded, **_INLINED)
def _rounded(number: Any, ndigits: Any = None) -> Any:
    if ndigits is None or isinstance(ndigits, types.NoneType | types.Omitted):
        return lambda number, ndigits=None: round(_fitting(number * 1.0))
    if isinstance(number, _WHOLE):
        return lambda number, ndigits=None: number if ndigits >= 0 else int(_to_decimals(float(number), ndigits))
    return lambda number, ndigits=None: _to_decimals(number, ndigits)


def _keeping_the_first(builtin: Any, sign: int) -> Any:
    """Python's max and min keep their first number until another beats it, so a NaN that comes first stays."""

    def chosen(*values: Any) -> Any: ...

    def of_two(*values: Any) -> Any:
        a, b = values
        return b if (b > a if sign > 0 else b < a) else a

    def of_more(*values: Any) -> Any:
        return chosen(chosen(values[0], values[1]), *values[2:])

    def of_a_sequence(*values: Any) -> Any:
        if not len(values[0]):
            raise ValueError
        found = values[0][0]
        for value in values[0]:
            found = chosen(found, value)
        return found

    @overload(chosen, **_INLINED)
    def _(*values: Any) -> Any:
        if len(values) > 1:
            return of_two if len(values) == 2 else of_more
        if isinstance(values[0], types.List | types.Array | types.UniTuple):
            return of_a_sequence
        is_several = isinstance(values[0], types.BaseTuple)
        return (lambda *values: chosen(*values[0])) if is_several else (lambda *values: builtin(values[0]))

    chosen.__name__ = chosen.__qualname__ = builtin.__name__
    return chosen


AS_IN_PYTHON: dict[Any, Any] = {
    math.log: log,
    math.sqrt: sqrt,
    math.pow: power,
    pow: power,
    round: rounded,
    max: _keeping_the_first(max, 1),
    min: _keeping_the_first(min, -1),
    **{function: _to_a_whole_number(function) for function in (math.floor, math.ceil, math.trunc)},
    **{getattr(math, name): _within_its_domain(getattr(math, name)) for name in _CAN_FAIL},
}
