"""What the first release of format 2 stored opens, whole."""

import json

import pytest

import alm
from tests.support.cases import run_alm, spawn
from tests.support.released import unpacked
from tests.support.reports import sheets


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("released"), version=2) / "runs"


@pytest.mark.parametrize("kind", ["closing", "monitoring"])
def test_a_run_opens_verifies_and_is_reported_on(runs, tmp_path, kind):
    run = alm.open_run(runs / kind)
    assert (run.kind, run.manifest["format_version"]) == (kind, 2)
    assert run.results.to_dict() == json.loads((runs / kind / "results.json").read_text())
    assert run.stores and all(run[name].load().data_vars for name in run.stores)
    assert run.tables and all(len(run.table(name).columns) for name in run.tables)
    assert run_alm("inspect", runs / kind, "--verify").returncode == 0
    assert spawn("sha256sum", "--check", "--quiet", "checksums.sha256", cwd=runs / kind).returncode == 0

    assert run_alm("report", runs / kind, "--out", tmp_path).returncode == 0
    then, now = (sheets(folder / "results.xlsx") for folder in (runs / kind, tmp_path))
    assert set(then) <= set(now)
    assert [row[1].value for row in now["Figures"]] == [row[1].value for row in then["Figures"]]
