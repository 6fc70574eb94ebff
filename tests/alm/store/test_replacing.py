"""A finished run stays whole until another is, and only what a run wrote is ever removed. On disk and on S3."""

import itertools
import shutil

import numpy as np
import pytest
import xarray as xr

import alm
from alm.store.blocks import BlockStore
from alm.store.building import finish
from alm.store.checked import faults
from alm.store.folder import RunFolder
from alm.store.integrity import verify
from alm.store.manifest import NEXT, Manifest, current
from alm.store.marks import keep
from alm.store.replacing import begin, holds_already, is_moving_in, move_in, take_place
from alm.valuation.results import Figure, Results
from tests.support.released import unpacked

MINE = ("notes.txt", "tables/mine.csv", "x.zarr/mine.txt", "mine.zarr/zarr.json", "inputs/files/mine", "progress/mine")
CLUTTER = (".DS_Store", "tables/._t1.csv", "x.zarr/x/Thumbs.db", "progress/x.zarr/desktop.ini")


class Killed(BaseException):
    pass


def manifest_of(number, kind="toy"):
    return Manifest(kind=kind, key=str(number), seed=0, case={}, inputs={})


def make(run, number, kind="toy"):
    """A run whose figure, store and table all hold `number`. The store has that many blocks."""
    if is_moving_in(run):
        move_in(run)
    built = begin(run, manifest := manifest_of(number, kind))
    store, row = BlockStore(built, "x.zarr", str(number), number), xr.Dataset({"x": ("scenario", [float(number)])})
    store.prepare(row.assign_coords(scenario=[0]))
    for block in store.missing():
        store.write(block, row)
    keep(built, f"tables/t{number}.csv", f"x\n{number}\n".encode())
    finish(built, manifest, Results({"x": Figure(number, None)}), lambda files: faults(files, built))
    if built != run:
        take_place(run)


def whole(run):
    """The number of the run that the folder holds, once all its parts are seen to agree."""
    opened = alm.open_run(run.url)
    number = int(opened.results["x"])
    assert opened["x"]["x"].to_numpy().tolist() == [number] * number
    assert opened.tables == [f"t{number}"] and opened.table(f"t{number}")["x"].tolist() == [number]
    assert False not in [check.passed for check in verify(current(run))]
    return number


def killed_while_replacing(run, changes):
    """Whether replacing run 2 by run 1 takes more than that many changes of a file. It stops dead after them."""
    change, done = RunFolder._change, itertools.count()

    def counted(folder, function, names):
        for name in names:
            if next(done) >= changes:
                raise Killed
            change(folder, function, [name])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RunFolder, "_change", counted)
        try:
            make(run, 1)
        except Killed:
            return True
    return False


def test_a_replacement_that_stops_after_any_change_leaves_one_whole_run_and_resumes(tmp_path):
    make(RunFolder.at(tmp_path / "old"), 2)
    make(alone := RunFolder.at(tmp_path / "new"), 1)
    held = []
    for changes in itertools.count():
        run = RunFolder.at(shutil.copytree(tmp_path / "old", tmp_path / str(changes)))
        if not killed_while_replacing(run, changes):
            break
        held.append(whole(run))
        if run.read_json("manifest.json")["status"] == "finished":  # all that a script with plain xarray can ask
            assert xr.open_zarr(run.url_of("x.zarr"))["x"].to_numpy().tolist() == [held[-1]] * held[-1]
        make(run, 1)
        assert whole(run) == 1 and run.files() == alone.files()
    assert held == sorted(held, reverse=True) and held.count(2) > 20 and held.count(1) > 20


def test_on_s3_too_and_an_address_is_never_taken_for_a_pattern(s3):
    run, neighbour = RunFolder.at("s3://runs/q[1]*"), RunFolder.at("s3://runs/q1")
    for folder in (run, neighbour):
        make(folder, 2)
    assert killed_while_replacing(run, 20) and whole(run) == 2
    changes = (n for n in itertools.count(30, 4) if killed_while_replacing(run, n) and is_moving_in(run))
    assert next(itertools.islice(changes, 1)) and whole(run) == 1
    move_in(run)
    assert whole(run) == 1 and not run.names(NEXT) and not run.exists("x.zarr/x/c/1")
    assert whole(neighbour) == 2


@pytest.mark.parametrize("status", ["finished", "unfinished"])
@pytest.mark.parametrize("kind", ["toy", "another"])
def test_what_people_and_systems_add_is_left_alone_and_not_hashed(tmp_path, status, kind):
    make(run := RunFolder.at(tmp_path), 2)
    run.write_files(dict.fromkeys(MINE + CLUTTER, b"mine"))
    assert whole(run) == 2
    run.write_json("manifest.json", run.read_json("manifest.json") | {"status": status})
    make(run, 1, kind)
    assert whole(run) == 1 and not run.exists("tables/t2.csv")
    assert {run.read_bytes(file) for file in MINE + CLUTTER} == {b"mine"}
    assert b"mine" not in run.read_bytes("checksums.sha256")
    assert verify(run)[-1].detail.endswith("inputs/files/mine, mine.zarr/zarr.json, notes.txt and 3 more")


def test_a_file_of_the_users_is_not_replaced_by_one_of_the_same_name(tmp_path):
    make(run := RunFolder.at(tmp_path), 2)
    run.write_bytes("tables/t1.csv", b"mine")
    with pytest.raises(alm.InputError, match=r"did not write: tables/t1\.csv"):
        make(run, 1)
    assert (whole(run), run.read_bytes("tables/t1.csv")) == (2, b"mine")


def test_a_folder_with_nothing_but_clutter_is_empty(tmp_path):
    (tmp_path / "Thumbs.db").touch()
    assert not holds_already(RunFolder.at(tmp_path), manifest_of(1), force=False)


@pytest.fixture(scope="module")
def first_format(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("released")) / "runs"


def test_a_run_of_the_first_format_is_checked_as_it_is_read(first_format, tmp_path):
    run = RunFolder.at(shutil.copytree(first_format / "closing", tmp_path / "run"))
    run.write_files(dict.fromkeys(("policies/.DS_Store", "policies/mine.txt", "cashflows.zarr/Thumbs.db"), b"mine"))
    assert all(check.passed for check in verify(run))
    assert np.isfinite(alm.open_run(run.url).table("policies")["best_estimate"]).all()
    run.remove_files(["cashflows.zarr/served_rate/c/0/0"])
    with pytest.raises(alm.InputError, match=r"cashflows\.zarr: it has changed"):
        alm.open_run(run.url)["cashflows"]


def test_every_run_of_the_first_format_is_replaced_whole_but_for_the_users_files(first_format, tmp_path):
    make(alone := RunFolder.at(tmp_path), 1)
    mine = {*MINE, "templates/mine.csv", "policies/mine.parquet"}
    for run in map(RunFolder.at, shutil.copytree(first_format, tmp_path.with_name("copies")).iterdir()):
        run.write_files(dict.fromkeys(mine, b"mine"))
        make(run, 1)
        assert whole(run) == 1
        assert set(run.files()) - {".lock", ".lock.held"} == {*alone.files(), *mine}, run.url
