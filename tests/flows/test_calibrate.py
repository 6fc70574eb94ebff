import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import alm
from alm.errors import InputError
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.swaptions import Swaptions
from flows.cli import application
from tests.support.cases import EURO_FUND, copy_case


def calibrate(*arguments):
    return CliRunner().invoke(application(), ["calibrate", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def quotes(tmp_path):
    expiries, tenors = np.repeat([1.0, 5, 10], 3), np.tile([1, 5, 20], 3)
    grid = Swaptions.at_the_money(alm.load_case(EURO_FUND).curve, expiries, tenors)
    rows = np.c_[expiries, tenors, grid.normal_volatilities(grid.model_prices(HullWhite(0.08, 0.007)))]
    np.savetxt(tmp_path / "q.csv", rows, "%.10g", ",", header="expiry,tenor,volatility", comments="")
    return tmp_path / "q.csv"


def test_a_case_includes_the_block_that_is_written(tmp_path, quotes):
    case = copy_case(EURO_FUND, tmp_path) / "case.yaml"
    done = calibrate(case, "--swaptions", quotes, "--out", case.with_name("rates.yaml"))
    assert done.stdout == case.with_name("rates.yaml").read_text() and "market_bp" in done.stdout
    with pytest.raises(InputError, match="--force"):
        calibrate(case, "--swaptions", quotes, "--out", case.with_name("rates.yaml"))

    case.write_text(case.read_text().replace("scenarios:\n", "scenarios:\n  include: rates.yaml\n"))
    with pytest.raises(InputError, match=r"scenarios\.rates\.mean_reversion is given twice"):
        alm.load_case(case)
    case.write_text(case.read_text().replace("    mean_reversion: 0.05\n    volatility: 0.008\n", ""))
    rates = alm.load_case(case).scenarios.rates
    assert (rates.mean_reversion, rates.volatility) == approx((0.08, 0.007), rel=1e-4)
    assert alm.load_case(case, ["scenarios.rates.volatility=0.01"]).scenarios.rates.volatility == 0.01


def test_a_block_included_by_set_replaces_the_model_and_keeps_the_dividends(tmp_path):
    (tmp_path / "calls.csv").write_text("expiry,volatility\n1Y,20%\n5Y,22%\n")
    calibrate(EURO_FUND, "--calls", tmp_path / "calls.csv", "--out", tmp_path / "equity.yaml")
    given = alm.load_case(EURO_FUND, [f"scenarios.include={tmp_path / 'equity.yaml'}"]).settings.scenarios
    assert (given.equity.implied_volatilities, given.equity.dividend_yield) == ({1: 0.2, 5: 0.22}, 0.025)
    assert given.property.volatility == 0.1


def test_json_holds_the_block_and_every_quote(quotes):
    found = json.loads(calibrate(EURO_FUND, "--swaptions", quotes, "--fix", "mean_reversion=8%", "--json").stdout)
    assert found["scenarios"]["rates"] == approx({"model": "hull_white", "mean_reversion": 0.08, "volatility": 0.007})
    assert [len(rows) for rows in found["tables"].values()] == [9]


def test_a_fit_that_fails_writes_no_block_and_gives_status_3(tmp_path):
    rising = pd.DataFrame({"year": range(1990, 2020), "rate": 0.01 * 1.05 ** np.arange(30)})
    rising.to_csv(tmp_path / "r.csv", index=False)
    done = calibrate("--history", f"rates={tmp_path / 'r.csv'}", "--out", tmp_path / "rates.yaml")
    assert done.exit_code == 3 and "the fit failed" in done.stderr
    assert all(line.startswith("#") for line in done.stdout.splitlines()) and not (tmp_path / "rates.yaml").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give one thing"),
        (["--curve", 30], "give a CASE"),
        ([EURO_FUND, "--curve", 30, "--window", 5], "--window: of no use with --curve"),
        ([EURO_FUND, "--curve", 30, "--model", "g2"], "one of vasicek, cir"),
        ([EURO_FUND, "--curve", 30, "--fix", "volatilty=0.01"], "Did you mean 'volatility'"),
        ([EURO_FUND, "--curve", 30, "--fix", "volatility=8"], "between 0 and 0.15"),
        (["--history", "prices.csv"], "write NAME=FILE"),
    ],
)
def test_options_that_do_not_go_together_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        calibrate(*arguments)
