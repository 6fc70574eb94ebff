import numpy as np
import pytest
from pytest import approx

import alm
from alm.errors import InputError
from alm.valuation.control_variates import control_variates
from tests.support.cases import EURO_FUND, project


def best_estimate(**changes):
    case = alm.load_case(EURO_FUND, {f"scenarios.{key}": value for key, value in changes.items()})
    return alm.value(case).figures["best_estimate"]


def stored(folder, change):
    paths = alm.load_case(EURO_FUND).scenarios.block(0, 1024).to_dataset()
    change(paths).to_zarr(folder / "s.zarr", consolidated=False)
    return {"zarr": str(folder / "s.zarr")}


@pytest.mark.parametrize("horizon", [1, 12, 50])
def test_every_control_has_mean_zero(horizon):
    case = alm.load_case(EURO_FUND, {"horizon": horizon, "scenarios.sampling": "pseudo_random"})
    paths = case.scenarios.block(0, 2000)
    controls = control_variates(project(case, paths), paths)
    assert (np.abs(controls.mean(axis=0)) <= 4 * controls.std(axis=0) / np.sqrt(2000) + 1e-3).all()


def test_the_default_is_five_times_as_precise_as_plain_monte_carlo_and_agrees_with_it():
    ours, plain = best_estimate(), best_estimate(sampling="pseudo_random", control_variates=False)
    assert ours.standard_error < plain.standard_error / 5
    assert ours.value == approx(plain.value, abs=4 * plain.standard_error)


def test_interpolated_bond_prices_are_not_used_as_controls(tmp_path):
    """The 30-year bond is extrapolated here, and its deflated gains do not have mean zero."""
    files = stored(tmp_path, lambda paths: paths.sel(maturity=[1, 2, 3, 5, 10, 20]))
    flat = {"scenarios.supplied": files, "scenarios.control_variates": False}
    plain = alm.value(alm.load_case(EURO_FUND, flat)).figures["best_estimate"]
    assert best_estimate(supplied=files).value == approx(plain.value, abs=plain.standard_error)
    with pytest.raises(InputError, match="interpolated prices"):
        best_estimate(supplied=files | {"arbitrage_free": True})


def test_a_store_labelled_real_world_values_nothing(tmp_path):
    files = stored(tmp_path, lambda paths: paths.assign(equity=paths["equity"].assign_attrs(measure="real_world")))
    with pytest.raises(InputError, match="real-world"):
        best_estimate(supplied=files)
