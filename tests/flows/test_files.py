"""Commands that read and write other people's files."""

import io

import pandas as pd
import pytest
import yaml
from pytest import approx
from typer.testing import CliRunner

import alm
from alm.studies.closing.stages import closing_valuation
from flows.cli import application
from tests.support.cases import EURO_FUND

SHORT = {"horizon": 6, "scenarios.count": 400, "scenarios.sampling": "pseudo_random"}


def command(*arguments):
    return CliRunner().invoke(application(), list(map(str, arguments)), catch_exceptions=False).stdout


@pytest.mark.parametrize("day", ["20201231", "20221231", "20251231", "20260331", "20260630"])
def test_curve_gives_all_six_of_eiopas_columns(data, day):
    theirs, workbook = (
        pd.read_csv(data / f"eiopa/eur/eur_{day}.csv"),
        data / f"eiopa/EIOPA_RFR_{day}_Term_Structures.xlsx",
    )
    for kind, va in (("no_va", []), ("with_va", ["--va"])):
        options = {f"spot_{kind}": [], f"{kind}_up": ["--shock", "up"], f"{kind}_down": ["--shock", "down"]}
        for column, more in [*options.items(), (f"spot_{kind}", ["--qb", data / f"eiopa/EIOPA_RFR_{day}_Qb_SW.xlsx"])]:
            ours = pd.read_csv(io.StringIO(command("curve", workbook, *va, *more)))
            assert ours["rate"].to_numpy() == approx(theirs[column].to_numpy(), abs=1e-5), column


@pytest.mark.parametrize("layout", ["wide", "long", "zarr"])
def test_exported_scenarios_read_back_give_the_same_figures(tmp_path, layout):
    case = alm.load_case(EURO_FUND, SHORT)
    if layout == "zarr":
        case.scenarios.block(0, 400).to_dataset().to_zarr(tmp_path / "s.zarr", consolidated=False)
        files = {"zarr": str(tmp_path / "s.zarr")}
    else:
        command("export", EURO_FUND, "--out", tmp_path, f"--{layout}", *(f"--set={k}={v}" for k, v in SHORT.items()))
        files = {
            n: str(tmp_path / f"{n if layout == 'wide' else 'indices'}.csv")
            for n in ("equity", "property", "inflation")
        }
        files |= {
            "curves": str(tmp_path / ("curves_{year}.csv" if layout == "wide" else "curves.csv")),
            "curve_values": "prices",
            "arbitrage_free": True,
        }
    ours, theirs = (
        closing_valuation(c).estimates for c in (case, alm.load_case(EURO_FUND, SHORT | {"scenarios.supplied": files}))
    )
    for name in ("best_estimate", "scr.market.interest"):
        assert theirs[name].value == approx(ours[name].value, rel=1e-9)


def test_a_supplied_set_that_is_no_martingale_fails(tmp_path):
    paths = alm.load_case(EURO_FUND, SHORT).scenarios.block(0, 400).to_dataset()
    paths.assign(equity=100 * paths["equity"] * 1.06 ** paths["year"]).to_zarr(tmp_path / "s.zarr", consolidated=False)
    with pytest.raises(alm.ControlError, match="martingale failed: worst: equity"):
        alm.value(alm.load_case(EURO_FUND, SHORT | {"scenarios.supplied.zarr": tmp_path / "s.zarr"}))


def test_files_of_another_model_are_valued_unchanged(data, tmp_path):
    theirs = data / "field/bamouni"
    case = {
        "valuation_date": "2025-12-31",
        "curve": {"file": str(EURO_FUND / "curve.csv")},
        "assumptions": {
            "mortality": dict.fromkeys(("male", "female"), str(theirs / "th_dc_00_02.csv")),
            "lapse": {"structural": str(theirs / "table_rachat.csv")},
        },
        "liabilities": {
            "savings": {"file": str(theirs / "mp.csv"), "columns": {"sex": {"value": "M"}, "profit_share": 0.85}}
        },
        "assets": {
            ours: str(theirs / f"ptf_{name}.csv")
            for ours, name in (("bonds", "oblig"), ("equities", "action"), ("property", "immo"))
        },
    }
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
    loaded = alm.load_case(tmp_path)
    assert loaded.model_points["savings"]["reserve"].sum() == approx(pd.read_csv(theirs / "mp.csv")["pm"].sum())
    assert alm.value(loaded)["assets"] == approx(
        sum(pd.read_csv(path)["val_marche"].sum() for path in case["assets"].values())
    )
