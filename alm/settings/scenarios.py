"""The `scenarios` section: economic models and random numbers."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from alm.arrays import Floats
from alm.errors import suggestion
from alm.settings.base import Charge, Correlation, Number, Rate, Section, Share, Whole, Years, within


class HullWhiteSettings(Section):
    model: Literal["hull_white"] = "hull_white"
    mean_reversion: Annotated[Number, within(0, 2, unit="per year")] = 0.05
    """The speed at which the short rate returns to its mean."""
    volatility: Annotated[Number, within(0, 0.05, is_rate=True)] = 0.0
    """Of the short rate, in rate units: 0.008 is 80 bp a year."""


class G2Settings(Section):
    model: Literal["g2"]
    mean_reversion: Annotated[Number, within(0, 5, unit="per year")]
    """Of the first factor."""
    volatility: Annotated[Number, within(0, 0.1, is_rate=True)]
    """Of the first factor, in rate units."""
    second_mean_reversion: Annotated[Number, within(0, 5, unit="per year")]
    """Of the second factor."""
    second_volatility: Annotated[Number, within(0, 0.1, is_rate=True)]
    """Of the second factor, in rate units."""
    correlation: Correlation
    """Between the two factors."""


class VasicekSettings(Section):
    model: Literal["vasicek"]
    mean_reversion: Annotated[Number, within(0.001, 2, unit="per year")]
    """The speed at which the short rate returns to its mean."""
    mean: Rate
    """Long-term mean of the short rate."""
    volatility: Annotated[Number, within(0, 0.15, is_rate=True)]
    """Of the short rate, in rate units."""
    initial: Rate
    """Today's short rate."""


class CirSettings(Section):
    model: Literal["cir", "cir_plus_plus"]
    mean_reversion: Annotated[Number, within(0.001, 2, unit="per year")]
    """The speed at which the factor returns to its mean."""
    mean: Annotated[Number, within(0.0001, 0.3, is_rate=True)]
    """Long-term mean of the factor."""
    volatility: Annotated[Number, within(0.001, 0.5, unit="decimal")]
    """Multiplies the square root of the factor."""
    initial: Annotated[Number, within(0, 0.3, is_rate=True)]
    """Today's value of the factor."""


class BlackKarasinskiSettings(Section):
    model: Literal["black_karasinski"]
    mean_reversion: Annotated[Number, within(0.01, 2, unit="per year")]
    """The speed at which the log rate returns to its moving target."""
    volatility: Annotated[Number, within(0.001, 0.5, unit="decimal")]
    """Of the log of the displaced one-year rate."""
    second_mean_reversion: Annotated[Number, within(0.01, 2, unit="per year")]
    """Of the target."""
    second_volatility: Annotated[Number, within(0.001, 0.5, unit="decimal")]
    """Of the target."""
    displacement: Charge = 0.0
    """Rates stay above minus this."""


class IndexSettings(Section):
    volatility: Share = 0.0
    """Of the yearly log return over cash."""
    dividend_yield: Charge = 0.0
    """Dividends or rents, as a share of the year-end value before they are paid."""
    risk_premium: Rate = 0.0
    """Log of the expected yearly growth over cash. Only with `measure: real_world`."""
    drift: Rate | None = None
    """Log of the expected yearly growth whatever cash earns, in place of `risk_premium`."""

    @model_validator(mode="after")
    def _has_one_trend(self) -> Self:
        if self.risk_premium and self.drift is not None:
            raise ValueError("give risk_premium or drift, not both.")
        return self


class BlackScholesSettings(IndexSettings):
    model: Literal["black_scholes"] = "black_scholes"
    implied_volatilities: dict[Years, Share] = {}
    """Of calls at the forward, by maturity in years, in place of `volatility`. They include the risk of rates."""

    @model_validator(mode="after")
    def _variance_grows(self) -> Self:
        if self.implied_volatilities and self.volatility:
            raise ValueError("give volatility or implied_volatilities, not both.")
        if (np.diff([t * v**2 for t, v in sorted(self.implied_volatilities.items())]) < 0).any():
            raise ValueError("implied_volatilities: volatility^2 x maturity must not fall with maturity.")
        return self


class CevSettings(IndexSettings):
    model: Literal["cev"]
    elasticity: Annotated[Number, within(0, 1, unit="no unit")]
    """1 is Black-Scholes. Below 1, volatility rises as the index falls."""
    steps_per_year: Annotated[Whole, within(1, 12, unit="per year")] = 1
    """How often the volatility is set again. 12 gives monthly steps."""


class MertonSettings(IndexSettings):
    model: Literal["merton"]
    jump_intensity: Annotated[Number, within(0, 20, unit="per year")]
    """Expected number of jumps a year."""
    jump_mean: Annotated[Number, within(-1, 1, unit="decimal")]
    """Mean of a jump in the log of the index."""
    jump_volatility: Share
    """Standard deviation of a jump in the log of the index."""


class AdditiveSettings(IndexSettings):
    model: Literal["additive"]
    volatility: Share = 0.0
    """With `additive`: of the yearly change in the index, as a share of today's value."""


def _default_model(name: str) -> BeforeValidator:
    return BeforeValidator(lambda given: {"model": name} | given if isinstance(given, dict) else given)


RateModelSettings = Annotated[
    HullWhiteSettings | G2Settings | VasicekSettings | CirSettings | BlackKarasinskiSettings,
    Field(discriminator="model"),
    _default_model("hull_white"),
]
IndexModelSettings = Annotated[
    BlackScholesSettings | CevSettings | MertonSettings | AdditiveSettings,
    Field(discriminator="model"),
    _default_model("black_scholes"),
]


class ConstantInflationSettings(Section):
    model: Literal["constant"] = "constant"
    rate: Rate = 0.02
    """The yearly rise in prices."""


class WilkieSettings(Section):
    model: Literal["wilkie"]
    mean: Rate
    """Long-term mean of the yearly log change in prices."""
    persistence: Annotated[Number, within(-0.999, 0.999, unit="no unit")]
    """The share of last year's gap to the mean that remains."""
    volatility: Charge
    """The standard deviation of the yearly shock."""
    initial: Rate | None = None
    """Last year's log change. The mean when left out."""


class GarchSettings(WilkieSettings):
    model: Literal["wilkie_garch"]  # type: ignore[assignment]
    arch: Annotated[Number, within(0, 1, unit="no unit")]
    """Weight of last year's squared shock in this year's variance. `volatility` is the long-term level."""
    garch: Annotated[Number, within(0, 1, unit="no unit")]
    """Weight of last year's variance in this year's."""

    @model_validator(mode="after")
    def _is_stationary(self) -> Self:
        if self.arch + self.garch >= 1:
            raise ValueError("arch + garch must be below 1, or the variance has no long-term level.")
        return self


class KaufmannSettings(Section):
    model: Literal["kaufmann"]
    intercept: Rate
    """The yearly log change in prices when the one-year rate is zero."""
    slope: Annotated[Number, within(-2, 2, unit="no unit")]
    """Its sensitivity to the one-year rate."""
    volatility: Charge
    """Of what the rate leaves unexplained."""


InflationSettings = ConstantInflationSettings | WilkieSettings | GarchSettings | KaufmannSettings


DRIVERS = ("rates", "equity", "property")


class Correlations(Section):
    rates_equity: Correlation = 0.0
    """The correlation of rates with equities."""
    rates_property: Correlation = 0.0
    """The correlation of rates with property."""
    equity_property: Correlation = 0.0
    """The correlation of equities with property."""
    indices: dict[str, dict[str, Correlation]] = {}
    """For a further index, its correlations with `rates`, `equity`, `property` or others: `{world: {equity: 0.8}}`."""

    def matrix(self, indices: Sequence[str] = ()) -> Floats:
        """Rates, equity, property, then `indices`. A pair that is not given is uncorrelated."""
        names, (a, b, c) = [*DRIVERS, *indices], (self.rates_equity, self.rates_property, self.equity_property)
        matrix = np.eye(len(names))
        matrix[:3, :3] = [[1, a, b], [a, 1, c], [b, c, 1]]
        for name, others in self.indices.items():
            if name not in indices:
                cure = suggestion(name, indices) if indices else "Give its model under scenarios.indices."
                raise ValueError(f"correlations.indices: '{name}' is not a further index. {cure}")
            for other, value in others.items():
                place = f"correlations.indices.{name}"
                if other not in names:
                    raise ValueError(f"{place}: unknown name '{other}'. {suggestion(other, names)}")
                if self.indices.get(other, {}).get(name, value) != value or (other == name and value != 1):
                    raise ValueError(f"{place}: its correlation with {other} has two values. Keep one.")
                i, j = names.index(name), names.index(other)
                matrix[i, j] = matrix[j, i] = value
        return matrix

    @model_validator(mode="after")
    def _main_drivers_are_possible(self) -> Self:
        _check_positive_definite(self.model_copy(update={"indices": {}}).matrix(), "the matrix")
        return self


def _check_positive_definite(matrix: Floats, name: str) -> None:
    if (smallest := np.linalg.eigvalsh(matrix)[0]) <= 1e-12:
        raise ValueError(f"{name} is not positive definite (smallest eigenvalue {smallest:.3g}).")


def _already_read(given: object) -> object:
    if given:
        raise ValueError("give it in the case file, or with --set.")
    return given


def _prime(number: int) -> int:
    if not all(number % factor for factor in range(2, number)):
        raise ValueError(f"{number} is not a prime.")
    return number


class ScenarioSettings(Section):
    include: Annotated[str | tuple[str, ...], AfterValidator(_already_read)] = ()
    """Files that hold more keys of this section, such as those that `alm calibrate` writes. A key may not have two
    different values."""
    count: Annotated[Whole, within(1, 10_000_000, unit="count")] = 1024
    """The number of scenarios, up to ten million."""
    seed: Annotated[Whole, within(0, 2**63 - 1, unit="no unit")] = 0
    """The seed of the random numbers."""
    sampling: Literal["sobol", "antithetic", "pseudo_random", "torus", "mixed_torus"] = "sobol"
    """How the random numbers are drawn. `sobol` takes 16 scrambled sequences, ordered by principal components. The
    torus takes the fractional parts of `n sqrt(p)` through Moro's inversion: `torus` in order, with a prime for each
    coordinate and 16 random shifts, and `mixed_torus` on one prime at random ranks."""
    torus_prime: Annotated[Whole, within(2, 10_000, unit="no unit"), AfterValidator(_prime)] = 5
    """The prime of `mixed_torus`, or the first of those that `torus` takes."""
    measure: Literal["risk_neutral", "real_world"] = "risk_neutral"
    """A real-world set can be generated and studied, but values nothing."""
    control_variates: bool = True
    """Reduce the noise of present values by regression on the investment surprises."""
    indexed_bonds: bool = False
    """Also price inflation-linked bonds. A case that holds some turns it on."""
    maturities: Years | None = None
    """Keep zero-coupon prices at least this far. By default 30 years, or as far as the assets need."""
    rates: RateModelSettings = HullWhiteSettings()
    """The model of interest rates."""
    equity: IndexModelSettings = BlackScholesSettings()
    """The model of the equity index."""
    property: IndexModelSettings = BlackScholesSettings()
    """The model of the property index."""
    indices: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], IndexModelSettings] = {}
    """Further total return indices, by name, each with the keys of `equity`. No asset of a fund follows them, and
    adding one changes the random numbers of the others."""
    inflation: Annotated[InflationSettings, Field(discriminator="model")] = ConstantInflationSettings()
    """The model of prices. The inflation-linked bonds of a fund need `constant` or `wilkie`."""
    correlations: Correlations = Correlations()
    """The correlations between the random drivers."""

    def every_index(self) -> dict[str, IndexModelSettings]:
        """Equity, property, then the further indices in alphabetical order."""
        return {"equity": self.equity, "property": self.property} | dict(sorted(self.indices.items()))

    @model_validator(mode="after")
    def _indices_fit_together(self) -> Self:
        for name, index in self.indices.items():
            if name in (*DRIVERS, "inflation", "deflator", "swaption"):
                raise ValueError(f"indices.{name}: this name is taken. Choose another.")
            if index.dividend_yield:
                raise ValueError(f"indices.{name}: a further index is a total return. Remove its dividend_yield.")
        _check_positive_definite(self.correlations.matrix(sorted(self.indices)), "correlations.indices: the matrix")
        return self

    @model_validator(mode="after")
    def _prime_is_used(self) -> Self:
        if self.torus_prime != ScenarioSettings.model_fields["torus_prime"].default and "torus" not in self.sampling:
            raise ValueError(f"torus_prime: {self.sampling} takes no prime. Remove it, or change sampling.")
        return self

    @model_validator(mode="after")
    def _suits_the_measure(self) -> Self:
        for name, index in self.every_index().items():
            if self.measure == "risk_neutral" and (index.risk_premium or index.drift is not None):
                raise ValueError(
                    f"{name}: a risk-neutral set has no risk_premium or drift. Remove it, or write measure: real_world."
                )
        return self
