"""Scenarios as tables, in the layouts that a case can read back."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

INDICES = ["deflator", "equity", "property", "inflation"]


def scenario_tables(scenarios: xr.Dataset, wide: bool) -> Iterator[tuple[str, pd.DataFrame]]:
    """File names and their tables. Curves are zero-coupon prices."""
    further = {f"index_{n}": scenarios["indices"].sel(index=n, drop=True) for n in scenarios.indexes.get("index", ())}
    scenarios, indices = scenarios.assign(further), [*INDICES, *further]
    if not wide:
        yield "indices.csv", scenarios[indices].to_dataframe().reset_index()
        yield "curves.csv", scenarios["zero_price"].to_dataframe().reset_index()
        return
    for name in indices:
        yield f"{name}.csv", pd.DataFrame(scenarios[name].to_pandas()).reset_index()
    for year in scenarios["year"].to_numpy():
        yield f"curves_{year}.csv", pd.DataFrame(scenarios["zero_price"].sel(year=year).to_pandas()).reset_index()
