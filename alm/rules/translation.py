"""From a user's functions to functions that Numba compiles, and that mean what they mean in Python.

What they take from the top of the file is written into them. A number that is given from outside is read at run time
instead, so that each point of a grid does not need its own compilation.
"""

import ast
import builtins
import copy
import importlib
import inspect
from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from numbers import Integral, Real
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

from alm.assets.portfolio import CLASSES
from alm.errors import InputError, suggestion
from alm.fingerprint import fingerprint
from alm.rules import arithmetic, library
from alm.rules.addresses import number_at
from alm.rules.module import RuleModule, is_attribute, plain
from alm.rules.unset import maybe_unset, stored_in
from alm.rules.whole_numbers import Careful
from alm.rules.year import code_of, text

OPTIONS: dict[str, Any] = {
    "boundscheck": True,
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
SEVERAL = ("allocation", "remember")
"""The decisions that are several numbers."""
_UNKNOWN = object()
_LONGEST_TUPLE = 200
_SMALL_POWERS = range(4)


class Translation:
    """Of one decision, and of all the functions that it calls."""

    def __init__(
        self, module: RuleModule, decision: str, varied: Collection[str], slot: Callable[[float], tuple]
    ) -> None:
        """`slot` keeps a number that belongs to a `varied` name, and gives its address and place."""
        self.module, self.varied, self.slot = module, varied, slot
        self._names: dict[str, Any] = {}
        self._helpers: dict[Any, str] = {}
        self._made: list[FunctionType] = []
        self._pieces: list[object] = [decision, module.file.source]  # its name does not say what a class is
        self.function = self._names[self._translated(module.functions[decision], decision)]
        self.key = fingerprint(self._pieces)
        for function in self._made:  # of two functions with one name, the linker could call either
            function.__qualname__ += self.key

    def named(self, value: Any) -> ast.Name:
        """What translated code calls an object."""
        if inspect.isfunction(value := plain(value)) and value.__code__.co_filename == self.module.file.name:
            return ast.Name(self._helpers.get(value) or self._translated(value), ast.Load())
        value = library.IN_PLACE_OF.get(value, value) if isinstance(value, Hashable) else value
        self._pieces.append(_described(value))
        self._names[name := f"_{getattr(value, '__name__', 'value').strip('<>')}_{len(self._names)}"] = value
        return ast.Name(name, ast.Load())

    def _translated(self, function: FunctionType, decision: str = "") -> str:
        self._names[name := f"_{function.__name__.strip('<>')}_{len(self._names)}"] = None
        if not decision:
            self._helpers[function] = name
        node = _Rewriter(self, function, decision).rewritten(self._definition(function), name)
        self._pieces.append(ast.dump(node))
        exec(compile(ast.Module([node], []), self.module.file.name, "exec"), self._names)
        self._made.append(self._names[name])
        self._names[name] = numba.njit(**OPTIONS, pipeline_class=Careful)(self._names[name])
        return name

    def _definition(self, function: FunctionType) -> ast.FunctionDef:
        code = function.__code__
        found = [
            node
            for node in ast.walk(self.module.tree)
            if isinstance(node, ast.FunctionDef | ast.Lambda)
            and getattr(node, "name", "<lambda>") == code.co_name
            and min(each.lineno for each in (node, *getattr(node, "decorator_list", ()))) == code.co_firstlineno
        ]
        if len(found) != 1:
            raise InputError(f"{self.module.file.name}, line {code.co_firstlineno}: write this function with def.")
        if isinstance(node := copy.deepcopy(found[0]), ast.FunctionDef):
            return node
        return ast.copy_location(ast.FunctionDef("", node.args, [ast.Return(node.body)], []), node)


def _described(value: Any) -> object:
    """The same in every process for a function or a module; never the same for two different objects of one file."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value
    if isinstance(value, tuple):
        return [type(value).__name__, *map(_described, value)]
    is_named = callable(value) or isinstance(value, ModuleType)
    return (
        f"{getattr(value, '__module__', '')}.{value.__name__}"
        if is_named and hasattr(value, "__name__")
        else repr(value)
    )


def _evened(values: Collection[Any]) -> list[Any]:
    """Whole numbers become floats beside other floats, in a table's columns too: Numba loops over one type only."""
    if all(isinstance(x, Real) for x in values) and not all(isinstance(x, Integral) for x in values):
        return [float(x) for x in values]
    if all(type(row) in (tuple, list) for row in values) and len(set(map(len, values))) == 1:
        return [_Row(row) for row in zip(*map(_evened, zip(*values, strict=True)), strict=True)] or list(values)
    return list(values)


class _Row(tuple):
    """Of a table. Its own numbers may be of several types."""


def _is_whole(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) is int


def _written_to(function: ast.FunctionDef) -> set[str]:
    """The names of the lists that may be given a fraction. One that only counts keeps its whole numbers."""
    found = set()
    for node in ast.walk(function):
        if isinstance(node, ast.Assign | ast.AugAssign):
            if _is_whole(node.value) and not isinstance(getattr(node, "op", None), ast.Div | ast.Pow):
                continue
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                items = (each for each in ast.walk(target) if isinstance(each, ast.Subscript))
                found |= {getattr(each.value, "id", "") for each in items if isinstance(each.ctx, ast.Store)}
    return found - {""}


def _return_alike(function: ast.FunctionDef) -> None:
    """Numba wants one type: where a branch returns a tuple, the lists that others write out become tuples too."""
    returns = [node for node in ast.walk(function) if isinstance(node, ast.Return)]
    for node in returns if any(isinstance(node.value, ast.Tuple) for node in returns) else ():
        if isinstance(node.value, ast.List):
            node.value = ast.copy_location(ast.Tuple(node.value.elts, ast.Load()), node)


class _Rewriter(ast.NodeTransformer):
    def __init__(self, translation: Translation, function: FunctionType, decision: str) -> None:
        self._whole, self._function, self._decision = translation, function, decision
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        self._enclosed = {name: cell.cell_contents for name, cell in cells}
        self._own: set[str] = set()
        self._written_to: set[str] = set()
        self._depth = 0

    def rewritten(self, node: ast.FunctionDef, name: str) -> ast.FunctionDef:
        self._own, unset, arguments = stored_in(node), maybe_unset(node), node.args
        self._written_to = _written_to(node)
        _return_alike(node)
        body = [self.visit(statement) for statement in node.body[ast.get_docstring(node) is not None :]]
        first = [ast.Assign([ast.Name(each, ast.Store())], ast.Constant(None)) for each in sorted(unset)]
        for argument, default in self._defaults().items():  # as None, since Numba takes few kinds of default
            is_left_out = ast.Compare(ast.Name(argument, ast.Load()), [ast.Is()], [ast.Constant(None)])
            given = ast.IfExp(is_left_out, self._constant(default), ast.Name(argument, ast.Load()))
            first.append(ast.Assign([ast.Name(f"_given_{argument}", ast.Store())], given))
            for each in (each for statement in body for each in ast.walk(statement)):
                if isinstance(each, ast.Name) and each.id == argument:
                    each.id = f"_given_{argument}"
        every = [ast.arg(each.arg) for each in (*arguments.posonlyargs, *arguments.args, *arguments.kwonlyargs)]
        nones: list[ast.expr] = [ast.Constant(None)] * (len(arguments.defaults) + len(arguments.kwonlyargs))
        node.args = ast.arguments([], every, arguments.vararg, [], [], arguments.kwarg, nones)
        last = ast.Raise(ast.Name("ValueError", ast.Load())) if self._decision else ast.Pass()
        node.name, node.body, node.decorator_list, node.returns = name, [*first, *body, last], [], None
        return ast.fix_missing_locations(node)

    def _defaults(self) -> dict[str, Any]:
        parameters = inspect.signature(self._function, follow_wrapped=False).parameters
        return {name: p.default for name, p in parameters.items() if p.default is not p.empty and p.default is not None}

    def _call(self, function: Any, *arguments: ast.expr) -> ast.Call:
        return ast.Call(self._whole.named(function), list(arguments), [])

    def _outside(self, node: ast.AST) -> tuple[Any, bool]:
        """What the node stands for, if the top of the file settles that, and whether it is varied."""
        if isinstance(node, ast.Name) and node.id not in self._own:
            if node.id in self._enclosed:
                return self._enclosed[node.id], False
            value = self._function.__globals__.get(node.id, vars(builtins).get(node.id, _UNKNOWN))
            return value, node.id in self._whole.varied
        if isinstance(node, ast.Attribute):
            owner, is_varied = self._outside(node.value)
            if owner is not _UNKNOWN and not isinstance(owner, np.ndarray | dict | Real):
                return getattr(owner, node.attr, _UNKNOWN), is_varied
        if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant):
            owner, is_varied = self._outside(node.value)
            if isinstance(owner, dict):
                return owner.get(node.slice.value, _UNKNOWN), is_varied
        return _UNKNOWN, False

    def _constant(self, value: Any, is_varied: bool = False) -> ast.expr:
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, str):
            return self._call(text, ast.Constant(code_of(value)))
        if is_varied and type(value) in (int, float):
            read = self._call(number_at, *map(ast.Constant, self._whole.slot(value)))
            return self._call(int, read) if isinstance(value, int) else read
        if type(value) is int and value.bit_length() > 63:
            return ast.Constant(float(value))
        if value is None or type(value) in (bool, int, float):
            return ast.Constant(value)
        if isinstance(value, set | frozenset):
            value = sorted(value, key=repr)
        if type(value) in (tuple, list, _Row):
            if len(value) > _LONGEST_TUPLE:
                return self._whole.named(np.array(value))
            even = value if isinstance(value, _Row) else _evened(value)
            return ast.Tuple([self._constant(each, is_varied) for each in even], ast.Load())
        return self._whole.named(value)

    def _table(self, node: ast.AST) -> tuple[ast.expr, ast.expr] | None:
        """The keys and the values of a dictionary."""
        if isinstance(node, ast.Dict) and all(node.keys):
            return self.visit(ast.Tuple(node.keys, ast.Load())), self.visit(ast.Tuple(node.values, ast.Load()))  # type: ignore[arg-type]
        table, is_varied = self._outside(node)
        if isinstance(table, dict):
            return self._constant(list(table)), self._constant(list(table.values()), is_varied)
        return None

    def visit(self, node: ast.AST) -> Any:
        is_read = isinstance(getattr(node, "ctx", None), ast.Load)
        value, is_varied = self._outside(node) if is_read else (_UNKNOWN, False)
        made = super().visit(node) if value is _UNKNOWN else self._constant(value, is_varied)
        return ast.copy_location(made, node)

    def _refusal(self, node: ast.expr, why: str) -> InputError:
        return InputError(f"{self._whole.module.file.name}, line {node.lineno}: {why}")

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if node.id not in self._own:
            known = [name for name in (*self._own, *self._function.__globals__) if not name.startswith("__")]
            raise self._refusal(node, f"{node.id} is not defined. {suggestion(node.id, known)}")
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if not isinstance(node.ctx, ast.Load):
            raise self._refusal(node, "what a rule is given is read-only. Carry numbers of your own with remember.")
        return self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return self._constant(node.value) if isinstance(node.value, str | int) else node

    def visit_Tuple(self, node: ast.Tuple | ast.List) -> ast.AST:
        """Whole numbers that stand beside a decimal, or among four shares, become floats."""
        self.generic_visit(node)
        written = [getattr(each, "operand", each) for each in node.elts]
        has_decimal = any(isinstance(each, ast.Constant) and type(each.value) is float for each in written)
        if has_decimal or (len(written) == len(CLASSES) and not all(map(_is_whole, written))):
            for each in filter(_is_whole, written):
                each.value = float(each.value)  # type: ignore[union-attr]
        return node

    def visit_List(self, node: ast.List) -> ast.AST:
        return self.visit_Tuple(node)

    def visit_GeneratorExp(self, node: ast.GeneratorExp) -> ast.AST:
        return self.generic_visit(ast.ListComp(node.elt, node.generators))

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """A power of a whole number is a float, unless it is sure to be whole and likely to fit."""
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        base, exponent = (each.value if _is_whole(each) else -1 for each in (node.left, node.right))  # type: ignore[attr-defined]
        if min(base, exponent) >= 0 and base.bit_length() * exponent <= 63:
            return ast.Constant(base**exponent)
        power = arithmetic.small_power if exponent in _SMALL_POWERS else arithmetic.power
        return self._call(power, node.left, node.right)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if not isinstance(node.op, ast.Pow):
            return self.generic_visit(node)
        (read := copy.deepcopy(node.target)).ctx = ast.Load()
        return ast.Assign([self.visit(node.target)], self.visit(ast.BinOp(read, node.op, node.value)))

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        node.targets = [self.visit(target) for target in node.targets]
        node.value = self._assigned(node.targets[0], node.value)
        return node

    def _assigned(self, target: ast.expr, value: ast.expr) -> ast.expr:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple) and len(target.elts) == len(value.elts):
            return ast.Tuple(list(map(self._assigned, target.elts, value.elts)), ast.Load())
        is_new = isinstance(value, ast.List | ast.ListComp | ast.BinOp)
        is_new |= isinstance(value, ast.Call) and self._outside(value.func)[0] is list
        if is_new and getattr(target, "id", "") in self._written_to:
            return self._call(library.with_room_for_floats, self.visit(value))
        return self.visit(value)

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        """Before `or`, a key that is missing may as well give 0, and Numba then sees numbers only."""
        for each in node.values[:-1] if isinstance(node.op, ast.Or) else ():
            if isinstance(each, ast.Call) and is_attribute(each.func, "get") and len(each.args) == 1:
                each.args.append(ast.Constant(0))
        return self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        if isinstance(node.ctx, ast.Load) and (table := self._table(node.value)):
            return self._call(library.looked_up, *table, self.visit(node.slice))
        return self.generic_visit(node)

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        if isinstance(node.ops[-1], ast.In | ast.NotIn):
            if isinstance(among := node.comparators[-1], ast.List | ast.Set):
                node.comparators[-1] = ast.Tuple(among.elts, ast.Load())
            elif len(node.ops) == 1 and (table := self._table(among)):
                return ast.Compare(self.visit(node.left), node.ops, [table[0]])
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        called = self._outside(node.func)[0]
        if isinstance(node.func, ast.Attribute) and node.func.attr == "get" and (table := self._table(node.func.value)):
            return self._call(library.looked_up_or, *table, *map(self.visit, node.args))
        if called is print or called is breakpoint:
            why = f"{called.__name__} works only when the rules run as plain Python: set ALM_PLAIN_RULES=1."
            raise self._refusal(node, why)
        if called is float and isinstance(written := getattr(next(iter(node.args), None), "value", None), str):
            with suppress(ValueError):  # float("nan") is a number, and float("high") is left for Numba to refuse
                return ast.Constant(float(written))
        if called is int and len(node.args) == 1:
            return self._call(arithmetic.whole, self.visit(node.args[0]))
        if isinstance(called, type) and (defaults := getattr(called, "_field_defaults", None)):
            given = {*called._fields[: len(node.args)], *(each.arg for each in node.keywords)}  # type: ignore[attr-defined]
            self.generic_visit(node)
            node.keywords += [ast.keyword(name, self._constant(x)) for name, x in defaults.items() if name not in given]
            return node
        if called is np.interp:  # a list would be made anew at each call
            node.args = [ast.Tuple(x.elts, ast.Load()) if isinstance(x, ast.List) else x for x in node.args]
        return self.generic_visit(node)

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> ast.AST:
        for alias in node.names:
            if isinstance(node, ast.ImportFrom):
                value = getattr(importlib.import_module(node.module or ""), alias.name, _UNKNOWN)
            else:
                value = importlib.import_module(alias.name)
            self._enclosed[alias.asname or alias.name] = value
        return ast.Pass()

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        return self.visit_Import(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        return self.visit_Assign(ast.Assign([node.target], node.value)) if node.value else ast.Pass()

    def visit_Raise(self, node: ast.Raise) -> ast.AST:
        """What it says is found by running the rule again, as plain Python."""
        return ast.Raise(ast.Name("ValueError", ast.Load()))

    def visit_Assert(self, node: ast.Assert) -> ast.AST:
        return ast.If(self.visit(node.test), [ast.Pass()], [ast.Raise(ast.Name("ValueError", ast.Load()))])

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.body, node.returns = node.body[ast.get_docstring(node) is not None :] or [ast.Pass()], None
        self._depth += 1
        self.generic_visit(node)
        self._depth -= 1
        return node

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_Return(self, node: ast.Return) -> ast.AST:
        if self._depth or not self._decision:
            return self.generic_visit(node)
        return ast.Return(self._answer(node.value or ast.Constant(None)))

    def _answer(self, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.IfExp):
            return ast.IfExp(self.visit(node.test), self._answer(node.body), self._answer(node.orelse))
        if self._decision not in SEVERAL:
            return self._call(library.one_number, self.visit(node))
        listed = ast.Tuple(node.elts, ast.Load()) if isinstance(node, ast.List) else node
        return self._call(library.several_numbers, self.visit(listed))
