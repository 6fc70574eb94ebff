"""A damaged closing is never believed: the figures are the right ones, or the command names the file.

ALM_FUZZ is the number of random trials.
"""

import os
import random
import resource
import shutil

import numpy as np
import pytest

import alm
from alm.store.folder import RunFolder
from alm.studies.closing.stages import close_in_process
from alm.studies.monitoring.study import Monitoring
from alm.studies.movement.study import Movement
from alm.studies.study import conduct
from alm.valuation.figures import run_controls
from flows.failures import one_line
from tests.support.cases import run_alm, sets
from tests.support.random_cases import random_case
from tests.support.reports import sheets
from tests.support.runs import closing_of, figures, interrupted, sound

TRIALS = int(os.environ.get("ALM_FUZZ", "1"))
SMALL = {"scenarios.count": 32, "execution.scenario_block": 16, "execution.blocks_per_tile": 1}
KINDS = {
    "chunk": lambda file: "/c/" in file,
    "metadata": lambda file: file.endswith("zarr.json"),
    "mark": lambda file: file.startswith("progress/"),
    "table": lambda file: file.endswith((".csv", ".parquet")),
    "input": lambda file: file.startswith("inputs/"),
    "top": lambda file: file in ("results.json", "ifrs.json", "checksums.sha256"),
}


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """Every product, in two funds."""
    random_case(folder := tmp_path_factory.mktemp("case"), 0, SMALL)
    return folder


@pytest.fixture(scope="module")
def good(case):
    sound(closing_of(case, SMALL), case / "good")
    return case / "good"


@pytest.fixture
def run(good, tmp_path):
    return shutil.copytree(good, tmp_path / "run")


def damage(path, how, draw):
    content = bytearray(path.read_bytes())
    path.unlink()
    if how == "cut short":
        path.write_bytes(content[: draw.randrange(len(content) - 1)])
    elif how == "altered":
        content[draw.randrange(len(content))] ^= 1 << draw.randrange(8)
        path.write_bytes(content)


def contents(run):
    """The hash of every file of the run, once each is seen to be true."""
    verified = run_alm("inspect", run, "--verify")
    assert verified.returncode == 0 and "other files" not in verified.stdout, verified.stdout
    return (run / "checksums.sha256").read_text()


def cells(folder):
    return {
        name: [[cell.value for cell in row] for row in rows] for name, rows in sheets(folder / "results.xlsx").items()
    }


def right_or_named(done, files, is_right):
    if done.returncode == 0:
        assert is_right()
    else:
        assert done.returncode == 3 and done.stderr.count("error:") == 1, done.stderr
        assert any(file in done.stderr for file in files), (files, done.stderr)


@pytest.mark.parametrize("seed", range(TRIALS))
def test_a_closing_damaged_at_random(case, good, run, tmp_path, seed):
    draw, every = random.Random(seed), RunFolder.at(good).files()
    kinds = draw.sample(list(KINDS), [5, 2, 1, 1][seed % 4])
    files = {draw.choice(list(filter(KINDS[kind], every))) for kind in kinds}
    for file in sorted(files):
        damage(run / file, draw.choice(["deleted", "cut short", "altered"]), draw)

    right_or_named(run_alm("inspect", run, "--verify"), files, lambda: False)
    right_or_named(run_alm("close", case, *sets(SMALL), "--out", run), files, lambda: False)
    variables = (file.removesuffix("/zarr.json").partition("/c/")[0] for file in files if ".zarr/" in file)
    questions = [[f"/{name}"] for name in variables if not name.startswith("progress/")] + [["", "--scenario", 17]]
    for inside, *options in questions:
        done, right = (run_alm("inspect", f"{folder}{inside}", *options) for folder in (run, good))
        right_or_named(done, files, lambda: done.stdout == right.stdout)  # noqa: B023
    reported = run_alm("report", run, "--out", tmp_path / "report")
    right_or_named(reported, files, lambda: cells(tmp_path / "report") == cells(good))

    interrupted(stopped := shutil.copytree(run, tmp_path / "stopped"))
    for folder, force in ((stopped, False), (run, True)):
        assert sound(closing_of(case, SMALL), folder, force) == figures(good)
        assert contents(folder) == contents(good)


def test_only_what_was_lost_is_made_again_and_it_is_named(case, good, run, capsys):
    """A shock's values, which would lower the SCR, and a block that only one fund has lost."""
    fund = min(run.glob("cashflows.zarr/fund.*/tax")).parent.name
    lost = [f"cashflows.zarr/{fund}/tax/c/1/0", "cashflows.zarr/shock.interest_down/best_estimate/c/0"]
    RunFolder.at(run).remove_files(lost)
    spared = [run / "cashflows.zarr/tax/c/0/0", run / "cashflows.zarr/shock.interest_down/best_estimate/c/1"]
    written = [file.stat().st_mtime_ns for file in spared]
    assert sound(closing_of(case, SMALL), run, force=True) == figures(good)
    assert f"{lost[0]} (missing), {lost[1]} (missing)" in capsys.readouterr().err
    assert contents(run) == contents(good) and written == [file.stat().st_mtime_ns for file in spared]


def test_a_replacement_that_fills_the_disk_leaves_the_finished_run(case, good, run):
    study, limits = (
        closing_of(case, SMALL | {"scenarios.count": 64, "execution.scenario_block": 64}),
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, limits[1]))
    try:
        with pytest.raises(OSError, match="File too large") as failure:
            conduct(study, run, force=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(run) == contents(good) and cells(run) == cells(good)
    assert "replacement" in run_alm("inspect", run).stdout
    assert one_line(failure.value) == (
        f"in the stage 'scenarios': {run}/.next/scenarios.zarr/zero_price/c/0/0/0: File too large. Make room on that "
        f"disk, or lift the limit. Give the command again to resume. The traceback is in {run}/alm-failure.log"
    )
    assert "Traceback" in (run / "alm-failure.log").read_text()


def test_an_edited_manifest_or_figure_is_not_built_on(run):
    for name, old, new in (
        ("manifest.json", '"count": 32', '"count": 33'),
        ("results.json", '"value": ', '"value": 1'),
    ):
        text = (run / name).read_text()
        (run / name).write_text(text.replace(old, new, 1))
        for use in (alm.open_run, lambda path: Movement(*[RunFolder.at(path)] * 2)):
            with pytest.raises(alm.InputError, match=f"{name}: it has changed"):
                use(run)
        (run / name).write_text(text)


def test_a_later_case_does_not_take_changed_accounts_or_scenarios_from_a_run(case, run):
    supplied = SMALL | {"scenarios.supplied.zarr": str(run / "scenarios.zarr")}
    damage(run / "scenarios.zarr/equity/c/1/0", "altered", random.Random(0))
    with pytest.raises(alm.InputError, match=r"scenarios\.zarr: it has changed since its run wrote it"):
        alm.load_case(case, supplied)
    (run / "ifrs.json").write_text((run / "ifrs.json").read_text().replace("1", "2", 1))
    with pytest.raises(alm.InputError, match=r"ifrs\.json: it has changed since its run wrote it"):
        alm.load_case(case, SMALL | {"ifrs.previous": str(run)})


def test_a_closing_is_not_replaced_by_a_study_of_it_under_another_spelling(good, run, tmp_path):
    (market := tmp_path / "market.csv").write_text("date,equity\n2026-01-31,1\n")
    (tmp_path / "link").symlink_to(run)
    for study in (Movement(RunFolder.at(good), RunFolder.at(run)), Monitoring(RunFolder.at(run), market)):
        for out in (run / "policies/..", tmp_path / "link"):
            with pytest.raises(alm.InputError, match=r"it is (one of the closings|the closing itself)"):
                conduct(study, out, force=True)


def test_a_value_that_has_become_nan_fails_a_control_whatever_its_flag_says(case):
    projected = close_in_process(alm.load_case(case, SMALL | {"outputs.parts": []})).central.projected
    assert run_controls([projected])[0].passed
    projected.paths["shareholder_value"][3] = np.nan
    finite = run_controls([projected])[0]
    assert (finite.name, finite.passed, finite.detail[:7]) == ("finite", False, "1 of 33")
