"""The stages of a grid."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from alm.controls import Control
from alm.errors import InputError, suggestion
from alm.fingerprint import code_fingerprint, fingerprint
from alm.loading.case_file import CaseFile
from alm.report.figure_names import describe, figures_of
from alm.store.blocks import BlockStore, remove_store
from alm.store.case_files import stage_files
from alm.store.folder import RunFolder
from alm.store.manifest import KeptRules, Manifest
from alm.store.marks import keep_csv
from alm.store.model_points import stage_blocks
from alm.studies.closing.figures import closing_warnings
from alm.studies.closing.kind import whole_closing
from alm.studies.closing.spooled import SpooledCase
from alm.studies.closing.stores import LIABILITIES
from alm.studies.executor import Executor
from alm.studies.grid.axes import Axes, Vary, case_key, given_values
from alm.studies.grid.books import share_books
from alm.studies.grid.cube import cube, grid_table, points_dataset, rate_sensitivities
from alm.studies.grid.points import GridCase, evaluate, write_points
from alm.studies.kind import Kind
from alm.studies.study import Study
from alm.valuation.estimators import Estimate
from alm.valuation.figures import Valuation
from alm.valuation.results import Results

TABLE, CUBE = "grid.csv", "grid.zarr"
MOST_POINTS_A_TASK = 8


def _needs_closing(metrics: Sequence[str]) -> bool:
    central = figures_of("valuation") - {"by_product"} | {"fund"}
    closing = figures_of("solvency") | figures_of("ifrs") | {"by_product", "rules_2027", "change_2027"}
    for metric in metrics:
        if metric.partition(".")[0] not in central | closing:
            raise InputError(f"--metric {metric}: no such figure. {suggestion(metric, central | closing)}")
    return any(metric.partition(".")[0] not in central for metric in metrics)


class Grid(Study):
    def __init__(
        self, kind: Kind, file: CaseFile, vary: Vary = (), metrics: Sequence[str] = (), one_at_a_time: bool = False
    ) -> None:
        """Checks the settings of every point, and reads the case once for each value of each axis."""
        settings: Any = file.settings(kind.schema)
        values, own, folder = given_values(vary), settings.grid, file.folder
        self._axes = axes = Axes(values or own.vary, one_at_a_time or (own.one_at_a_time and not values))
        self._kept: dict = {}
        folder.tables = self._kept
        folder.note_typed(chain(*axes.values.values()))
        self._case, self._paths, self._metrics = kind.build(settings, folder), folder.paths, metrics
        if is_closing := kind.name == "fund" and _needs_closing(metrics):
            kind = replace(kind, evaluate=whole_closing)
        self._grid = grid = GridCase(kind, file.name, file.given, folder.hashes, folder.rules)
        for point in range(len(axes)):
            grid.settings(axes.overrides(point))
        first = {} if axes.one_at_a_time else axes.overrides(0)
        cases = (first | {case_key(key): value} for key, values in axes.values.items() for value in values)
        contents = [fingerprint(grid.build(overrides, folder)) for overrides in cases]
        self._warnings = [*folder.warnings, *(closing_warnings(self._case.case) if is_closing else ())]

        key = fingerprint(code_fingerprint(), self._case, contents, repr(axes), is_closing)
        own = own.model_copy(update={"vary": axes.values, "one_at_a_time": axes.one_at_a_time})
        settings, options = settings.model_copy(update={"grid": own}), {"metrics": list(metrics) or [kind.headline]}
        self.manifest = Manifest.of(
            "grid", key, settings, folder.hashes, options=options, rules=KeptRules.of(grid.rules)
        )

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        self._grid.kind.warm_up(self._case)
        size = min(max(len(self._axes) // 32, 1), MOST_POINTS_A_TASK)
        store = BlockStore(folder, "points.zarr", self.manifest.key, len(self._axes), size, along="point")
        if isinstance(self._case, SpooledCase):
            books = executor.stage("pool", share_books, executor, folder, self._case, self._kept)
            self._grid = replace(self._grid, books=books)
        else:  # what a grid on a fund may have left
            remove_store(folder, LIABILITIES)
            stage_blocks(folder, [])
        base, sensitivities = executor.stage("base case", self._value_base, folder, executor)
        executor.stage("points", self._value_points, store, base, executor)
        control = executor.stage("cube", self._write_cube, store, base)
        return Results.of(base.estimates | sensitivities, [*base.controls, control], self._warnings)

    def _value_base(self, folder: RunFolder, executor: Executor) -> tuple[Valuation, dict[str, Estimate]]:
        stage_files(folder, self._paths, self._grid.hashes)
        own, shift = self._curve_shifts()
        wanted = [({},), *(({"stress.curve_shift": own + sign * shift},) for sign in (-1, 1) if shift)]
        base, *shifted = executor.gather(executor.map("base case", evaluate, wanted, self._grid, folder))
        for metric in self._metrics:
            if metric not in base.estimates:
                raise InputError(f"--metric {metric}: no such figure. {suggestion(metric, base.estimates)}")
        return base, rate_sensitivities(shifted[0], base, shifted[1], shift) if shift else {}

    def _curve_shifts(self) -> tuple[float, float]:
        """The base case's own, and the grid's smallest move from it: 0 when it does not shift the curve."""
        given = {case_key(key): values for key, values in self._axes.values.items()}.get("stress.curve_shift")
        if not given:
            return 0.0, 0.0
        own = self._grid.settings({}).stress.curve_shift
        moves = [self._grid.settings({"stress.curve_shift": value}).stress.curve_shift - own for value in given]
        return own, min((abs(move) for move in moves if move), default=0.0)

    def _value_points(self, store: BlockStore, base: Valuation, executor: Executor) -> None:
        store.prepare(points_dataset([base], base, 0))
        executor.map("points", write_points, zip(store.missing()), self._grid, self._axes, base, store)

    def _write_cube(self, store: BlockStore, base: Valuation) -> Control:
        table = grid_table(self._axes, store.open())
        amounts = [name for name in base.estimates if describe(name).kind == "amount"]
        BlockStore(store.run, CUBE, store.key).write_whole(cube(self._axes, table, amounts))
        keep_csv(store.run, TABLE, table)
        failed = int((table["failed_controls"] != 0).sum())
        return Control("points", failed == 0, f"{failed:,} of {len(table):,} points fail a control")
