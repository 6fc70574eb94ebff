"""Cases for tests, and ways to run them."""

import gc
import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from functools import cache
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import alm
from alm.fund.projection import Projection
from alm.settings.holdings import AssetSources
from alm.solvency.life_shocks import changes
from alm.studies.closing import projecting
from alm.studies.closing.stages import closing_valuation, workspace_of
from alm.studies.executor import Executor
from alm.valuation.results import Results
from alm.valuation.supplier import pool_book
from alm.valuation.variant import Variant
from flows.cli import main

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
EURO_FUND = CASES / "euro-fund"
EXAMPLE = ROOT / "configs" / "default"
NO_VOLATILITY = {f"scenarios.{name}.volatility": 0 for name in ("rates", "equity", "property")}


def expected(name):
    return json.loads((CASES / name / "expected.json").read_text())


def copy_case(source, folder):
    return Path(shutil.copytree(source, folder / "case"))


def small_case(folder, tables, settings=(), rate=0.03, death_rate=0.0):
    """A fund of cash under a flat curve, with no expense, lapse, tax or rule but those in `settings` (dotted keys).

    `tables` maps `savings`, `bonds` and so on to rows. Everyone dies at the rate `death_rate`, up to age 120.
    """
    pd.DataFrame({"maturity": range(1, 151), "rate": rate}).to_csv(folder / "curve.csv", index=False)
    pd.DataFrame({"age": range(121), "qx": death_rate}).to_csv(folder / "q.csv", index=False)
    case = {
        "valuation_date": "2025-12-31",
        "horizon": 10,
        "curve": {"file": "curve.csv"},
        "scenarios": {"count": 2},
        "assumptions": {"mortality": {"male": "q.csv", "female": "q.csv"}},
        "liabilities": {},
        "assets": {"cash": 1000},
        "fund": {"legal_minimum": False, "terminal_gain_share": 0},
    }
    for name, rows in tables.items():
        is_asset = name in AssetSources.model_fields
        filled = rows if is_asset else [{"sex": "M", "age": 50} | row for row in rows]
        pd.DataFrame(filled).to_csv(folder / f"{name}.csv", index=False)
        case["assets" if is_asset else "liabilities"][name] = f"{name}.csv"
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return alm.load_case(folder, dict(settings))


def project(case, scenarios):
    """The kernel's accounts on (scenario, year)."""
    return Projection.prepare(case, pool_book(case)).accounts(scenarios)


def central_path(case):
    """The kernel's accounts on (year,), on the certainty-equivalent path."""
    return project(case, case.scenarios.certainty_equivalent())[0]


@cache
def _prefect_server():
    """One real server for all the flows of this process, which it does not outlive."""
    command = [sys.executable, "-m", "flows.temporary_server"]
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT)
    return server, f"http://127.0.0.1:{int(server.stdout.readline())}/api"


def shared_prefect():
    return {"PREFECT_API_URL": _prefect_server()[1], "PREFECT_LOGGING_TO_API_ENABLED": "false"}


def run_alm(*arguments, cwd=ROOT):
    """The command line in this process, which spares each test seconds of imports. Workers are processes as ever."""
    out, errors, status = StringIO(), StringIO(), 0
    with ExitStack() as stack:
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        patch.setattr(sys, "argv", ["alm", *map(str, arguments)])
        patch.chdir(cwd)
        if "--out" in arguments:
            from prefect.settings import temporary_settings

            for name, value in shared_prefect().items():
                patch.setenv(name, value)
            stack.enter_context(temporary_settings(shared_prefect()))
        stack.enter_context(redirect_stdout(out))
        stack.enter_context(redirect_stderr(errors))
        stack.callback(gc.unfreeze)
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    return subprocess.CompletedProcess(arguments, status, out.getvalue(), errors.getvalue())


def spawn_alm(*arguments, **variables):
    """The command line as a user runs it: in a new process, where a flow starts its own Prefect server."""
    return spawn(sys.executable, "-m", "flows", *arguments, **variables)


def spawn(*command, cwd=ROOT, **variables):
    command, environment = list(map(str, command)), os.environ | {"PYTHONPATH": str(ROOT)} | variables
    return subprocess.run(command, capture_output=True, text=True, timeout=600, check=False, cwd=cwd, env=environment)


def sets(values):
    """The `--set` arguments for values by dotted key."""
    return [text for key, value in values.items() for text in ("--set", f"{key}={json.dumps(value)}")]


def figures_of(*arguments):
    """Of a command that must succeed."""
    done = run_alm(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["figures"]


def close(case):
    """A closing in this process, whose controls must pass."""
    results = Results.of(*closing_valuation(case))
    assert results.passed, [control for control in results.controls if control.passed is False]
    return results


def shocked_best_estimate(case, shock, marks=1):
    """Under a life shock that falls on every policy, or on the rows of each block that have a 1 in `marks`."""
    central, blocks = workspace_of(case)
    book = projecting.Book(blocks, [np.broadcast_to(marks, len(block.read())) for block in blocks])
    space = central.of_variant(Variant(shock, central.case, {1: changes(case)[shock]}))
    pool = projecting.pool(Executor(), space, book)
    [run] = projecting.project(Executor(), "", book, [(space, pool, central.martingale())])
    return run.estimator()(run.paths["best_estimate"]).value
