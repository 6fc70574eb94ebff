import numpy as np
import pandas as pd
import pytest
from pytest import approx

import alm
from alm.curves.curve import Curve
from alm.curves.smith_wilson import fit_swaps
from alm.files.folder import CaseFolder
from alm.loading.curves import read_curve
from alm.settings.sources import CurveSource
from tests.support.cases import EXAMPLE, run_alm, small_case

WORKBOOKS = ["20201231", "20221231", "20251231", "20260331", "20260630"]
TENORS, RATES = np.array([1, 2, 5, 10, 20]), np.array([-0.004, -0.002, 0.003, 0.008, 0.012])


def test_forwards_are_constant_across_gaps_and_past_the_end():
    curve = Curve.interpolated(np.array([1.0, 3.0]), np.array([0.01, 0.03]))
    forward = (1.03**3 / 1.01) ** 0.5
    assert curve.price([0, 1, 2, 3, 5]) == approx([1, 1 / 1.01, 1 / 1.01 / forward, 1.03**-3, 1.03**-3 / forward**2])


def test_smith_wilson_reprices_its_swaps():
    prices = fit_swaps(TENORS, RATES, 0.042, 60).price(np.arange(1.0, 21))
    assert ((1 - prices) / np.cumsum(prices))[TENORS - 1] == approx(RATES, abs=1e-12)


def test_alpha_is_the_smallest_that_reaches_the_ufr():
    def gap(fitted):
        before, after = fitted.price(np.array([59.999, 60.001]))
        return abs(np.log(before / after) / 0.002 - np.log(1.042))

    found = fit_swaps(TENORS, RATES, 0.042, 60)
    assert gap(found) <= 1e-4 < gap(fit_swaps(TENORS, RATES, 0.042, 60, found.alpha - 2e-6))


@pytest.mark.parametrize(("va", "column", "tolerance"), [(False, "spot_no_va", 0.6e-5), (True, "spot_with_va", 1e-5)])
def test_smith_wilson_gives_eiopas_curve(data, tmp_path, va, column, tolerance):
    swaps = pd.read_csv(data / "eiopa/eur/input_swaps_20251231.csv")
    swaps.set_axis(["tenor", "rate"], axis=1).to_csv(tmp_path / "swaps.csv", index=False)
    source = CurveSource(swaps={"file": "swaps.csv", "volatility_adjustment": 0.0014}, va=va)
    curve = read_curve(CaseFolder(tmp_path), source)
    assert curve.rates == approx(pd.read_csv(data / "eiopa/eur/eur_20251231.csv")[column].to_numpy(), abs=tolerance)


@pytest.mark.parametrize("day", WORKBOOKS)
@pytest.mark.parametrize(("va", "column"), [(False, "spot_no_va"), (True, "spot_with_va")])
def test_the_example_is_valued_on_each_eiopa_workbook(data, day, va, column):
    workbook = data / f"eiopa/EIOPA_RFR_{day}_Term_Structures.xlsx"
    case = alm.load_case(EXAMPLE, {"curve.file": workbook, "curve.va": va, "scenarios.count": 128})
    assert case.curve.rates == approx(pd.read_csv(data / f"eiopa/eur/eur_{day}.csv")[column].to_numpy(), abs=1e-12)
    assert any("valuation_date" in warning for warning in case.warnings) == (day != "20251231")
    assert alm.value(case)["identity_error"] < 1e-12


def test_a_curve_is_read_and_printed_in_either_compounding_with_its_forwards(tmp_path):
    (tmp_path / "curve.csv").write_text("maturity,rate\n1,0.01\n2,0.02\n3,0.025\n")

    def printed(*options):
        lines = run_alm("curve", tmp_path / "curve.csv", "--forwards", *options).stdout.splitlines()
        assert lines[0] == "maturity,rate,forward"
        return np.array([line.split(",")[1:] for line in lines[1:]], float).T

    assert printed()[1] == pytest.approx([0.01, 1.02**2 / 1.01 - 1, 1.025**3 / 1.02**2 - 1])
    assert printed("--given", "continuous")[0] == pytest.approx(np.expm1([0.01, 0.02, 0.025]))
    assert printed("--given", "continuous", "--compounding", "continuous")[1] == pytest.approx([0.01, 0.03, 0.035])
    case = small_case(tmp_path, {"savings": [{"reserve": 1}]}, {"curve.compounding": "continuous"})
    assert case.curve.price(10) == pytest.approx(np.exp(-0.3))
