"""The curves of Delegated Regulation 2026/269, against its articles written out by hand."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.curves.curve import Curve
from alm.curves.regulatory import Extrapolation, Tenor, adjusted_2027, at_own_speed, extrapolated, shocked
from alm.files.folder import CaseFolder
from alm.regulation import solvency_rules
from alm.studies.orsa.inputs import read_openings
from alm.studies.orsa.plan import position
from tests.support.cases import small_case

YEARS, FLAT, ACCOUNT = np.arange(1, 151), Curve(np.full(150, 0.03)), {"savings": [{"reserve": 1}]}
ALONE = Extrapolation(0.033)
WEIGHTED = Extrapolation(0.033, tenors=(Tenor(20, 0.4), Tenor(30, 0.5, -0.002), Tenor(50, 0.1, -0.005)))
TENORS = {20: {"weight": 0.4, "rate": 0.03}, 30: {"weight": 0.5, "rate": 0.028}, 50: {"weight": 0.1, "rate": 0.025}}


def forward(start, start_rate, end, end_rate):
    return (end * np.log1p(end_rate) - start * np.log1p(start_rate)) / (end - start)


def weighted(r15, r20, r30, r50):
    return 0.4 * forward(15, r15, 20, r20) + 0.5 * forward(20, r20, 30, r30) + 0.1 * forward(20, r20, 50, r50)


def price_at_60(r20, last_forward, ufr=0.033, alpha=0.11):
    u = np.log1p(ufr)
    return (1 + r20) ** -20 * np.exp(-40 * u - (last_forward - u) * (1 - np.exp(-40 * alpha)) / alpha)


def test_article_46_the_last_liquid_forward_is_a_weighted_mean_and_the_va_joins_its_first_term(tmp_path):
    case = small_case(tmp_path, ACCOUNT, {"solvency.rules": "2027", "solvency.liquid_tenors": TENORS})
    own = weighted(0.03, 0.03, 0.028, 0.025)
    assert case.curve.price(60) == approx(price_at_60(0.03, own))
    assert not case.has_va
    adjusted = adjusted_2027(case.curve, WEIGHTED, 0.002)
    assert adjusted.price(60) == approx(price_at_60(1.03 * 1.002 - 1, own + 0.4 * np.log(1.002)))


def test_articles_166_and_167_the_shock_keeps_the_weights():
    basic = extrapolated(FLAT, WEIGHTED)
    up = 0.03 * 1.28 + 0.0098, 0.03 * 1.25 + 0.0088, 0.028 * 1.2 + 0.0069, 0.025 * 1.21 + 0.0073
    down = 0.03 * 0.55 - 0.0057, 0.03 * 0.5 - 0.005, 0.028 * 0.47 - 0.0041, 0.025 * 0.35 - 0.0018
    for way, rates, ufr in (("up", up, 0.0345), ("down", down, 0.0315)):
        known = price_at_60(rates[1], weighted(*rates), ufr)
        assert shocked(basic, basic, way, "2027", WEIGHTED).price(60) == approx(known)


def test_without_the_weights_a_published_curve_keeps_its_own_last_liquid_forward():
    published, own = extrapolated(FLAT, WEIGHTED), weighted(0.03, 0.03, 0.028, 0.025)
    r15, r20 = 0.03 * 1.28 + 0.0098, 0.03 * 1.25 + 0.0088
    moved = own + forward(15, r15, 20, r20) - np.log(1.03)
    assert shocked(published, published, "up", "2027", ALONE).price(60) == approx(price_at_60(r20, moved, 0.0345))
    assert at_own_speed(published, Extrapolation(0.033, 0.2)).price(60) == approx(price_at_60(0.03, own, alpha=0.2))


@pytest.mark.parametrize("tail", [ALONE, WEIGHTED])
@pytest.mark.parametrize("way", ["up", "down"])
def test_article_166_with_nil_shocks_the_shocked_curve_is_the_central_one(monkeypatch, tail, way):
    for name, nil in ((way, [0] * 50), (f"{way}_shift", [0] * 50), ("ufr_shift", 0)):
        monkeypatch.setitem(solvency_rules("2027")["rates"], name, nil)
    basic = Curve(0.02 + 0.01 * np.sin(YEARS / 20))
    adjusted = Curve(basic.rates + 0.002 * np.minimum(20 / YEARS, 1))
    assert shocked(basic, adjusted, way, "2027", tail).rates == approx(adjusted.rates, abs=1e-14)


def test_article_167_the_floor_is_on_the_basic_rate():
    basic = Curve(np.full(150, -0.01))  # at one year, -1% x 0.42 - 1.16% = -1.58%
    down = shocked(basic, adjusted_2027(basic, ALONE, 0.002), "down", "2027", ALONE)
    assert down.rates[0] == approx(0.9875 * 1.002 - 1)


def test_a_plan_keeps_the_tail_of_a_published_curve(tmp_path):
    """A flat curve is its own forward curve."""
    case = small_case(tmp_path, ACCOUNT, {"valuation_date": "2027-12-31"})
    later = position(read_openings(case, CaseFolder(tmp_path))["base"], "central", 1).case
    assert later.curve.rates == approx(0.03)


@pytest.mark.parametrize(
    ("tenors", "message"),
    [({30: {"weight": 1, "rate": 0.03}}, "the maturity of 20 years"), ({20: TENORS[20]}, "add up to 0.4")],
)
def test_wrong_liquid_tenors_are_refused(tmp_path, tenors, message):
    with pytest.raises(alm.InputError, match=message):
        small_case(tmp_path, ACCOUNT, {"solvency.liquid_tenors": tenors})
