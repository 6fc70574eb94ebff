"""Cases for tests, and ways to run them."""

import json
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

import alm
from alm.fund.projection import Projection
from alm.valuation.supplier import pool_book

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
        is_asset = name in ("bonds", "equities", "property")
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
def _prefect_api():
    """One real server for all the flows of this process, which it does not outlive."""
    command = [sys.executable, "-m", "flows.temporary_server"]
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT)
    return server, f"http://127.0.0.1:{int(server.stdout.readline())}/api"


def run_alm(*arguments, own_server=False, **options):
    """The command line in a process of its own. With `own_server`, a flow starts Prefect as it does for a user."""
    command = [sys.executable, "-m", "flows", *map(str, arguments)]
    if "--out" in command and not own_server:
        shared = {"PREFECT_API_URL": _prefect_api()[1], "PREFECT_LOGGING_TO_API_ENABLED": "false"}
        options["env"] = shared | options.get("env", os.environ.copy())
    options["env"] = options.get("env", os.environ.copy()) | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(command, capture_output=True, text=True, timeout=600, check=False, **{"cwd": ROOT} | options)


def sets(values):
    """The `--set` arguments for values by dotted key."""
    return [text for key, value in values.items() for text in ("--set", f"{key}={json.dumps(value)}")]


def figures_of(*arguments):
    """Of a command that must succeed."""
    done = run_alm(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["figures"]
