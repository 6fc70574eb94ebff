"""Numba cuts a float to fit a list of whole numbers, and lets a product wrap round. Here, neither goes in silence."""

import operator
from collections.abc import Iterator
from typing import Any

from numba.core import compiler, compiler_machinery, errors, ir, typed_passes, types
from numba.extending import lower_builtin, type_callable

WOULD_CUT = "it would cut a number to fit among whole numbers. Write those as floats: 0.0 and not 0"
_WIDER = (types.Boolean, types.Integer, types.Float)
_OPERATIONS = ("binop", "inplace_binop")


def _product(a: int, b: int) -> Any:
    """Compiled code alone calls it."""


type_callable(_product)(lambda context: lambda a, b: types.int64)


@lower_builtin(_product, types.int64, types.int64)
def _checked_product(context: Any, builder: Any, called: Any, given: tuple) -> Any:
    found = builder.smul_with_overflow(*given)
    with builder.if_then(builder.extract_value(found, 1), likely=False):
        context.call_conv.return_user_exc(builder, OverflowError, ())
    return builder.extract_value(found, 0)


def _width(kind: Any) -> int | None:
    """Of a number, or of those that a list or a tuple holds. An array cuts in Python too."""
    if isinstance(kind, types.Optional | types.List | types.UniTuple):
        return _width(kind.type if isinstance(kind, types.Optional) else kind.dtype)
    return next((width for width, each in enumerate(_WIDER) if isinstance(kind, each)), None)


def _conversions(node: Any, kinds: Any) -> Iterator[tuple[Any, Any]]:
    """The type of each value that the statement stores, and the type that it must take."""
    if isinstance(node, ir.SetItem | ir.StaticSetItem):
        yield kinds[node.value.name], kinds[node.target.name]
    elif isinstance(node, ir.Assign) and isinstance(made := node.value, ir.Expr):
        if made.op == "build_map" and isinstance(table := kinds[node.target.name], types.DictType):
            for key, value in made.items:
                yield from ((kinds[key.name], table.key_type), (kinds[value.name], table.value_type))
        elif made.op in _OPERATIONS and made.fn is operator.iadd and isinstance(kinds[made.lhs.name], types.List):
            yield kinds[made.rhs.name], kinds[made.lhs.name]


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _WholeNumbers(compiler_machinery.FunctionPass):
    _name = "alm_whole_numbers"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node in (node for block in state.func_ir.blocks.values() for node in block.body):
            for given, taken in _conversions(node, state.typemap):
                if (width := _width(taken)) is not None and (_width(given) or 0) > width:
                    raise errors.TypingError(WOULD_CUT, loc=node.loc)
            made = getattr(node, "value", None)
            if not (isinstance(made, ir.Expr) and made.op in _OPERATIONS and made.fn in (operator.mul, operator.imul)):
                continue
            if state.calltypes[made].args == (types.int64, types.int64):
                made.fn = made.immutable_fn = _product
        return True


class Careful(compiler.CompilerBase):
    """Numba's compiler, with a look at whole numbers once all types are known."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_WholeNumbers, typed_passes.NopythonTypeInference)
        passes.finalize()
        return [passes]
