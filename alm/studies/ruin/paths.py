"""What a ruin study keeps of each scenario, and its labelled form."""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label, axis, labels

BOND_SHARES = np.arange(41) / 40
"""The allocations that every study compares."""
BY_SHARE = "projected_need_by_share"


class _Labelled:
    """Arrays on (scenario,) or on (scenario, year from 0); `BY_SHARE` is on (scenario, bond_share)."""

    def to_dataset(self, first_scenario: int) -> xr.Dataset:
        variables = {}
        for name, label in labels(type(self)).items():
            array, dims = getattr(self, name), ("scenario", "bond_share" if name == BY_SHARE else "year")
            variables[name] = dims[: array.ndim], array, label.attrs
        dataset = xr.Dataset(variables)
        if BY_SHARE in dataset:
            dataset.coords["bond_share"] = "bond_share", BOND_SHARES, Label("Share of the assets in bonds", "1").attrs
        return dataset.assign_coords(
            scenario=axis("scenario", first_scenario, first_scenario + dataset.sizes["scenario"]),
            year=axis("year", 0, dataset.sizes["year"]),
        )

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        return cls(**{name: dataset[name].to_numpy() for name in labels(cls)})


@dataclass(frozen=True)
class Markets(_Labelled):
    deflator: Annotated[Floats, Label("Deflator: what one euro of the year is worth today, in the numeraire", "1")]
    cash: Annotated[Floats, Label("Total return index of one-year bonds", "1")]
    inflation: Annotated[Floats, Label("Price index", "1")]
    basket: Annotated[Floats, Label("Total return index of the basket", "1")]
    bonds: Annotated[Floats, Label("Total return index of the bonds", "1")]
    bond_flows: Annotated[Floats, Label("Coupons and redemptions of one euro put in the bonds", "1")]


@dataclass(frozen=True)
class Paths(_Labelled):
    payments: Annotated[Floats, Label("Annuities and capitals paid")]
    expenses: Annotated[Floats, Label("Expenses, but for those on assets")]
    discounted_outgo: Annotated[Floats, Label("Payments and expenses, deflated")]
    assets: Annotated[Floats, Label("Market value of the assets after the year's payments; 0 once ruined")]
    pv_assets: Annotated[Floats, Label("Present value of the assets, own funds included")]
    pv_liabilities: Annotated[Floats, Label("Present value of payments and expenses")]
    margin: Annotated[Floats, Label("Present value of the assets less that of the liabilities")]
    pv_bonds: Annotated[Floats, Label("Present value of one euro put in the bonds", "1")]
    pv_basket: Annotated[Floats, Label("Present value of one euro put in the basket", "1")]
    pv_given_trend: Annotated[Floats, Label("Expected present value of the liabilities, given markets and trend")]
    pv_given_markets: Annotated[Floats, Label("Expected present value of the liabilities, given the markets")]
    projected_need: Annotated[Floats, Label("Least own funds with which the projection pays everything")]
    projected_need_by_share: Annotated[Floats, Label("The projection's least own funds at each allocation")]
    ruin_year: Annotated[Floats, Label("First year in which the projection cannot pay; 0 if there is none", "year")]
    first_year_loss: Annotated[Floats, Label("Loss on the invested assets over the first year")]
    bond_surprise: Annotated[Floats, Label("Sum of the bonds' yearly returns over cash", "1")]
