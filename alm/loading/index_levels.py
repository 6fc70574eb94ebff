"""Supplied indices: telling yearly changes from levels, and making levels of them."""

import numpy as np
import xarray as xr

from alm.arrays import Floats
from alm.distributions import quantile
from alm.errors import InputError


def levels(array: xr.DataArray, variable: str, stated: str | None, horizon: int) -> xr.DataArray:
    """On (scenario, year). The change of year t takes the index from t - 1 to t, so that of year 0 is not used."""
    if stated in ("rates", "factors"):
        changes = array.reindex(year=range(horizon + 1))
        growth = (changes + (stated == "rates")).where(changes["year"] > 0, 1.0)
        if abs(growth - 1).median() > (0.25 if variable == "inflation" else 0.5):
            raise InputError(
                f"{array.name}: these are too large for yearly {stated} in decimals. For percent, give "
                "`columns: {value: {scale: 0.01}}`."
            )
        return growth.copy(data=np.cumprod(growth.to_numpy(), axis=1))
    known = array.sel(year=array["year"] % 1 == 0).dropna("year").to_numpy()
    if stated is None and known.shape[1] > 1 and (kind := _yearly_changes(known, variable)):
        raise InputError(
            f"{array.name}: these look like yearly {kind}, the rate or return of each year, and not like an index. "
            f"Give `index_values: {{{variable}: {kind}}}` beside this table, or `levels` if it is an index."
        )
    return array


def _yearly_changes(x: Floats, variable: str) -> str | None:
    """`rates` or `factors`, if values on (scenario, year) do not behave like an index."""
    base, is_smooth = float(np.median(x[:, 0])), variable == "inflation"
    if base <= 0 or np.mean(x <= 0) > 0.1:
        return "rates"
    if (x <= 0).any():
        return None  # a hole, which is reported by its place
    moves, unit = np.diff(np.log(x)), 10.0 ** round(np.log10(base))
    usual_move = np.median(np.abs(moves))
    if base < 0.2 or usual_move > (0.12 if is_smooth else 0.5):
        return "rates"
    if variable != "deflator" and _never_builds_up(np.log(x / unit)):
        return "factors"
    is_percent = base < 20 and base != unit  # an odd base for an index, and a usual rate
    wanders = usual_move > (0.025 if np.mean(moves <= 0) > 0.25 else 0.05)
    if is_percent and (not moves.any() or (is_smooth and wanders)):
        return "rates"
    if is_smooth and quantile(np.abs(moves).ravel(), 0.8) > 0.2:
        return "rates"
    return None


def _never_builds_up(logs: Floats) -> bool:
    """An index keeps its past moves. Yearly factors hover around 1, and each of their moves tends to undo the last."""
    years = logs.shape[1] - 1
    if years < 3 or not np.abs(logs.mean(axis=0)).max() < 0.15:
        return False
    first, later = logs[:, 1].mean(), (logs[:, -1] - logs[:, 1]).mean() / (years - 1)
    if first > 0.005 and logs[:, 1:].std() < 0.025 and later < min(first / 4, 0.003):
        return True
    moves = np.diff(logs[:, 1:] - logs[:, 1:].mean(axis=0))
    undone = -(moves[:, 1:] * moves[:, :-1]).mean() > 0.35 * (moves**2).mean() > 1e-12
    return bool(moves[:, 1:].size >= 100 and undone and logs[:, -1].var() < 2 * logs[:, 1].var())
