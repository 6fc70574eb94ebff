"""Running a file of rules as plain Python, and checking what it defines."""

import ast
import difflib
import inspect
import linecache
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np

from alm.arrays import Floats
from alm.errors import InputError, suggestion
from alm.files.rule_file import PREFIX, RuleFile
from alm.rules.layout import DECISIONS, MEMORY

OPENING_MEMORY = "OPENING_MEMORY"
_ON_EVERY_WORKER = {"numpy", "numba", "alm", *sys.stdlib_module_names}
_BY_CHANCE = "a rule must give the same answer each time, so it cannot draw random numbers."


@dataclass(frozen=True)
class RuleModule:
    file: RuleFile
    tree: ast.Module
    names: dict[str, Any]

    @staticmethod
    @lru_cache(maxsize=32)
    def of(file: RuleFile) -> "RuleModule":
        """It runs the file. Raises `InputError` for anything that is wrong with it."""
        try:
            tree = ast.parse(file.source, file.name)
        except (SyntaxError, ValueError) as error:
            line = getattr(error, "lineno", None) or 1
            raise InputError(f"{file.name}, line {line}: {getattr(error, 'msg', error)}.") from None
        if refused := [f"{file.name}, line {line}: {why}" for line, why in sorted(set(_refused(tree)))]:
            raise InputError(*refused)
        module = RuleModule(file, tree, _run(file, tree))
        if problems := list(module._problems()):
            raise InputError(*problems)
        return module

    @property
    def functions(self) -> dict[str, Any]:
        """By decision."""
        return {name: plain(self.names[name]) for name in DECISIONS if name in self.names}

    @property
    def numbers(self) -> dict[str, float]:
        """Those at the top of the file."""
        stored = {name for statement in self.tree.body for name in _assigned(statement)}
        found = {name: self.names[name] for name in sorted(stored) if isinstance(self.names.get(name), Real)}
        return {name: x.item() if isinstance(x, np.generic) else x for name, x in found.items()}

    @property
    def opening_memory(self) -> Floats:
        given = np.atleast_1d(np.array(self.names.get(OPENING_MEMORY, ()), float))
        return np.pad(given, (0, MEMORY - len(given)))

    def unused_functions(self) -> Iterator[ast.FunctionDef]:
        used = {node.id for node in ast.walk(self.tree) if isinstance(node, ast.Name)} | set(DECISIONS)
        return (node for node in self.tree.body if isinstance(node, ast.FunctionDef) and node.name not in used)

    def unused(self, function: ast.FunctionDef) -> str:
        return f"{self.file.name}, line {function.lineno}: {function.name} is no decision, and nothing calls it."

    def reads(self, *attributes: str) -> bool:
        return any(is_attribute(node, *attributes) for node in ast.walk(self.tree))

    def longest_maturity(self) -> int:
        """Of those that the file names outright."""
        nodes = (n for n in ast.walk(self.tree) if isinstance(n, ast.Subscript) and is_attribute(n.value, "zero_rate"))
        found = (getattr(n.slice, "value", None) or self.names.get(getattr(n.slice, "id", "")) for n in nodes)
        return max(
            (int(maturity) for maturity in found if isinstance(maturity, int | float) and maturity <= 100), default=0
        )

    def names_compared(self, attribute: str) -> Iterator[tuple[int, str]]:
        """The texts that `year.fund` or `year.segment` is compared with or looked up among, and their lines."""
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Compare):
                sides = [node.left, *node.comparators]
            elif isinstance(node, ast.Subscript):
                sides = [node.value, node.slice]
            elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr == "get":
                sides = [node.func.value, *node.args[:1]]
            else:
                continue
            for side in sides if any(is_attribute(side, attribute) for side in sides) else ():
                for each in getattr(side, "elts", None) or getattr(side, "keys", None) or [side]:
                    value = each.value if isinstance(each, ast.Constant) else self.names.get(getattr(each, "id", ""))
                    for name in value if isinstance(value, tuple | list | set | dict) else [value]:
                        yield from [(node.lineno, name)] if isinstance(name, str) else ()

    def _problems(self) -> Iterator[str]:
        name, functions = self.file.name, self.functions
        missing, misspelt = [decision for decision in DECISIONS if decision not in functions], False
        for node in self.unused_functions():
            word = node.name.lower()
            near = difflib.get_close_matches(word, missing, 1, 0.7) or [d for d in missing if word in d or d in word]
            if near and not word.startswith("_") and len(word) > 2:
                misspelt = True
                yield f"{self.unused(node)} {suggestion(near[0], near)}"
        if not (functions or misspelt):
            yield f"{name}: it takes no decision. Define one or more of: {', '.join(DECISIONS)}."
        for decision, function in functions.items():
            arguments = ["gap", "year"] if decision == "extra_lapse" else ["year"]
            if not (inspect.isfunction(function) and function.__code__.co_filename == name):
                yield f"{name}: {decision} must be a function of this file: def {decision}({', '.join(arguments)})."
            elif not _takes(function, arguments):
                line = function.__code__.co_firstlineno
                yield f"{name}, line {line}: write def {decision}({', '.join(arguments)})."
        for key, _ in self.file.numbers:
            if key not in (known := self.numbers if key in self.names else RuleModule.of(self.as_written).numbers):
                advice = suggestion(key, known) if known else "It has none."
                yield f"{PREFIX}{key}: {name} has no such number at its top. {advice}"
        try:
            is_sound = np.isfinite(self.opening_memory).all() and self.opening_memory.ndim == 1
        except (TypeError, ValueError):
            is_sound = False
        if not is_sound:
            yield f"{name}: {OPENING_MEMORY} must be a tuple of {MEMORY} numbers at most."

    @property
    def as_written(self) -> RuleFile:
        return self.file._replace(numbers=())


def plain(function: Any) -> Any:
    """Without Numba's decorator, which a rule does not need."""
    return getattr(function, "py_func", function)


def is_attribute(node: ast.AST, *names: str) -> bool:
    return isinstance(node, ast.Attribute) and node.attr in names


def raised(error: BaseException, file: str) -> tuple[int | None, str]:
    """The last line of the file that it went through, and what it says."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return lines[-1] if lines else None, f"{type(error).__name__}: {error}".rstrip(":. ")


def _takes(function: Callable[..., Any], arguments: list[str]) -> bool:
    try:
        bound = inspect.signature(function).bind(*arguments).arguments
    except TypeError:
        return False
    return all(given == name or name not in arguments for name, given in bound.items())


def _refused(tree: ast.Module) -> Iterator[tuple[int, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = "." * node.level + (node.module or "") + "." if isinstance(node, ast.ImportFrom) else ""
            for parts in (f"{package}{alias.name}".split(".") for alias in node.names):
                if parts[0] not in _ON_EVERY_WORKER:
                    yield node.lineno, "the file travels alone, so it can import only NumPy and the standard library."
                elif "random" in parts:
                    yield node.lineno, _BY_CHANCE
        elif isinstance(node, ast.Attribute) and node.attr == "random":
            yield node.lineno, _BY_CHANCE
        elif isinstance(node, ast.Global):
            yield node.lineno, "paths share nothing, so a rule has no global variable. Carry numbers with remember."
        elif isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            owner: ast.AST = node
            while isinstance(owner, ast.Attribute | ast.Subscript):
                owner = owner.value
            if isinstance(owner, ast.Name) and owner.id == "year":
                yield node.lineno, "year is read-only. Carry numbers of your own with remember."


def _assigned(statement: ast.stmt) -> set[str]:
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return set()
    targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
    return {node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)}


def _run(file: RuleFile, tree: ast.Module) -> dict[str, Any]:
    """A number that is given takes its place as soon as the file has set it, so that what follows from it moves too."""
    module, numbers = ModuleType("alm_own_rules"), dict(file.numbers)
    linecache.cache[file.name] = len(file.source), None, file.source.splitlines(keepends=True), file.name
    sys.modules[module.__name__] = module  # where a dataclass looks for it
    try:
        with redirect_stdout(sys.stderr):
            for statement in tree.body:
                exec(compile(ast.Module([statement], []), file.name, "exec"), vars(module))
                for name in _assigned(statement) & numbers.keys():
                    if isinstance(written := getattr(module, name, None), Real):
                        setattr(module, name, float(numbers[name]) if isinstance(written, float) else numbers[name])
    except (Exception, SystemExit) as error:
        line, why = raised(error, file.name)
        raise InputError(f"{file.name}, line {line or statement.lineno}: {why}.") from None
    return vars(module)
