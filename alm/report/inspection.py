"""A run, a store or a variable, for the terminal."""

import pandas as pd
import xarray as xr
from rich.console import Group, RenderableType

from alm.report.terminal import controls_view, figures_view, frame_table, table
from alm.store.blocks import progress
from alm.store.explore import Place
from alm.store.folder import RunFolder
from alm.store.manifest import NEXT, read_manifest, read_results

MAX_ROWS = 160


def run_view(run: RunFolder) -> RenderableType:
    manifest = read_manifest(run)
    facts = [
        ("run", f"{manifest.kind}, {manifest.status}"),
        ("started", f"{manifest.started:%Y-%m-%d %H:%M:%S} UTC"),
        ("seed", manifest.seed),
        ("release", manifest.versions["canton-alm"]),
    ]
    if manifest.rules:
        facts.append(("own rules", f"{manifest.rules.file}, SHA-256 {manifest.rules.sha256[:16]}"))
    if manifest.status == "finished" and run.names(NEXT):
        facts.append(("replacement", f"unfinished, in {run.url_of(NEXT)}"))
    stages = [(name, f"{seconds:.1f}") for name, seconds in manifest.stage_seconds.items()]
    stores = [(name, f"{done} of {blocks}") for name, (done, blocks) in progress(run).items()]
    return Group(
        table(run.url, ["", ""], facts, text_columns=2),
        table("Stages done", ["", "seconds"], stages),
        table("Stores", ["", "blocks written"], stores),
        *(
            [figures_view(read_results(run), manifest.kind), controls_view(read_results(run))]
            if manifest.status == "finished"
            else []
        ),
    )


def store_view(place: Place) -> RenderableType:
    dataset = place.dataset()
    dimensions = [(name, size, *dataset[name].to_numpy()[[0, -1]]) for name, size in dataset.sizes.items()]
    variables = [
        (name, ", ".join(map(str, v.dims)), v.attrs.get("units", ""), v.attrs.get("long_name", ""))
        for name, v in sorted(dataset.variables.items())
        if name not in dataset.dims
    ]
    subgroups = place.subgroups()
    return Group(
        table(place.store, ["dimension", "size", "first", "last"], dimensions),
        table("Variables", ["", "dimensions", "units", "meaning"], variables, text_columns=4),
        *([table("Subgroups", [""], [[name] for name in subgroups])] if subgroups else []),
    )


def variable_view(array: xr.DataArray, frame: pd.DataFrame) -> RenderableType:
    title = f"{array.name}: {array.attrs.get('long_name', '')} [{array.attrs.get('units', '')}]"
    rest = len(frame) - MAX_ROWS
    more = [f"{rest:,} more rows: narrow with --sel, or write them all with --csv."] if rest > 0 else []
    return Group(frame_table(title, frame.head(MAX_ROWS)), *more)
