"""Moro's approximation of the inverse normal distribution (1995)."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from alm.arrays import Floats

NUMERATOR = (2.50662823884, -18.61500062529, 41.39119773534, -25.44106049637)
DENOMINATOR = (1.0, -8.47351093090, 23.08336743743, -21.06224101826, 3.13082909833)
TAIL = (
    0.3374754822726147,
    0.9761690190917186,
    0.1607979714918209,
    0.0276438810333863,
    0.0038405729373609,
    0.0003951896511919,
    0.0000321767881768,
    0.0000002888167364,
    0.0000003960315187,
)


def moro(uniforms: Floats) -> Floats:
    x = uniforms - 0.5
    centre = x * polyval(x**2, NUMERATOR) / polyval(x**2, DENOMINATOR)
    tail = np.sign(x) * polyval(np.log(-np.log(np.minimum(uniforms, 1 - uniforms))), TAIL)
    return np.where(abs(x) < 0.42, centre, tail)
