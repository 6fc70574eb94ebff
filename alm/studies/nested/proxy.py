"""A polynomial in the year's factors, fitted by least squares to the values of a nested run."""

from collections.abc import Mapping
from itertools import product

import numpy as np
from pydantic import BaseModel

from alm.arrays import Floats
from alm.errors import InputError, suggestion

FOLDS, HIGHEST_DEGREE, PATHS_PER_TERM = 5, 4, 5


class Factor(BaseModel):
    mean: float
    deviation: float
    lowest: float
    highest: float


class Proxy(BaseModel):
    """value = sum of coefficient x product of ((factor - mean) / deviation)^power."""

    factors: dict[str, Factor]
    powers: list[tuple[int, ...]]
    coefficients: list[float]
    error: float
    """Root mean square, on paths that were kept out of the fit and of the choice of degree."""

    def __call__(self, given: Mapping[str, Floats | float]) -> Floats:
        """A factor that is left out stands at its mean."""
        for name in given.keys() - self.factors.keys():
            raise InputError(f"{name}: not a factor of this proxy. {suggestion(name, self.factors)}")
        return _terms(_standardised(self.factors, given), self.powers) @ self.coefficients

    def outside(self, given: Mapping[str, float]) -> list[str]:
        return [name for name, x in given.items() if not self.factors[name].lowest <= x <= self.factors[name].highest]


def fitted(factors: Mapping[str, Floats], values: Floats) -> Proxy:
    """A fifth of the paths is set aside. The rest choose the degree by cross-validation, and then the coefficients."""
    kept = _independent(factors)
    x, shuffled = _standardised(kept, factors, len(values)), np.random.default_rng(0).permutation(len(values))
    test, train = np.split(shuffled, [max(len(values) // FOLDS, 1)])

    def fit(powers: list[tuple[int, ...]], on: np.ndarray, tested: np.ndarray) -> tuple[Floats, float]:
        terms = _terms(x, powers)
        coefficients = np.linalg.lstsq(terms[on], values[on])[0]
        return coefficients, float(((terms[tested] @ coefficients - values[tested]) ** 2).sum())

    every = list(product(range(HIGHEST_DEGREE + 1), repeat=len(kept)))
    bases = [[powers for powers in every if sum(powers) <= degree] for degree in range(HIGHEST_DEGREE + 1)]
    bases = [basis for basis in bases if len(basis) == 1 or PATHS_PER_TERM * len(basis) <= len(train)]
    folds = np.array_split(train, FOLDS)
    powers = min(bases, key=lambda basis: sum(fit(basis, np.setdiff1d(train, fold), fold)[1] for fold in folds))
    coefficients, squares = fit(powers, train, test)
    return Proxy(factors=kept, powers=powers, coefficients=coefficients.tolist(), error=np.sqrt(squares / len(test)))


def _independent(factors: Mapping[str, Floats]) -> dict[str, Factor]:
    """Without those that never move, or that follow from the ones before, as all rates do in a one-factor model."""
    kept, logs = {}, [np.ones(len(next(iter(factors.values()))))]
    for name, x in factors.items():
        known, own = np.column_stack(logs), np.log1p(np.maximum(x, -0.999999))
        if np.std(own - known @ np.linalg.lstsq(known, own)[0]) > 1e-10 + 0.02 * own.std():
            kept[name] = Factor(mean=x.mean(), deviation=x.std(), lowest=x.min(), highest=x.max())
            logs.append(own)
    return kept


def _standardised(factors: Mapping[str, Factor], given: Mapping[str, Floats | float], rows: int = 1) -> Floats:
    """On (path, factor)."""
    columns = [(np.asarray(given.get(name, f.mean)) - f.mean) / f.deviation for name, f in factors.items()]
    return np.column_stack(np.broadcast_arrays(np.zeros(rows), *columns))[:, 1:]


def _terms(x: Floats, powers: list[tuple[int, ...]]) -> Floats:
    return np.column_stack([(x ** np.array(each)).prod(axis=1) for each in powers])
