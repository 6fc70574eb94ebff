"""What a validator asks of a set besides martingale tests: option prices, correlations and percentiles."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from alm.arrays import Floats
from alm.controls import Control
from alm.scenarios.g2 import G2
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.hull_white import HullWhite
from alm.scenarios.indices import BlackScholes
from alm.scenarios.martingale import FALSE_ALARMS, MIN_SCENARIOS, ROUNDING
from alm.scenarios.set import ScenarioSet
from alm.scenarios.swaptions import Swaptions
from alm.valuation.estimators import Estimator

EXPIRIES, TENORS = (1, 5, 10, 20), (1, 10, 20)
PERCENTILES = (0.5, 5, 25, 50, 75, 95, 99.5)
INDICES = ("equity", "property")


class Validation:
    """Takes every block of a set, in order. Its memory is four numbers for each year of each scenario."""

    def __init__(self, source: ScenarioGenerator) -> None:
        self._source = source
        self._expiries = [year for year in EXPIRIES if year <= source.horizon]
        self._pairs = np.array([(year, tenor) for year in self._expiries for tenor in TENORS])
        self._swaptions = Swaptions.at_the_money(source.curve, self._pairs[:, 0].astype(float), self._pairs[:, 1])
        self._parts: dict[str, list[Floats]] = {}

    def add(self, paths: ScenarioSet) -> None:
        years, flows = self._pairs[:, 0], self._swaptions.flows
        legs = (paths.zero_price[:, years, : flows.shape[1]] * flows).sum(axis=2)
        found = {name: getattr(paths, name) for name in (*INDICES, "inflation")}
        found["one_year_rate"] = 1 / paths.zero_price[:, :, 0] - 1
        found["swaptions"] = paths.deflator[:, years] * np.maximum(1 - legs, 0)
        for name in INDICES:
            deflated = (paths.deflator * found[name])[:, self._expiries]
            found[f"{name}_puts"] = np.maximum(1 - deflated, 0)
        for name, values in found.items():
            self._parts.setdefault(name, []).append(values)

    def _whole(self, name: str) -> Floats:
        return np.concatenate(self._parts[name])

    def options(self) -> pd.DataFrame:
        """Prices from the paths, and by `formula` where the model has one. Puts are struck at the value of cash."""
        rates = self._source.rates
        exact = self._swaptions.model_prices(rates) if isinstance(rates, HullWhite | G2) else np.nan
        names = [f"payer swaption {year}y x {tenor}y" for year, tenor in self._pairs]
        tables = [self._priced("swaptions", names).assign(formula=exact)]
        for name in INDICES:
            model, exact = self._source.indices[INDICES.index(name)].model, np.nan
            if isinstance(model, BlackScholes):
                exact = 2 * ndtr(np.sqrt(np.cumsum(model.volatilities**2))[np.subtract(self._expiries, 1)] / 2) - 1
            tables.append(
                self._priced(f"{name}_puts", [f"{name} put {y}y" for y in self._expiries]).assign(formula=exact)
            )
        return pd.concat(tables).rename_axis("option")

    def _priced(self, name: str, labels: list[str]) -> pd.DataFrame:
        estimates = map(Estimator.plain(self._source.batches()), self._whole(name).T)
        rows = [(estimate.value, estimate.standard_error) for estimate in estimates]
        return pd.DataFrame(rows, index=labels, columns=["paths", "standard_error"], dtype=float)

    def control(self) -> Control:
        table = self.options().dropna(subset="formula")
        if self._source.count < MIN_SCENARIOS or table.empty:
            return Control("option_prices", None, f"needs {MIN_SCENARIOS} scenarios and a model with a formula")
        scores = (abs(table["paths"] - table["formula"]) / (table["standard_error"] + ROUNDING)).fillna(np.inf)
        limit = -stdtrit(self._source.batches().max(), FALSE_ALARMS / 2 / len(scores))
        detail = f"worst: {scores.idxmax()}, {scores.max():.1f} standard errors out (limit {limit:.1f})"
        return Control("option_prices", scores.max() <= limit, detail)

    def correlations(self) -> pd.DataFrame:
        """Between yearly changes in the one-year rate and log returns over cash, each less its mean of the year."""
        rates = np.log1p(self._whole("one_year_rate"))
        moves = {"rates": np.diff(rates)} | {n: np.diff(np.log(self._whole(n))) - rates[:, :-1] for n in INDICES}
        centred = pd.DataFrame({name: (move - move.mean(axis=0)).ravel() for name, move in moves.items()})
        return centred.round(12).corr().rename_axis("series")

    def percentiles(self) -> pd.DataFrame:
        """The points of a fan chart."""
        fans = {
            name: pd.DataFrame(np.percentile(self._whole(name), PERCENTILES, axis=0).T, columns=list(PERCENTILES))
            for name in ("one_year_rate", *INDICES, "inflation")
        }
        return pd.concat(fans, names=["series", "year"])
