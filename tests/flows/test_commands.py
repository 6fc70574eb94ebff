import json
import sys

import pytest
import typer

from flows.cli import application
from tests.support.cases import EURO_FUND, run_alm, spawn, spawn_alm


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


FIRST_IMPORT = """
import os, runpy, sys
for name in ("DO_NOT_TRACK", "PREFECT_SERVER_ANALYTICS_ENABLED"):
    del os.environ[name]

def tell(event, arguments):
    if event == "import" and arguments[0] == "prefect":
        print(os.getenv("DO_NOT_TRACK"), os.getenv("PREFECT_SERVER_ANALYTICS_ENABLED"), flush=True)
        os._exit(0)

sys.addaudithook(tell)
runpy.run_module("flows.deployments", run_name="__main__")
"""


def test_analytics_are_off_before_the_deployments_import_prefect():
    assert spawn(sys.executable, "-c", FIRST_IMPORT).stdout.split() == ["1", "false"]


def test_code_is_compiled_where_no_cache_can_be_written(tmp_path):
    """A file stands where each of Numba's folders would be, which stops even root."""
    (tmp_path / "__pycache__").touch()
    (tmp_path / "sum.py").write_text("from alm.compiled import entry\n@entry\ndef f(x): return x + 1\nprint(f(1))")
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "__pycache__/below"))
    done = spawn(sys.executable, "sum.py", cwd=tmp_path, **nowhere)
    assert done.stdout == "2\n" and "Set NUMBA_CACHE_DIR" in done.stderr


def test_an_unforeseen_failure_is_one_line_unless_its_traceback_is_asked_for(tmp_path, monkeypatch):
    (store := tmp_path / "mine.zarr").mkdir()
    (store / "zarr.json").write_text("{")
    failed = run_alm("inspect", store)
    assert (failed.returncode, failed.stderr.count("\n")) == (1, 1) and "ALM_TRACEBACK=1" in failed.stderr
    monkeypatch.setenv("ALM_TRACEBACK", "1")
    with pytest.raises(json.JSONDecodeError):
        run_alm("inspect", store)


def test_a_console_with_a_code_page_gets_what_it_can_show(tmp_path):
    done = spawn_alm("init", tmp_path / "基金", PYTHONIOENCODING="cp1252")
    assert done.returncode == 0 and "??" in done.stdout, done.stderr


def test_the_shell_completes_commands():
    asked = {"_ALM_COMPLETE": "complete_bash", "COMP_WORDS": "alm mo", "COMP_CWORD": "1"}
    assert spawn_alm(**asked).stdout.split() == ["monitor", "movement"]
