import numpy as np
import pytest
from pytest import approx

from alm.curves.curve import Curve
from alm.scenarios.cir import Cir
from alm.scenarios.g2 import G2
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.swaptions import Swaptions

quantlib = pytest.importorskip("tests.support.quantlib")
CURVE = Curve(np.linspace(-0.004, 0.03, 60))
EXPIRIES, TENORS = np.repeat([0.5, 1, 5, 10], 3), np.tile([1, 5, 20], 4)


@pytest.mark.parametrize(
    "model", [HullWhite(0.05, 0.01), G2(0.5, 0.012, 0.04, 0.009, -0.7), Cir(0.1, 0.04, 0.05, 0.03)]
)
def test_prices_match_quantlib(model):
    surface = quantlib.Surface(CURVE, EXPIRIES, TENORS, np.full(12, 0.01))
    ours = Swaptions.at_the_money(CURVE, EXPIRIES, TENORS).model_prices(model)
    assert ours == approx(surface.prices(model), rel=1e-5)
