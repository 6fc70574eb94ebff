"""Own rules in each study that projects a fund, and in the runs that keep them."""

import json
import shutil

import pandas as pd
import pytest
from pytest import approx

import alm
from alm.loading.case_file import CaseFile
from alm.loading.load import case_file
from alm.rules import program
from alm.rules.module import RuleModule
from alm.store.folder import RunFolder
from alm.studies.closing.study import Closing
from alm.studies.grid.study import Grid
from alm.studies.kinds import kind_of
from alm.studies.monitoring.study import Monitoring
from alm.studies.movement.study import Movement
from alm.studies.nested.study import Nested
from alm.studies.orsa.study import Orsa
from alm.studies.study import conduct
from tests.support.cases import EURO_FUND, run_alm
from tests.support.rules import BUILT_IN, OTHERWISE, RESTATED, written

SMALL = {"horizon": 8, "scenarios.count": 32, "outputs.parts": ["solvency", "policies"]}


def both(tmp_path, given):
    """The case with the built-in rules, and with others under a file that restates them."""
    own = CaseFile.at(EURO_FUND, SMALL | OTHERWISE | given, written(tmp_path, RESTATED))
    return CaseFile.at(EURO_FUND, SMALL | BUILT_IN | given), own


def assert_same(built_in, own):
    assert own.results.passed and own.figures.index.equals(built_in.figures.index)
    assert own.figures["value"].to_numpy() == approx(
        built_in.figures["value"].to_numpy(), rel=1e-8, abs=1e-6, nan_ok=True
    )


@pytest.fixture(scope="module")
def closings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("closings")
    for name, file in zip(("built-in", "own"), both(folder, {}), strict=True):
        conduct(Closing(file), folder / name)
    return folder


@pytest.mark.parametrize(
    ("study", "given"),
    [
        (Orsa, {"orsa": {"years": 3, "stresses": []}}),
        (Nested, {"nested": {"outer": 200, "inner": 16}, "scenarios.sampling": "antithetic", "horizon": 5}),
    ],
)
def test_restated_rules_give_the_same_study(tmp_path, study, given):
    built_in, own = (conduct(study(file), tmp_path / str(n)) for n, file in enumerate(both(tmp_path, given)))
    assert_same(built_in, own)


def test_a_grid_varies_a_number_without_compiling_for_each_point(tmp_path):
    built_in, own = both(tmp_path, {})
    spreads, compiled = [-0.01, -0.002, 0, 0.004], len(program._COMPILED)
    theirs = conduct(Grid(kind_of(built_in), built_in, {"fund.target_rate.spread": spreads}), tmp_path / "built-in")
    ours = conduct(Grid(kind_of(own), own, {"rules.SPREAD": spreads}), tmp_path / "own")
    assert ours.table("grid")["pvfp"].to_numpy() == approx(theirs.table("grid")["pvfp"].to_numpy(), rel=1e-9)
    assert ours.table("grid")["pvfp"].nunique() == 4 and len(program._COMPILED) <= compiled + 4


def test_opening_inspecting_and_reporting_run_no_rule_and_show_the_file(closings, tmp_path, monkeypatch):
    run, source = shutil.copytree(closings / "own", tmp_path / "run"), (closings / "board.py").read_bytes()
    RuleModule.of.cache_clear()
    kept = alm.open_run(run).manifest["rules"]
    assert (run / "inputs/files" / kept["sha256"]).read_bytes() == source
    for command in (["inspect"], ["inspect", "--verify"], ["inspect", "--scenario", 1], ["report"]):
        assert run_alm(*command, run).returncode == 0
    assert "Own management rules: board.py" in (run / "report.html").read_text(encoding="utf-8")
    found = json.loads(run_alm("diff", closings / "built-in", run, "--json").stdout)
    assert found["rules"]["sha256"] == {"a": None, "b": kept["sha256"]}
    refused = run_alm("inspect", run, "--policy", "S1")
    assert refused.returncode == 2 and "Give that file with --rules" in refused.stderr
    assert RuleModule.of.cache_info().misses == 0


def test_what_projects_again_needs_the_same_file(closings, tmp_path):
    run, file, other = closings / "own", closings / "board.py", written(tmp_path, RESTATED + "# changed")
    assert run_alm("inspect", run, "--policy", "S1", "--rules", file, "--csv", tmp_path / "S1.csv").returncode == 0
    stored = alm.open_run(run).table("policies").set_index("id")["best_estimate"]["S1"]
    assert pd.read_csv(tmp_path / "S1.csv")["total"].sum() == approx(stored, rel=1e-10)

    (market := tmp_path / "market.csv").write_text("date,equity\n2026-01-31,0.8\n")
    own, built_in = RunFolder.at(run), RunFolder.at(closings / "built-in")
    for closing, rules, why in (
        (own, None, "Give that file"),
        (own, other, "and board.py has"),
        (built_in, file, "not use"),
    ):
        with pytest.raises(alm.InputError, match=why):
            Monitoring(closing, market, rules)
    assert_same(
        conduct(Monitoring(built_in, market), tmp_path / "a"), conduct(Monitoring(own, market, file), tmp_path / "b")
    )


def test_a_movement_puts_a_change_of_rules_with_the_other_management_rules(closings, tmp_path):
    later = written(tmp_path, RESTATED.replace("-0.002", "0.01"), "later.py")
    conduct(Closing(CaseFile.at(EURO_FUND, SMALL | OTHERWISE, later)), tmp_path / "new")
    old, new = RunFolder.at(closings / "own"), RunFolder.at(tmp_path / "new")
    with pytest.raises(alm.InputError, match=r"the rules of board\.py"):
        Movement(old, new, rules=later)
    run = conduct(Movement(old, new, rules=[later, closings / "board.py"]), tmp_path / "movement")
    move = alm.open_run(new.url).results["best_estimate"] - alm.open_run(old.url).results["best_estimate"]
    assert run.results.passed and move > 0
    assert run.table("movement").set_index("step")["best_estimate"]["assets"] == approx(move, rel=1e-9)


def test_other_rules_or_numbers_make_another_run_and_a_loaded_case_keeps_its_own(tmp_path):
    file, given = written(tmp_path, RESTATED), SMALL | {"rules.SPREAD": 0.01}
    key, loaded = Closing(CaseFile.at(EURO_FUND, given, file)).manifest.key, alm.load_case(EURO_FUND, given, rules=file)
    assert Closing(case_file(loaded)).manifest.key == key != Closing(CaseFile.at(EURO_FUND, SMALL, file)).manifest.key
    file.write_text(RESTATED.replace("0.3", "0.2"))
    assert Closing(CaseFile.at(EURO_FUND, given, file)).manifest.key != key
    with pytest.raises(alm.InputError, match="have changed since it was loaded"):
        case_file(loaded)
