"""The scenarios that a case asks for: generated, or read from the user's files."""

from math import inf
from typing import get_args

import numpy as np
import xarray as xr

from alm.arrays import Floats
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.loading.index_levels import levels
from alm.loading.scenario_tables import read_array
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.indices import compounded
from alm.scenarios.models import feller_warnings
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.scenarios.supplied import CURVE_TOLERANCE, SuppliedScenarios, curve_gap
from alm.settings.sources import TableFile, TableSource
from alm.settings.supplied_scenarios import Index, ScenarioFiles, Scenarios
from alm.valuation.control_variates import LONG_BOND

INDICES = get_args(Index)
_LARGEST_RATE = 9.0  # or price, or yearly factor. It tells 2,125 from two thousand


def scenario_source(
    folder: CaseFolder, settings: Scenarios, curve: Curve, horizon: int, maturities: int
) -> ScenarioSource:
    given = settings.supplied
    if given is None:
        for warning in feller_warnings(settings.rates.model_dump()):
            folder.warn(f"scenarios.{warning}")
        return ScenarioGenerator.from_settings(settings, curve, horizon, maturities)
    if settings.measure == "real_world":
        raise InputError("scenarios.measure: supplied scenarios must be risk-neutral. Write risk_neutral.")
    if settings.indices:
        raise InputError("scenarios.indices: further indices are generated, and cannot join a supplied set.")
    maturities = max(maturities, settings.maturities or 0)
    count = settings.count if "count" in settings.model_fields_set else None
    central = _read_set(folder, given, count, horizon, maturities)
    shocked = [_read_set(folder, files, len(central), horizon, maturities) for files in (given.up, given.down) if files]
    if (gap := curve_gap(central, curve)) > CURVE_TOLERANCE:
        raise InputError(
            f"scenarios.supplied: their opening rates are up to {gap:.2%} from the case's curve. "
            "Check the date, the VA and `curve_values`."
        )
    return SuppliedScenarios(central, curve, curve, 2 if given.antithetic else 1, tuple(shocked))


def _read_set(
    folder: CaseFolder, files: ScenarioFiles, count: int | None, horizon: int, maturities: int
) -> ScenarioSet:
    arrays = _from_zarr(folder, files.zarr) if files.zarr else _from_tables(folder, files, horizon)
    if any(array.attrs.get("measure") == "real_world" for array in arrays.values()):
        raise InputError(f"{files.zarr}: a best estimate cannot be taken on real-world scenarios. Give another set.")
    held = {str(array.name): array.sizes["scenario"] for array in arrays.values()}
    fewest, most = min(held.values()), max(held.values())
    if fewest < (count or most):
        sizes = ", ".join(f"{size} in {name}" for name, size in held.items())
        raise InputError(f"scenarios.supplied: there are {sizes}. Set scenarios.count to {fewest} at most.")
    if most > (count or most):
        folder.warn(
            f"scenarios.supplied: only the first {count:,} of {most:,} scenarios are used, as scenarios.count says."
        )
    values = {}
    for key, array in arrays.items():
        array = array.isel(scenario=slice(count))
        if key != "curves" and 0 not in array["year"]:
            raise InputError(f"{array.name}: no year 0, which gives the base of the index.")
        array = array.reindex(year=range(horizon + 1))
        bad = ~np.isfinite(array) | (
            (array <= 0) & (key != "curves" or files.zarr is not None or files.curve_values == "prices")
        )
        if bad.any():
            place = ", ".join(
                f"{dim} {array[dim].item(i):g}"
                for dim, i in zip(array.dims, np.argwhere(np.asarray(bad))[0], strict=True)
            )
            raise InputError(f"{array.name}, {place}: no value, or none above 0. The horizon is {horizon} years.")
        values[key] = array.to_numpy()
    kind, given = "prices" if files.zarr else files.curve_values, arrays["curves"]
    zero_price = _prices(
        str(given.name), values.pop("curves"), given["maturity"].to_numpy().astype(float), kind, maturities
    )
    indices = {
        "deflator": compounded(zero_price[:, :-1, 0]),
        "inflation": np.tile(1.02 ** np.arange(horizon + 1), (len(zero_price), 1)),
    }
    indices |= {key: index / index[:, :1] for key, index in values.items()}
    deflator, equity, estate, prices = (indices[name] for name in ("deflator", "equity", "property", "inflation"))
    return ScenarioSet(deflator, equity, estate, prices, zero_price, arbitrage_free=_is_exact(files, given))


def _is_exact(files: ScenarioFiles, curves: xr.DataArray) -> bool:
    """Interpolated prices are no martingales: as control variates they can move a best estimate by several percent."""
    whole = set(range(1, LONG_BOND + 1)) <= set(curves["maturity"].to_numpy())
    if files.arbitrage_free and not whole:
        raise InputError(
            f"scenarios.supplied.arbitrage_free: {curves.name} lacks some maturities from 1 to {LONG_BOND} years, and "
            "interpolated prices are not free of arbitrage. Remove this key."
        )
    return whole and bool(curves.attrs.get("arbitrage_free") if files.arbitrage_free is None else files.arbitrage_free)


def _prices(name: str, values: Floats, known: Floats, kind: str, maturities: int) -> Floats:
    """At each whole maturity, with constant forwards between the known ones and past the last."""
    logs = (
        -known * values
        if kind == "continuous_rates"
        else np.log(values)
        if kind == "prices"
        else -known * np.log1p(np.maximum(values, -0.99))
    )
    if np.abs(logs[:, 0] / known).max() > 0.25:
        raise InputError(f"{name}: these do not look like {kind.replace('_', ' ')} in decimals. Check `curve_values`.")
    known, logs, wanted = np.r_[0, known], np.pad(logs, ((0, 0), (0, 0), (1, 0))), np.arange(1, maturities + 1)
    right = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    share = (wanted - known[right - 1]) / (known[right] - known[right - 1])
    return np.exp(logs[..., right - 1] * (1 - share) + logs[..., right] * share)


def _from_zarr(folder: CaseFolder, name: str) -> dict[str, xr.DataArray]:
    path = folder.locate_folder(name)
    try:
        stored = xr.open_zarr(path, chunks=None, consolidated=False).transpose("scenario", "year", ...)
        keys = {"curves": "zero_price", "equity": "equity", "property": "property"} | {
            k: k for k in INDICES if k in stored
        }
        return {key: stored[variable].load().rename(f"{name}/{variable}") for key, variable in keys.items()}
    except (KeyError, ValueError, OSError) as error:
        raise InputError(
            f"{name}: not a store of zero_price, equity and property on scenario and year: {error}"
        ) from None


def _from_tables(folder: CaseFolder, files: ScenarioFiles, horizon: int) -> dict[str, xr.DataArray]:
    arrays = {}
    for key in (key for key in INDICES if getattr(files, key)):
        kind = files.index_values.get(key)
        most = _LARGEST_RATE if kind in ("rates", "factors") else inf
        arrays[key] = levels(read_array(folder, getattr(files, key), key, ["year"], most), key, kind, horizon)
    assert files.curves is not None
    if "{year}" not in str(files.curves):
        return arrays | {"curves": read_array(folder, files.curves, "zero_price", ["year", "maturity"], _LARGEST_RATE)}
    years = [
        read_array(folder, _of_year(files.curves, t), "zero_price", ["maturity"], _LARGEST_RATE)
        for t in range(horizon + 1)
    ]
    if years[0].sizes["scenario"] == 1:  # today's curve, given once
        years[0] = years[0].isel(scenario=0, drop=True).expand_dims(scenario=years[1]["scenario"])
    curves = xr.concat(years, "year", join="outer").assign_coords(year=range(horizon + 1)).rename(str(files.curves))
    return arrays | {"curves": curves.transpose("scenario", "year", "maturity")}


def _of_year(source: TableSource, year: int) -> TableFile:
    given = source if isinstance(source, TableFile) else TableFile(file=source)
    names = {"file": given.file, "sheet": given.sheet}
    return given.model_copy(update={key: name and name.replace("{year}", str(year)) for key, name in names.items()})
