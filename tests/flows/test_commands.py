import json

import typer

from flows.cli import application
from tests.support.cases import EURO_FUND, run_alm, spawn_alm


def test_init_writes_a_case_that_checks_and_values(tmp_path):
    assert run_alm("init", tmp_path / "fund").returncode == 0
    assert "No problem found" in run_alm("check", tmp_path / "fund/case.yaml").stdout
    valued = run_alm("value", tmp_path / "fund/case.yaml", "--json", "--set", "scenarios.count=64")
    assert json.loads(valued.stdout)["figures"]["best_estimate"]["standard_error"] > 0


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "case.yaml").write_text("mine")
    assert run_alm("init", tmp_path).returncode == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_failed_control_gives_status_3():
    """Rates so wild that no sample of this size reprices the curve."""
    failed = run_alm("value", EURO_FUND, "--set", "scenarios.rates={mean_reversion: 0, volatility: 0.05}", "--json")
    assert failed.returncode == 3
    assert False in [control["passed"] for control in json.loads(failed.stdout)["controls"].values()]
    assert "Do not rely on these figures" in failed.stderr


def test_help_has_an_example_for_each_command_and_imports_nothing_heavy():
    for name, command in typer.main.get_command(application()).commands.items():
        assert f"Example: alm {name} " in command.help
    shown = spawn_alm("close", "--help", PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in shown.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "numba", "prefect", "distributed", "scipy", "xarray"}


def test_the_shell_completes_commands():
    asked = {"_ALM_COMPLETE": "complete_bash", "COMP_WORDS": "alm mo", "COMP_CWORD": "1"}
    assert spawn_alm(**asked).stdout.split() == ["monitor", "movement"]
