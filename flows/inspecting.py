"""What `alm inspect` prints or writes for each of its questions."""

import sys
from pathlib import Path

import pandas as pd
import typer

from alm.errors import InputError
from alm.files.csv import csv_bytes
from alm.report.inspection import run_view, store_view, variable_view
from alm.report.language import Language
from alm.report.plot import chart_of, sketch
from alm.report.terminal import controls_view, frame_table, table
from alm.store import integrity
from alm.store.blocks import progress
from alm.store.explore import Place, select, summary
from alm.store.folder import RunFolder
from alm.store.manifest import read_manifest, versions
from alm.studies.closing import audit
from alm.valuation.results import ControlError, Results
from flows.output import CONTROL_FAILED, show, warn

YEARS_A_TABLE = 7
IMAGES = ("png", "svg", "pdf")


def _written(rows: pd.DataFrame, csv: Path | None) -> bool:
    if csv:
        csv.write_bytes(csv_bytes(rows))
        print(f"Wrote {len(rows):,} rows to {csv}.")
    return bool(csv)


def _warn_if_unfinished(place: Place) -> None:
    done, blocks = progress(place.run).get(place.store, (0, 0))
    if done < blocks:
        warn([f"{place.store} has the marks of {done} of {blocks} blocks. A block not yet written reads as NaN."])


def overview(place: Place) -> None:
    _warn_if_unfinished(place)
    show(store_view(place) if place.store else run_view(place.run))


def variable(place: Place, selections: list[str], raw: bool, csv: Path | None, plot: bool, image: Path | None) -> None:
    if image and image.suffix[1:].lower() not in IMAGES:
        raise InputError(f"--image {image}: its name must end in .{', .'.join(IMAGES)}.")
    _warn_if_unfinished(place)
    array = select(place.array(), selections)
    rows = array.to_dataframe("value").reset_index() if raw else summary(array)
    if image:
        from alm.report.drawing import drawn  # slow to import

        image.write_bytes(
            drawn(chart_of(array, summary(array), Language()), Language(), image.suffix[1:].lower(), titled=True)
        )
        print(f"Wrote {image}.")
    if plot:
        show(sketch(array, summary(array)))
    if not (_written(rows, csv) or plot or image):
        show(variable_view(array, rows))


def scenario(run: RunFolder, number: int, selections: list[str], csv: Path | None) -> None:
    rows = audit.one_scenario(run, number, selections)
    if not _written(rows, csv):
        rows["step"] = rows["step"].mask(rows["step"].duplicated(), "")
        for first in range(2, rows.shape[1], YEARS_A_TABLE):
            years = rows.columns[first : first + YEARS_A_TABLE]
            show(frame_table(f"Scenario {number}, years {years[0]} to {years[-1]}", rows[["step", "line", *years]], 2))


def policy(run: RunFolder, name: str, csv: Path | None, rules: list[Path] | None) -> None:
    found = audit.one_policy(run, name, rules)
    if read_manifest(run).versions.get("code") != versions()["code"]:
        warn(["Another release made this run. These flows are worked out again, and may differ from its `policies/`."])
    if not _written(pd.concat({product: values for product, _, values in found}, names=["product"]).reset_index(), csv):
        for product, row, values in found:
            by_year = pd.concat([values, values.sum().to_frame("best estimate").T]).rename_axis("year").reset_index()
            show(
                table(f"{name}, in {product}", ["", ""], row.items()),
                frame_table("Present value of its flows", by_year, 1),
            )


def verify(run: RunFolder) -> None:
    checks = Results({}, tuple(integrity.verify(run)))
    show(controls_view(checks, "Hashes"))
    if not checks.passed:
        print(f"error: this run is not as its manifest records it: {ControlError(checks)}.", file=sys.stderr)
        raise typer.Exit(CONTROL_FAILED)
