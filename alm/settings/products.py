"""Assumptions that belong to one product."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from alm.settings.base import Charge, Number, Rate, Section, Share, Whole, Years, within
from alm.settings.fund import Allocation
from alm.settings.solvency import Rating


class Premiums(Section):
    """Which future premiums count. A cover whose premiums no longer count becomes paid-up."""

    scheduled: bool = True
    """Whether the premiums of the column `premium` count."""
    free: bool = True
    """Whether the premiums of the column `free_premium_rate` count."""
    end_age: Annotated[Whole, within(0, 130, unit="years")] | None = None
    """No premium is paid from this age on."""
    boundary: Annotated[Whole, within(0, 150, unit="years")] | None = None
    """The contract boundary: no premium counts after this many years."""


class Annuitisation(Section):
    """The tariff of savings that become a single-life annuity at their term, on the reserving table."""

    technical_rate: Rate = 0.0
    """The technical rate of the annuity that is bought."""
    loading: Charge = 0.0
    """Taken from the capital converted."""


class AnnuityOptions(Section):
    frequency: Literal[1, 2, 4, 12] = 1
    """Payments a year, in arrears."""
    reversion: Share = 0.0
    """The share that goes on to a surviving spouse."""
    guaranteed_years: Annotated[Whole, within(0, 50, unit="years")] = 0
    """Years paid in full, whoever is alive. They may not exceed the life expectancy at retirement less five."""
    steps: dict[Years, Annotated[Number, within(0.001, unit="no unit")]] = {}
    """Two or three levels, each by its first year: `{1: 200, 11: 100, 21: 80}`. Only their ratios count."""
    increase: Annotated[Number, within(0, 0.1, is_rate=True)] = 0.0
    """A fixed yearly rise."""

    @model_validator(mode="after")
    def _steps_are_whole(self) -> Self:
        if self.steps and (len(self.steps) not in (2, 3) or 1 not in self.steps):
            raise ValueError("steps: give two or three levels, the first from year 1, as in {1: 200, 11: 100}.")
        return self


class RetirementOption(Section):
    share: Share
    """The share of the capital, after any lump sum, that buys this form."""
    reversion: Annotated[Number, within(0, 2, is_rate=True)] = 0.0
    """The share of the annuity that goes on to a surviving spouse."""


class Retirement(Section):
    """How the capital of deferred annuities is split at retirement."""

    options: tuple[RetirementOption, ...] = (RetirementOption(share=1),)
    """The forms of annuity that are chosen, as a list."""
    lump_sum: Share = 0.0
    """The share taken as a capital. The options share the rest."""
    spouse_age_gap: Annotated[Whole, within(-30, 30, unit="years")] = 0
    """A husband's age less his wife's."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        total = sum(option.share for option in self.options)
        if abs(total - 1) > 1e-9:
            raise ValueError(f"the shares of the options add up to {total:.9g}, not 1.")
        return self


class FundMix(Allocation):
    """What units are invested in, rebalanced each year. Bonds are zero-coupon, and bought anew each year."""

    bond_maturity: Years = 7
    """The maturity of the bonds."""


class UnitMix(FundMix):
    """With what the standard formula needs to look through it. A closing warns of each key that it has to assume."""

    bond_ratings: dict[Rating, Share] | None = None
    """The shares of its bonds by rating, and `government` for the exempt ones. By default all are exempt."""
    type2_equities: Share | None = None
    """The share of its equities that is of type 2. By default none."""
    foreign: Share | None = None
    """The share of its whole value that is exposed to other currencies than the euro. By default none."""
    look_through: str | None = None
    """In place of all those keys: the id of a portfolio in `assets.look_through`, from whose lines they are taken."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if self.look_through is None:
            self.check_total()
        elif any(
            getattr(self, key) != field.default for key, field in UnitMix.model_fields.items() if key != "look_through"
        ):
            raise ValueError("look_through takes the place of the other keys. Leave them out.")
        return self

    @model_validator(mode="after")
    def _rates_all_its_bonds(self) -> Self:
        if self.bond_ratings is not None and abs((total := sum(self.bond_ratings.values())) - 1) > 1e-6:
            raise ValueError(f"the shares of bond_ratings add up to {total:.6g}, not 1. Exempt bonds are `government`.")
        return self

    @property
    def rated_bonds(self) -> dict[str, float]:
        """Those of `bond_ratings` that take the corporate table."""
        return {rating: share for rating, share in (self.bond_ratings or {}).items() if rating.lower() != "government"}


class UnitLinked(Section):
    mix: UnitMix = UnitMix(equities=1)
    """For rows that name no mix."""
    mixes: dict[str, UnitMix] = {}
    """By the name that rows give in their `mix` column."""
