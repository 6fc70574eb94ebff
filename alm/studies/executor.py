"""What runs a study's stages and chunks. This one is a loop in this process; `flows` has one on Prefect and Dask."""

import time
from collections.abc import Callable, Iterable
from itertools import chain, islice
from typing import Any, TypeVar

T = TypeVar("T")
Pending = Any
"""A result that may still be on a worker. Give it to another chunk, alone or in a collection, or `gather` it."""

FAN_IN = 2


class Executor:
    threads = 1

    def __init__(self) -> None:
        self.on_stage_end: Callable[[str, float], None] = lambda name, seconds: None
        self.stage_under_way = ""  # it stays when the stage fails

    def stage(self, name: str, function: Callable[..., T], *arguments: Any) -> T:
        """A stage may be called again after a failure, and then does only what the run's folder lacks."""
        start, outer, self.stage_under_way = time.perf_counter(), self.stage_under_way, name
        made = function(*arguments)
        self.stage_under_way = "" if outer == name else outer
        self.on_stage_end(name, time.perf_counter() - start)
        return made

    def submit(self, function: Callable[..., Any], *arguments: Any, priority: int = 0) -> Pending:
        """On a cluster, a higher priority goes first. The chunks of a `map` have 1."""
        return function(*arguments)

    def gather(self, pending: Pending) -> Any:
        return pending

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Run one chunk, and wait for what it returns."""
        return self.gather(self.submit(function, *arguments))

    def everywhere(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Tidy up in each process that runs chunks and can still be reached."""
        function(*arguments)

    def map(self, label: str, function: Callable[..., Any], chunks: Iterable[tuple], *shared: Any) -> list[Pending]:
        """Call `function(*chunk, *shared)` for each chunk, and wait until all have ended."""
        return [self.submit(function, *chunk, *shared) for chunk in chunks]

    def fold(self, combine: Callable[[list[Any]], Any], pending: Iterable[Pending]) -> Pending:
        """Combine neighbours, a few at a time and as soon as they exist, so that nobody holds them all.

        The order of the additions depends on their number alone. The fold of nothing is None.
        """
        rest = iter(pending)
        if len(first := list(islice(rest, 2))) < 2:
            return first[0] if first else None
        rest = chain(first, rest)
        return self.fold(combine, (self.combine(combine, few) for few in iter(lambda: list(islice(rest, FAN_IN)), [])))

    def combine(self, function: Callable[[list[Any]], Any], few: list[Pending]) -> Pending:
        return function(few)

    def map_fold(
        self,
        label: str,
        function: Callable[..., Any],
        combine: Callable[..., Any],
        chunks: Iterable[tuple],
        *shared: Any,
    ) -> Pending:
        """As `map`, but only the `fold` of the results is kept."""
        return self.fold(combine, (self.submit(function, *chunk, *shared) for chunk in chunks))
