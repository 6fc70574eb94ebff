"""Swaptions and calls priced from the paths, against the model's formulas."""

import numpy as np
import xarray as xr

from alm.arrays import Floats, Label
from alm.controls import Control
from alm.curves.curve import Curve
from alm.scenarios.batch_means import BatchMeans, LogVariance
from alm.scenarios.black_karasinski import BlackKarasinski
from alm.scenarios.calls import RateRisk, at_the_money_deviation, at_the_money_price
from alm.scenarios.g2 import G2
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.indices import BlackScholes
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.scenarios.swaptions import Swaptions
from alm.scenarios.tables import labelled

EXPIRIES, TENORS = (1, 5, 10, 20), (1, 5, 10, 20)
MIN_SCENARIOS = 100  # half the paths pay nothing


class Repricing:
    """Payer swaptions on one euro of nominal and calls on one euro of each index, all struck at the forward."""

    def __init__(self, source: ScenarioSource, curve: Curve, horizon: int) -> None:
        self._source, self._curve = source, curve
        self._expiries = np.array([year for year in EXPIRIES if year <= horizon])
        self._tenors = np.tile(TENORS, len(self._expiries))
        self._swaptions = Swaptions.at_the_money(curve, np.repeat(self._expiries, len(TENORS)) * 1.0, self._tenors)
        self._payoffs, self._spread = BatchMeans(source.batches()), LogVariance(source.batches())

    def add(self, paths: ScenarioSet, first_scenario: int) -> None:
        years, indices = self._expiries, paths.every_index()
        self._indices, deflator = list(indices), paths.deflator[:, years]
        deflated = [deflator * index[:, years] for index in indices.values()]
        calls = [np.maximum(index - deflator / self._curve.price(years), 0) for index in deflated]
        self._payoffs.add(
            np.hstack([self._swaptions.payoffs(paths.deflator, paths.zero_price), *calls]), first_scenario
        )
        self._spread.add(np.hstack([np.repeat(deflator, len(TENORS), axis=1), *deflated]), first_scenario)

    def _formulas(self) -> Floats:
        """NaN where the model has none."""
        source = self._source
        swaptions = np.full(len(self._tenors), np.nan)
        calls = np.full((len(self._indices), len(self._expiries)), np.nan)
        if isinstance(source, ScenarioGenerator) and not isinstance(source.rates, BlackKarasinski):
            swaptions = self._swaptions.model_prices(source.rates)
            for row, index in enumerate(source.indices):
                if isinstance(source.rates, HullWhite | G2) and isinstance(index.model, BlackScholes):
                    risk = RateRisk.of(source.rates, source.curve, self._expiries[-1], source.correlations[0, row + 1])
                    variances = [risk.variance(index.model.volatilities[:year]) for year in self._expiries]
                    calls[row] = at_the_money_price(np.sqrt(np.maximum(variances, 0)))
        return np.r_[swaptions, calls.ravel()]

    def _volatilities(self, prices: Floats) -> Floats:
        swaptions, calls = np.split(prices, [len(self._tenors)])
        roots = np.tile(np.sqrt(self._expiries), len(self._indices))
        return np.r_[self._swaptions.normal_volatilities(swaptions), at_the_money_deviation(calls) / roots]

    def table(self) -> xr.Dataset:
        """On (option,)."""
        terms = [("swaption", int(year), n) for year, n in zip(self._swaptions.expiries, self._tenors, strict=True)]
        names = [f"swaption {year}y x {tenor}y" for _, year, tenor in terms]
        terms += [(name, year, 0) for name in self._indices for year in self._expiries]
        names += [f"{name} call {year}y" for name, year, _ in terms[len(names) :]]
        price, formula = self._payoffs.mean(), self._formulas()
        score = np.where(np.isnan(formula), np.nan, self._payoffs.band(self._spread.value()).used_by(price - formula))
        return labelled(
            {"option": names},
            option_expiry=([year for _, year, _ in terms], Label("Expiry", "year")),
            option_tenor=([tenor for *_, tenor in terms], Label("Length of the swap; 0 for a call", "year")),
            option_price=(price, Label("Price from the paths", "1")),
            option_standard_error=(self._payoffs.standard_error(), Label("Standard error of that price", "1")),
            option_formula=(formula, Label("Price by the model's formula, where it has one", "1")),
            option_volatility=(
                self._volatilities(price),
                Label("Implied volatility from the paths: normal for swaptions, Black for calls", "1"),
            ),
            option_formula_volatility=(self._volatilities(formula), Label("Implied volatility by formula", "1")),
            option_score=(score, Label("Share of the band taken: it fails above 1", "1")),
        )

    def control(self) -> Control:
        if self._source.count < MIN_SCENARIOS:
            return Control("option_prices", None, f"not tested on fewer than {MIN_SCENARIOS} scenarios")
        table = self.table().to_dataframe().dropna(subset="option_formula")
        if table.empty:
            return Control("option_prices", None, "these scenarios have no formula to compare with")
        worst = table.loc[table["option_score"].idxmax()]
        detail = (
            f"worst of {len(table)}: {worst.name}, {worst['option_price']:.4%} from the paths and "
            f"{worst['option_formula']:.4%} by formula, a gap of {worst['option_score']:.0%} of the limit"
        )
        return Control("option_prices", bool(table["option_score"].max() <= 1), detail)
