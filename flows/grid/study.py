"""The stages of a grid."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any, cast

from distributed import Client

from alm.case.load import case_file
from alm.case.readers.case_file import parse_overrides, parse_yaml, read_case_file, validated, with_overrides
from alm.case.readers.folder import CaseFolder
from alm.case.settings.grid import GridSettings
from alm.controls import Control
from alm.errors import InputError, suggestion
from alm.fingerprint import code_fingerprint, fingerprint
from alm.grid.axes import Axes, case_key
from alm.grid.cube import cube, grid_table, points_dataset, rate_sensitivities
from alm.report.figure_names import describe, figures_of
from alm.solvency.closing import closing_warnings
from alm.store.blocks import BlockStore
from alm.store.case_files import stage_files
from alm.store.csv import csv_bytes
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.valuation.estimators import as_estimate
from alm.valuation.results import Results
from flows.cluster import run_chunks
from flows.grid.points import GridCase, evaluate, write_points
from flows.kinds import kind_of
from flows.study import Stage

TABLE, CUBE = "grid.csv", "grid.zarr"
MOST_POINTS_A_TASK = 8


def _axes(grid: GridSettings, vary: Sequence[str], one_at_a_time: bool) -> Axes:
    values = {}
    for text in vary:
        key, _, listed = text.partition("=")
        if key.strip() in values:
            raise InputError(f"--vary {key}: it is given twice.")
        values[key.strip()] = parse_yaml(f"[{listed}]", f"--vary {text}")
    return Axes(values or grid.vary, one_at_a_time or (grid.one_at_a_time and not vary))


def _needs_closing(metrics: Sequence[str]) -> bool:
    central, closing = figures_of("valuation"), figures_of("solvency") | figures_of("ifrs")
    for metric in metrics:
        if metric.partition(".")[0] not in (*central, *closing, "fund"):
            raise InputError(f"--metric {metric}: no such figure. {suggestion(metric, central | closing)}")
    return any(metric.partition(".")[0] in closing - central for metric in metrics)


class Grid:
    def __init__(
        self, path: Path, sets: Sequence[str], vary: Sequence[str], metrics: Sequence[str], one_at_a_time: bool
    ) -> None:
        """Checks the settings of every point, and reads the case once for each value of each axis."""
        file, changes, self._metrics = case_file(path), parse_overrides(sets), metrics
        given = with_overrides(read_case_file(file), changes)
        self.kind = kind = kind_of(given)
        self._settings = settings = cast(Any, validated(file.name, given, {}, kind.schema))
        self.axes = _axes(settings.grid, vary, one_at_a_time)
        folder = CaseFolder(file.parent.absolute(), {}, chain(changes.values(), *self.axes.values.values()))
        self._case, self._paths = kind.build(settings, folder), folder.paths
        whole_closing = kind.name == "fund" and _needs_closing(metrics)
        self._grid = GridCase(kind.name, file.name, given, folder.hashes, whole_closing)
        for point in range(len(self.axes)):
            self._grid.settings(self.axes.overrides(point))
        first = {} if self.axes.one_at_a_time else self.axes.overrides(0)
        cases = (first | {case_key(key): value} for key, values in self.axes.values.items() for value in values)
        contents = [fingerprint(kind.build(self._grid.settings(overrides), folder)) for overrides in cases]
        self._key = fingerprint(code_fingerprint(), self._case, contents, repr(self.axes), self._grid.whole_closing)
        self._warnings = [*folder.warnings, *(closing_warnings(self._case) if self._grid.whole_closing else ())]

    def manifest(self) -> Manifest:
        settings = self._settings
        grid = settings.grid.model_copy(update={"vary": self.axes.values, "one_at_a_time": self.axes.one_at_a_time})
        case = settings.model_copy(update={"grid": grid}).model_dump(mode="json")
        options = {"metrics": list(self._metrics) or [self.kind.headline]}
        return Manifest(
            kind="grid",
            key=self._key,
            seed=settings.scenarios.seed,
            case=case,
            inputs=self._grid.hashes,
            options=options,
        )

    def warm_up(self) -> None:
        self.kind.warm_up(self._case)

    def stages(self, run: RunFolder, client: Client) -> list[Stage]:
        self._run, self._client = run, client
        size = min(max(len(self.axes) // 32, 1), MOST_POINTS_A_TASK)
        self._store = BlockStore(run, "points.zarr", self._key, len(self.axes), size, along="point")
        return [
            Stage("base case", self._value_base),
            Stage("points", self._value_points),
            Stage("cube", self._write_cube),
        ]

    def results(self) -> Results:
        return Results.of(self._base.estimates | self._figures, [*self._base.controls, self._control], self._warnings)

    def _value_base(self) -> None:
        self._run.remove(TABLE)
        stage_files(self._run, self._paths, self._grid.hashes)
        own, shift = self._curve_shifts()
        wanted = [{}, *({"stress.curve_shift": own + sign * shift} for sign in (-1, 1) if shift)]
        self._base, *shifted = self._client.gather(
            run_chunks(self._client, "base case", evaluate, wanted, self._grid, self._run)
        )
        self._figures = rate_sensitivities(shifted[0], self._base, shifted[1], shift) if shift else {}
        for metric in self._metrics:
            if metric not in self._base.estimates:
                raise InputError(f"--metric {metric}: no such figure. {suggestion(metric, self._base.estimates)}")

    def _curve_shifts(self) -> tuple[float, float]:
        """The base case's own, and the grid's smallest move from it: 0 when it does not shift the curve."""
        given = {case_key(key): values for key, values in self.axes.values.items()}.get("stress.curve_shift")
        if not given:
            return 0.0, 0.0
        own = self._settings.stress.curve_shift
        moves = [self._grid.settings({"stress.curve_shift": value}).stress.curve_shift - own for value in given]
        return own, min((abs(move) for move in moves if move), default=0.0)

    def _value_points(self) -> None:
        self._store.prepare(points_dataset([self._base], self._base, 0))
        run_chunks(
            self._client, "points", write_points, self._store.missing(), self._grid, self.axes, self._base, self._store
        )

    def _write_cube(self) -> None:
        table = grid_table(self.axes, self._store.open())
        amounts = [name for name in self._base.estimates if describe(name).kind == "amount"]
        BlockStore(self._run, CUBE, self._key).write_whole(cube(self.axes, table, amounts))
        self._run.write_bytes(TABLE, csv_bytes(table))
        self._figures |= {name: as_estimate(x) for name, x in self.kind.grid_figures(self.axes, table).items()}
        failed = int((table["failed_controls"] != 0).sum())
        self._control = Control("points", failed == 0, f"{failed:,} of {len(table):,} points fail a control")
