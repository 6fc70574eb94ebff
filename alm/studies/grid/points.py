"""What a worker does for a grid. It keeps the tables, scenarios and pooled books that points share."""

import threading
from collections import ChainMap
from dataclasses import dataclass, field
from typing import Any

from cachetools import LRUCache

from alm.files.folder import CaseFolder
from alm.files.rule_file import RuleFile, split_overrides
from alm.loading.case_file import validated
from alm.store.blocks import BlockStore
from alm.store.case_files import StagedFolder
from alm.store.folder import RunFolder
from alm.studies.closing.spooled import SpooledBook, SpooledCase
from alm.studies.grid.axes import Axes
from alm.studies.grid.books import take_shared_pool
from alm.studies.grid.cube import points_dataset
from alm.studies.kind import Kind
from alm.valuation.figures import Valuation


class _Kept(threading.local):
    def __init__(self) -> None:
        self.tables: Any = LRUCache(64)


_KEPT = _Kept()


@dataclass(frozen=True)
class GridCase:
    """The case file with its `--set`, and the hashes of all the files that any point reads."""

    kind: Kind
    name: str
    given: dict[str, Any]
    hashes: dict[str, str]
    rules: RuleFile | None
    books: dict[str, SpooledBook] = field(default_factory=dict)

    def settings(self, overrides: dict[str, Any]) -> Any:
        return validated(self.name, self.given, split_overrides(self.rules, overrides)[1], self.kind.schema)

    def build(self, overrides: dict[str, Any], folder: CaseFolder) -> Any:
        folder.rules = split_overrides(self.rules, overrides)[0]
        return self.kind.build(self.settings(overrides), folder)


def evaluate(overrides: dict[str, Any], grid: GridCase, run: RunFolder) -> Valuation:
    kept: Any = ChainMap(_KEPT.tables, grid.books)
    case = grid.build(overrides, StagedFolder(run, grid.hashes, kept))
    if isinstance(case, SpooledCase):
        take_shared_pool(run, case)
    return grid.kind.evaluate(case)


def write_points(block: range, grid: GridCase, axes: Axes, base: Valuation, store: BlockStore) -> None:
    if not store.has(block):
        points = [evaluate(axes.overrides(point), grid, store.run) for point in block]
        store.write(block, points_dataset(points, base, block.start))
