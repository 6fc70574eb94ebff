import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import alm
from alm.studies.grid.axes import Axes
from tests.support.cases import CASES, ROOT
from tests.support.runs import figures, grid_of, sound

CASE = CASES / "annuities"
QUICK = {"scenarios.count": 64, "scenarios.rates.volatility": 0.005}


def test_every_point_is_the_valuation_with_the_same_settings(tmp_path):
    axes = {"curve_shift": [-0.0001, 0], "assumptions.annuitant_mortality.male": ["male.csv", "TGH05"]}
    sound(grid_of(CASE, QUICK, axes, ["scr"]), tmp_path)
    cube, base = xr.open_zarr(tmp_path / "grid.zarr"), alm.value(alm.load_case(CASE, QUICK))
    for row in pd.read_csv(tmp_path / "grid.csv").to_dict("records"):
        shift, table = row["curve_shift"], row["assumptions.annuitant_mortality.male"]
        point = alm.value(
            alm.load_case(CASE, QUICK | {"stress.curve_shift": shift, "assumptions.annuitant_mortality.male": table})
        )
        stored = (
            cube["best_estimate"].sel({"curve_shift": shift, "assumptions.annuitant_mortality.male": table}).to_numpy()
        )
        assert (row["best_estimate"], stored) == approx((point["best_estimate"],) * 2, rel=1e-12)
        assert row["best_estimate_difference"] == approx(point["best_estimate"] - base["best_estimate"], abs=1e-6)
        assert row["best_estimate_difference_standard_error"] < 0.7 * row["best_estimate_standard_error"]
        assert row["scr"] > 0

    bonds, curve = pd.read_csv(CASE / "bonds.csv"), pd.read_csv(CASE / "curve.csv", index_col="maturity")["rate"]
    sensitivity = 0
    for line in bonds.itertuples():
        rates = curve[: line.maturity]
        values = (line.coupon + (rates.index == line.maturity)) * (1 + rates) ** -rates.index.to_numpy(float)
        sensitivity += line.market_value * (values * rates.index / (1 + rates)).sum() / values.sum()
    assert figures(tmp_path)["asset_duration"]["value"] == approx(sensitivity / base["assets"], rel=1e-5)


def test_the_four_sensitivities_of_the_2007_fund_all_raise_its_leak_free_value(tmp_path):
    sound(grid_of(ROOT / "configs/savings-2007", {"scenarios.count": 512}), tmp_path)
    values = xr.open_zarr(tmp_path / "grid.zarr")["best_estimate"].to_numpy().reshape(4, 2)
    assert (values[:, 1] > values[:, 0]).all()


def test_one_at_a_time_leaves_the_other_keys_alone():
    axes = Axes({"horizon": [10, 20], "age_shift": [1]}, one_at_a_time=True)
    assert list(map(axes.overrides, range(len(axes)))) == [{"horizon": 10}, {"horizon": 20}, {"stress.age_shift": 1}]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["fund.tax_rate=0.2,25"], "25 would be 2500%"),
        (["curve.file=curve.csv,no.csv"], "no such file"),
        (["horizon=5,5"], "each once"),
        ([], "--vary"),
        ({"horizon": 5}, "list of values"),
    ],
)
def test_a_bad_point_is_refused_before_any_runs(vary, words):
    with pytest.raises(alm.InputError, match=words):
        grid_of(CASE, (), vary)
