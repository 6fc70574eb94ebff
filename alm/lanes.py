"""One number for each of the paths that advance together, as a value that compiled steps compute with.

In a step, `Lanes` is a vector of the processor: a formula on it reads like one on a float, and takes a few instructions
for all the paths. In plain Python it is a NumPy array.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model

from alm.arrays import Floats
from alm.compiled import step

LANES = 16
Lanes = Any


def load(row: Floats) -> Lanes:
    """From a contiguous row of LANES numbers."""
    return row.copy()


def store(row: Floats, values: Lanes) -> None:
    row[:] = values


def every_lane(value: float) -> Lanes:
    return np.full(LANES, value)


def with_lane(values: Lanes, lane: int, value: float) -> Lanes:
    return np.where(np.arange(LANES) == lane, value, values)


def least(one: Any, other: Any) -> Any:
    """Outside a step, for numbers and arrays too."""
    return np.minimum(one, other)


def most(one: Any, other: Any) -> Any:
    return np.maximum(one, other)


def lane_total(values: Lanes) -> float:
    return float(values.sum())


@step
def gathered(column: Floats) -> Lanes:
    """One number a path. Lanes that no path takes hold 0."""
    values = every_lane(0.0)
    for lane in range(len(column)):
        values = with_lane(values, lane, column[lane])
    return values


@step
def put(column: Floats, values: Lanes) -> None:
    for lane in range(len(column)):
        column[lane] = values[lane]


@step
def add_to(column: Floats, values: Lanes) -> None:
    for lane in range(len(column)):
        column[lane] += values[lane]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_TYPE, _VECTOR, _INDEX = _LanesType(), ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _compiles(function: Any, result: Any, *kinds: Any) -> Callable[[Callable[..., Any]], None]:
    """Teach Numba that `function` on these kinds of arguments is the instructions that the decorated one builds."""

    @infer_global(function)
    class Typing(AbstractTemplate):
        def generic(self, given: tuple, keywords: dict) -> Any:
            fits = len(given) == len(kinds) and all(map(isinstance, given, kinds))
            return signature(result, *map(types.unliteral, given)) if fits else None

    def register(build: Callable[..., Any]) -> None:
        @lower_builtin(function, *kinds)
        def lowered(context: Any, builder: Any, called: Any, arguments: tuple) -> Any:
            given = [_operand(context, builder, *each) for each in zip(called.args, arguments, strict=True)]
            return build(builder, *given) or context.get_dummy_value()

    return register


def _operand(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A row becomes the address of its vector."""
    if not isinstance(kind, types.Array):
        return value
    assert kind.layout == "C", "a row of lanes must be contiguous"
    return builder.bitcast(context.make_array(kind)(context, builder, value).data, _VECTOR.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    number = value if value.type == ir.DoubleType() else builder.sitofp(value, ir.DoubleType())
    first = builder.insert_element(ir.Constant(_VECTOR, None), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, LANES), None))


def _total(builder: Any, values: Any) -> Any:
    """Halves are added until one number is left."""
    while (half := values.type.count // 2) >= 1:
        masks = (ir.Constant(ir.VectorType(_INDEX, half), list(range(at, at + half))) for at in (0, half))
        values = builder.fadd(*(builder.shuffle_vector(values, values, mask) for mask in masks))
    return builder.extract_element(values, _INDEX(0))


def _binary(function: Any, build: Callable[..., Any]) -> None:
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        _compiles(function, _TYPE, *kinds)(
            lambda builder, a, b: build(builder, _spread(builder, a), _spread(builder, b))
        )


for _name, _build in {"add": ir.IRBuilder.fadd, "sub": ir.IRBuilder.fsub, "mul": ir.IRBuilder.fmul}.items():
    _binary(getattr(operator, _name), _build)
    _binary(getattr(operator, f"i{_name}"), _build)
_binary(operator.truediv, ir.IRBuilder.fdiv)
_binary(least, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_binary(most, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
_compiles(load, _TYPE, types.Array)(lambda builder, row: builder.load(row, align=8))
_compiles(store, types.none, types.Array, _LanesType)(
    lambda builder, row, values: builder.store(values, row, 8) and None
)
_compiles(every_lane, _TYPE, types.Float)(_spread)
_compiles(lane_total, types.float64, _LanesType)(_total)
_compiles(operator.getitem, types.float64, _LanesType, types.Integer)(ir.IRBuilder.extract_element)
_compiles(with_lane, _TYPE, _LanesType, types.Integer, types.Float)(
    lambda builder, values, lane, value: builder.insert_element(values, value, lane)
)
