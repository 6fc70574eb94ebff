"""Addresses of runs, and the temporary folders of processes."""

import sys
from pathlib import PureWindowsPath

import pytest

from alm.store.explore import split
from alm.store.folder import RunFolder
from alm.store.marks import is_inside
from tests.support.cases import spawn
from tests.support.services import process, wait_until


@pytest.mark.parametrize(
    ("typed", "run"), [(r"C:\Mes runs\q4", "C:/Mes runs/q4"), (r"\\server\share\q4", "//server/share/q4")]
)
def test_a_windows_path_is_split_into_its_run_store_and_variable(typed, run):
    found = split(PureWindowsPath(typed, r"cashflows.zarr\shock.property\tax"))
    assert found == (RunFolder(run), ["cashflows.zarr", "shock.property", "tax"])


def test_a_folder_is_the_same_however_it_is_spelt(tmp_path):
    (tmp_path / "q3").mkdir()
    (tmp_path / "q4").mkdir()
    (tmp_path / "link").symlink_to("q4")
    q4 = RunFolder.at(tmp_path / "q4")
    assert all(
        q4.is_same(RunFolder.at(f"{root}/{name}"))
        for root in (tmp_path, tmp_path.as_uri())
        for name in ("q3/../q4", "link", "q4/")
    )
    assert RunFolder.at("s3://runs/q4").is_same(RunFolder.at("s3a://runs/q4/"))
    assert not q4.is_same(RunFolder.at(tmp_path / "q3")) and not q4.is_same(RunFolder.at(f"s3:/{q4.url}"))


def test_a_run_cannot_list_a_file_outside_its_folder():
    assert is_inside("cashflows.zarr/tax/c/0/0")
    assert not any(map(is_inside, ("../a", "a/../../b", "/a", r"..\a", r"C:\a", "")))


HOLDER = """
import pathlib, time
from alm.store.scratch import scratch
(scratch() / "book").mkdir()
(scratch() / "book/policies").touch()
time.sleep({seconds})
"""


def test_a_temporary_folder_goes_with_its_process_or_else_with_the_next(tmp_path):
    def books():
        return list(tmp_path.glob("*/book/policies"))

    def another_process():
        assert spawn(sys.executable, "-c", HOLDER.format(seconds=0), TMPDIR=str(tmp_path)).returncode == 0

    with process(sys.executable, "-c", HOLDER.format(seconds=600), TMPDIR=str(tmp_path)):
        wait_until(books)
        another_process()
        [living] = books()
        assert living.parents[1].stat().st_mode & 0o077 == 0
    assert living.exists()  # it was killed
    another_process()
    assert not list(tmp_path.iterdir())
