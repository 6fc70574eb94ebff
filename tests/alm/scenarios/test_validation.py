from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import alm
from alm.errors import InputError
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.validation import Validation
from alm.store.blocks import open_dataset
from flows.scenario_set import write_scenarios
from tests.support.cases import EURO_FUND

G2 = (
    "scenarios.rates={model: g2, mean_reversion: 0.5, volatility: 0.012, second_mean_reversion: 0.04, "
    "second_volatility: 0.009, correlation: -0.7}"
)


@pytest.mark.parametrize("sets", [[], [G2]])
def test_paths_reprice_options_and_show_their_correlations(tmp_path, sets):
    results = write_scenarios(EURO_FUND, sets, str(tmp_path), force=False)
    assert [control.passed for control in results.controls] == [True, True]
    correlations = pd.read_csv(tmp_path / "validation" / "correlations.csv", index_col=0).to_numpy()
    assert correlations[[0, 0, 1], [1, 2, 2]] == approx([0.2, 0.1, 0.5], abs=0.03)
    with pytest.raises(InputError, match="--force"):
        write_scenarios(EURO_FUND, sets, str(tmp_path), force=False)


def test_a_real_world_set_is_labelled_and_earns_its_premium(tmp_path):
    sets = ["scenarios.measure=real_world", "scenarios.equity.risk_premium=0.04"]
    write_scenarios(EURO_FUND, sets, str(tmp_path), force=False)
    stored = open_dataset(str(tmp_path / "scenarios.zarr"))
    assert stored["measure"].item() == "real_world"
    assert float((stored["deflator"] * stored["equity"]).sel(year=5).mean()) == approx(np.exp(0.2), rel=0.02)


def test_a_wrong_volatility_fails_the_option_prices():
    source = alm.load_case(EURO_FUND).scenarios
    validation = Validation(source)
    validation.add(replace(source, rates=HullWhite(0.05, 0.01)).block(0, source.count))
    assert validation.control().passed is False


def test_a_drift_of_20_bp_fails_the_martingale_test():
    source = alm.load_case(EURO_FUND).scenarios
    test = MartingaleTest(source.curve, source.batches())
    drifting = replace(source.indices[0], risk_premium=0.002), source.indices[1]
    test.add(replace(source, indices=drifting).block(0, source.count), 0)
    assert test.control().passed is False
