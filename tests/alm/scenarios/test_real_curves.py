"""Every risk-neutral model on EIOPA's curves of a negative year end and a positive one."""

import pytest

import alm
from alm.errors import InputError
from alm.studies.closing.stages import closing_valuation
from tests.support.cases import EURO_FUND
from tests.support.scenario_models import KARASINSKI, MODELS, SQUARE_ROOT

DAYS = ["2020-12-31", "2025-12-31"]


def case_on(data, day, scenarios):
    workbook = data / f"eiopa/EIOPA_RFR_{day.replace('-', '')}_Term_Structures.xlsx"
    changes = {f"scenarios.{key}": value for key, value in ({"count": 256} | scenarios).items()}
    return alm.load_case(EURO_FUND, {"valuation_date": day, "curve.file": workbook} | changes)


@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize("model", MODELS)
def test_each_model_passes_its_martingale_tests_and_drives_a_closing(data, day, model):
    estimates, controls = closing_valuation(case_on(data, day, MODELS[model]))
    passed = {control.name: control.passed for control in controls}
    assert passed["martingale"] and False not in passed.values()
    assert estimates["scr"].value > 0


@pytest.mark.parametrize(
    ("day", "rates", "why"),
    [
        (DAYS[0], SQUARE_ROOT | {"model": "cir"}, "cir has no negative rates"),
        (DAYS[1], SQUARE_ROOT | {"model": "cir"}, r"misses yours by \d+ bp.*Use cir_plus_plus"),
        (DAYS[0], SQUARE_ROOT | {"model": "vasicek", "volatility": 0.01}, r"misses yours by \d+ bp.*Use hull_white"),
        (DAYS[0], KARASINSKI, "Give a displacement above"),
    ],
)
def test_a_model_that_cannot_fit_the_curve_says_why(data, day, rates, why):
    with pytest.raises(InputError, match=why):
        case_on(data, day, {"rates": rates})
