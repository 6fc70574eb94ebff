"""`year`, as a rule sees it: a class in plain Python, and a type of Numba's that reads the same addresses."""

import hashlib
import math
import operator
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    overload,
    overload_method,
    register_jitable,
    register_model,
    type_callable,
)

from alm.errors import suggestion
from alm.rules.addresses import number_at, pointer, write_at
from alm.rules.layout import MEMORY, PLACES, SHOWN

_intrinsic: Any = intrinsic
_HIDDEN = ("date", "maturity_asked", "rate_found")
ATTRIBUTES = (*(name for name in PLACES if name not in _HIDDEN), "segment", "zero_rate", "ago")
MEANINGS = {
    "number": "The year of the projection, from 1.",
    "fund": "The name of the fund, which is empty in a case with one fund.",
    "segment": "The name of the segment. It is empty for policies of no segment, and in a decision on the whole fund.",
    "zero_rate": "`zero_rate[maturity]` is annually compounded, for whole years from 1 to 30. The scenarios are made "
    "longer for a maturity that the file writes out, such as `zero_rate[40]`.",
    "equity_index": "The total return index of equities. Each index is 1 on the valuation date, after any shock.",
    "property_index": "The total return index of property.",
    "price_index": "The price index.",
    **dict.fromkeys(("bonds", "equities", "property", "investment_funds"), "The market value of that class."),
    **{
        f"{name}_book": "The book value of that class."
        for name in ("bonds", "equities", "property", "investment_funds")
    },
    "cash": "The cash.",
    "assets": "The sum of the market values and the cash.",
    "book_assets": "The sum of the book values, with the cash and the derivatives.",
    "unrealised_gains": "The gains on equities, property and investment funds, net of losses.",
    "savings_reserve": "The reserve of savings.",
    "annuity_reserve": "The reserve of annuities and covers.",
    "reserves": "The sum of those two. Until `remember` is asked, all three are those of the start of the year.",
    "ppe": "The PPE.",
    "expiring_ppe": "Its oldest vintage, which the next profit sharing must release.",
    "capitalisation_reserve": "The capitalisation reserve.",
    "pre": "The PRE.",
    "own_funds": "The book equity and the capitalisation reserve.",
    "last_served_rate": "The mean rate served on the fund's savings last year.",
    "lapse_rate": "The year's mean lapse rate. It is known from `allocation` on.",
    "book_yield": "The book yield. It is known from `target_rate` on.",
    "target_rate": "The target for policies of no segment. It is known from `margin_to_give_up` on.",
    "expected_rate": "The rate that those policies expect. It is known from `margin_to_give_up` on.",
    "shortfall": "What the target costs beyond the contracts. It is known from `margin_to_give_up` on.",
    "margin": "What the insurer would keep if it paid the contracts alone. It is known from `margin_to_give_up` on.",
    "served_rate": "The mean rate served on savings. Only `remember` knows it.",
    "memory": "The eight numbers that `remember` last returned. They start at `OPENING_MEMORY`, or else at 0.",
    "ago": "`ago(n)` shows the end of the year `number - n`. The valuation date stands for any earlier date.",
}
"""Of each of the `ATTRIBUTES`, for the reference."""
_KNOWN_LATER = ("book_yield", "target_rate", "expected_rate", "shortfall", "margin", "served_rate", "lapse_rate")
_NUMBER, _DATE, _ASKED, _FOUND = (PLACES[name] for name in ("number", *_HIDDEN))
_A_YEAR = SHOWN.itemsize
_NAMES: dict[int, str] = {}


def code_of(name: str) -> int:
    """What compiled code compares in place of a text. A float holds it exactly."""
    _NAMES[code := int.from_bytes(hashlib.sha256(name.encode(errors="replace")).digest()[:6])] = name
    return code


def name_of(code: float) -> str:
    return _NAMES[int(code)]


class Place(NamedTuple):
    shown: int
    prices: int
    maturities: int
    segment: int


@register_jitable(forceinline=True)
def _zero_rate(shown: int, prices: int, maturities: int, maturity: float) -> float:
    """NaN where there is none."""
    if maturity != number_at(shown, _ASKED):
        if not (1 <= maturity <= maturities and maturity == int(maturity)):
            return math.nan
        price = number_at(prices, int(number_at(shown, _DATE)) * maturities + int(maturity) - 1)
        write_at(shown, _ASKED, maturity)
        write_at(shown, _FOUND, price ** (-1 / maturity) - 1)
    return number_at(shown, _FOUND)


@register_jitable(forceinline=True)
def _earlier(shown: int, years: int) -> int:
    if years < 0:
        raise ValueError("year.ago takes 0 or more: a rule cannot see the future")
    return shown - _A_YEAR * min(years, int(number_at(shown, _NUMBER)))


class ZeroRates:
    def __init__(self, place: Place) -> None:
        self._place = place

    def __getitem__(self, maturity: float) -> float:
        if math.isnan(rate := _zero_rate(*self._place[:3], maturity)):
            raise IndexError(f"year.zero_rate[{maturity}]: maturities are whole years from 1 to {self._place[2]}")
        return rate


class Year:
    """A read-only view of one year of one path. It is valid while the rule that was given it runs."""

    __slots__ = ("_place",)

    def __init__(self, place: Place) -> None:
        self._place = place

    def __dir__(self) -> tuple[str, ...]:
        return ATTRIBUTES

    def __getattr__(self, name: str) -> Any:
        if name not in ATTRIBUTES:
            raise AttributeError(no_such_attribute(name))
        if name in ("segment", "zero_rate"):
            return name_of(self._place.segment) if name == "segment" else ZeroRates(self._place)
        if name == "memory":
            return tuple(number_at(self._place.shown, PLACES[name] + place) for place in range(MEMORY))
        value = number_at(self._place.shown, PLACES[name])
        if name in _KNOWN_LATER and math.isnan(value):
            raise ValueError(f"year.{name} is not known yet at this point of the year. Read year.ago(1).{name}")
        return int(value) if name == "number" else name_of(value) if name == "fund" else value

    def ago(self, years: int) -> "Year":
        """The end of an earlier year. The valuation date stands for those before it."""
        return Year(self._place._replace(shown=_earlier(self._place.shown, operator.index(years))))


def no_such_attribute(name: str) -> str:
    return f"year has no '{name}'. {suggestion(name, ATTRIBUTES)}"


class _YearType(types.Type):
    pass


class _RatesType(types.Type):
    pass


class _TextType(types.Type):
    """It can only be compared for equality, or tested for being empty."""


YEAR, _RATES, _TEXT, _INT = _YearType("year"), _RatesType("year.zero_rate"), _TextType("text"), ir.IntType(64)
_PLACE = types.UniTuple(types.int64, len(Place._fields))
for _kind, _held in ((_YearType, ir.ArrayType(_INT, 4)), (_RatesType, ir.ArrayType(_INT, 4)), (_TextType, _INT)):
    register_model(_kind)(lambda manager, kind, held=_held: models.PrimitiveModel(manager, kind, held))


def _same(context: Any, builder: Any, called: Any, given: tuple) -> Any:
    return given[0]


@_intrinsic
def year_at(context: Any, place: Any) -> Any:
    return YEAR(_PLACE), _same


@_intrinsic
def _place_of(context: Any, view: Any) -> Any:
    return _PLACE(view), _same


@_intrinsic
def text(context: Any, code: Any) -> Any:
    return _TEXT(types.int64), _same


def _compares(function: Any, sign: str) -> None:
    type_callable(function)(lambda context: lambda a, b: types.boolean if a == b == _TEXT else None)
    lower_builtin(function, _TextType, _TextType)(lambda context, builder, _, given: builder.icmp_signed(sign, *given))


_compares(operator.eq, "==")
_compares(operator.ne, "!=")
_EMPTY = code_of("")
overload(bool)(lambda name: (lambda name: name != text(_EMPTY)) if name == _TEXT else None)
overload(operator.not_)(lambda name: (lambda name: name == text(_EMPTY)) if name == _TEXT else None)
_TYPES = {
    "number": types.int64,
    "fund": _TEXT,
    "segment": _TEXT,
    "zero_rate": _RATES,
    "memory": types.UniTuple(types.float64, MEMORY),
}


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _YearType

    def generic_resolve(self, year: Any, name: str) -> Any:  # type: ignore[override]
        return _TYPES.get(name, types.float64) if name in ATTRIBUTES and name != "ago" else None


@lower_getattr_generic(_YearType)
def _read(context: Any, builder: Any, kind: Any, year: Any, name: str) -> Any:
    def number(further: int = 0) -> Any:
        return builder.load(pointer(builder, builder.extract_value(year, 0), _INT(PLACES[name] + further)))

    if name in ("segment", "zero_rate"):
        return builder.extract_value(year, 3) if name == "segment" else year
    if name == "memory":
        return cgutils.pack_array(builder, [number(place) for place in range(MEMORY)])
    value = number()
    if name in _KNOWN_LATER:
        with builder.if_then(builder.fcmp_unordered("uno", value, value), likely=False):
            context.call_conv.return_user_exc(builder, ValueError, ())
    return builder.fptosi(value, _INT) if name in _TYPES else value


@overload(operator.getitem, jit_options={"forceinline": True})
def _rate_for(rates: Any, maturity: Any) -> Any:
    def found(rates: Any, maturity: Any) -> float:
        shown, prices, maturities, _ = _place_of(rates)
        rate = _zero_rate(shown, prices, maturities, float(maturity))
        if math.isnan(rate):
            raise IndexError
        return rate

    return found if rates == _RATES and isinstance(maturity, types.Integer | types.Float) else None


@overload_method(_YearType, "ago", jit_options={"forceinline": True})  # type: ignore[call-arg]
def _ago(year: Any, years: Any) -> Any:
    def earlier(year: Any, years: Any) -> Any:
        shown, prices, maturities, segment = _place_of(year)
        return year_at((_earlier(shown, years), prices, maturities, segment))

    return earlier if isinstance(years, types.Integer) else None
