"""Numbers and functions by their address, in plain Python and in compiled code alike.

The kernel takes a minute to compile, and a rule a second. Calling through an address lets one kernel serve every file.
"""

import ctypes
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import lower_builtin, type_callable

RULE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
"""It takes the address of a `Call`, and returns 1 if it has failed."""
_INT, _FLOAT = ir.IntType(64), ir.DoubleType()


def number_at(address: int, place: int) -> float:
    return ctypes.c_double.from_address(address + 8 * place).value


def integer_at(address: int, place: int) -> int:
    return ctypes.c_int64.from_address(address + 8 * place).value


def write_at(address: int, place: int, value: float) -> float:
    ctypes.c_double.from_address(address + 8 * place).value = value
    return value


def call_at(address: int, call: int) -> int:
    return RULE(int(address))(int(call))


def pointer(builder: Any, address: Any, place: Any, *, kind: Any = _FLOAT) -> Any:
    return builder.gep(builder.inttoptr(address, kind.as_pointer()), [place])


def _compiles(function: Any, result: Any, arguments: tuple, build: Any) -> None:
    two, three = (lambda a, b: result(*arguments)), (lambda a, b, c: result(*arguments))
    type_callable(function)(lambda context: two if len(arguments) == 2 else three)
    lower_builtin(function, *arguments)(lambda context, builder, called, given: build(builder, *given))


def _write(builder: Any, address: Any, place: Any, value: Any) -> Any:
    builder.store(value, pointer(builder, address, place))
    return value


def _call(builder: Any, address: Any, call: Any) -> Any:
    return builder.call(builder.inttoptr(address, ir.FunctionType(_INT, [_INT]).as_pointer()), [call])


_TWO = types.int64, types.int64
_compiles(number_at, types.float64, _TWO, lambda builder, *place: builder.load(pointer(builder, *place)))
_compiles(integer_at, types.int64, _TWO, lambda builder, *at: builder.load(pointer(builder, *at, kind=_INT)))
_compiles(write_at, types.float64, (*_TWO, types.float64), _write)
_compiles(call_at, types.int64, _TWO, _call)
