"""One outer path: the fund's first year on it, then its value on paths that start from there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from alm.arrays import Floats, Ints
from alm.case.case import Case
from alm.fund.accounts import HOLDINGS
from alm.fund.projection import Projection, consolidated
from alm.fund.units import tile_flows
from alm.liabilities.products import Piece
from alm.rolling.paths import YearEnd, after_a_year, path_through, source_after
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.sampling import Sampler, principal_components, sampler_of
from alm.valuation.estimators import Estimate, Estimator, affordable
from alm.valuation.present_values import joined, present_values

BATCHES = 8
PATHS_AT_ONCE = 128  # their accounts then stay in the processor's cache
_BITS = 30


class YearOn(NamedTuple):
    value: Estimate  # of the shareholders' later flows
    dividend: float
    identity_error: float  # of the worst inner path, in euros


@dataclass(frozen=True)
class ShiftedSobol:
    """One set of Sobol points, under a random digital shift for each batch.

    Shifts are independent and each leaves the points uniform, as scrambles do, at a fraction of their cost.
    """

    seed: int
    count: int

    def normals(self, scenarios: Ints, years: int, drivers: int) -> Floats:
        shifts = np.random.default_rng(self.seed).integers(2**_BITS, size=(BATCHES, years * drivers), dtype=np.int32)
        points = _sobol_points(-(-self.count // BATCHES), years * drivers)[scenarios // BATCHES]
        components = ndtri(((points ^ shifts[self.batches(scenarios)]) + 0.5) / 2**_BITS)
        return principal_components(years) @ components.reshape(-1, years, drivers)

    def batches(self, scenarios: Ints) -> Ints:
        return scenarios % BATCHES


@lru_cache(maxsize=4)
def _sobol_points(count: int, dimensions: int) -> np.ndarray:
    from scipy.stats import qmc  # slow to import

    points = qmc.Sobol(dimensions, bits=_BITS, rng=0).random_base2((count - 1).bit_length())[:count]
    return (points * 2**_BITS).astype(np.int32)


def inner_source(case: Case, end: YearEnd, count: int, stream: Sequence[int]) -> ScenarioGenerator:
    """To the same horizon date. `stream` tells its random numbers from those of any other valuation."""
    source, given = source_after(case.scenarios, end), case.settings.scenarios
    assert isinstance(source, ScenarioGenerator)
    seed = int(np.random.SeedSequence([given.seed, *stream]).generate_state(1, np.uint64)[0] >> np.uint64(1))
    sampler: Sampler = ShiftedSobol(seed, count) if given.sampling == "sobol" else sampler_of(given, seed)
    indices = tuple(index.over(slice(1, None)) for index in source.indices)
    return replace(source, count=count, horizon=source.horizon - 1, sampler=sampler, indices=indices)


def value_a_year_on(
    case: Case, projection: Projection, pieces: Sequence[Piece], end: YearEnd, source: ScenarioGenerator
) -> YearOn:
    today, path = case.scenarios.certainty_equivalent(), path_through(case.scenarios, end)
    units = tile_flows(case, pieces, [path])
    year, restarted, blocks = projection.accounts(path, units)[0, 1], projection.after(1, path, units), []
    assets = sum(year[name] for name in (*HOLDINGS, "unit_linked_reserve"))
    size = source.count if case.units else PATHS_AT_ONCE
    for start in range(0, source.count, size):
        later = source.block(start, min(start + size, source.count))
        paths = after_a_year(today, end, later)
        paths.deflator[...] /= today.zero_price[0, 0, 0]  # surprises are then in euros of that date
        accounts = consolidated(restarted.by_fund(paths, tile_flows(case, pieces, [paths])))
        blocks.append(present_values(accounts[:, 1:], later, assets))
    values = joined(blocks)
    # The last control, that of the derivatives, has a known mean only from the valuation date.
    controls = values["controls"][:, : -1 if case.settings.scenarios.control_variates else 0]
    value = _cross_fitted(values["shareholder_value"], controls, source.batches(), case.opening_assets)
    return YearOn(value, float(year["shareholder_flow"]), float(np.abs(values["identity_gap"]).max()))


def _cross_fitted(values: Floats, controls: Floats, batches: Ints, scale: float) -> Estimate:
    """Each half of the batches takes its regression on the controls from the other half.

    A regression on the same paths has a bias of order 1 / paths, which many outer paths would not average away.
    """
    adjusted, controls = values.copy(), affordable(controls[:, controls.std(axis=0) > 1e-9 * scale])
    if controls.size and np.isfinite(controls).all():
        for half in (batches % 2 == 0, batches % 2 == 1):
            known = controls[~half] - controls[~half].mean(axis=0)
            adjusted[half] -= controls[half] @ np.linalg.lstsq(known, values[~half], rcond=1e-9)[0]
    return Estimator.plain(batches)(adjusted)
