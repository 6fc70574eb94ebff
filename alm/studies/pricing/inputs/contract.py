"""The sections of a pricing case that describe what is sold."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from alm.regulation import rules_of
from alm.settings.base import Charge, Number, OrNone, Section, Share, Whole, Years, within
from alm.settings.products import AnnuityOptions, FundMix

_LIMITS = rules_of("retirement")["asset_limits"]
Contribution = Annotated[Number, within(0, 0.5, is_rate=True)]
Guarantee = Annotated[Number, within(0, 0.1, is_rate=True)]


class Contributions(Section):
    band_a: Contribution = 0.0
    """The share paid in of the salary up to the ceiling."""
    band_b: Contribution = 0.0
    """Of the salary from 1 to 4 ceilings."""
    band_c: Contribution = 0.0
    """Of the salary from 4 to 8 ceilings."""
    ceiling: Annotated[Number, within(1_000, 1_000_000, unit="euros")] | None = None
    """The yearly social security ceiling (PASS). By default, that of the plan's first year."""


class Tariff(Section):
    premium_loading: Charge = 0.0
    """Taken from contributions and transfers in."""
    annuity_loading: Charge = 0.0
    """A capital K buys the annuity K / (F (1 + loading)), F being the annuity factor."""
    annuity_loading_on: Literal["payments", "capital"] = "payments"
    """Whether that loading is earned with each payment, or at once on conversion."""
    asset_fee: Charge = 0.0
    """Yearly, on euro savings."""
    unit_linked_fee: Charge | None = None
    """Yearly, on units. By default `asset_fee`."""
    annuity_fee: Charge | None = None
    """Yearly, on annuity reserves. By default `asset_fee`."""
    distribution: Share = 1.0
    """The share of the fund's return that goes to savers."""
    annuity_distribution: Share | None = None
    """The share that goes to annuitants. By default `distribution`."""
    guaranteed_rate: Guarantee = 0.0
    """The least that euro savings earn in a year, net of fees."""

    def of(self, key: str) -> float:
        """The value of a key, or of the one that it defaults to."""
        own = getattr(self, key)
        return getattr(self, FOLLOWS[key]) if own is None else own


FOLLOWS = {"unit_linked_fee": "asset_fee", "annuity_fee": "asset_fee", "annuity_distribution": "distribution"}
"""The keys of a tariff that take another's value when left out, and share its cap."""


class Caps(Section):
    premium_loading: Charge = 0.045
    """The most that may be quoted."""
    annuity_loading: Charge = 0.03
    """The most that may be quoted."""
    asset_fee: Charge = 0.01
    """The most that may be quoted, in any phase."""
    distribution: Share = 0.85
    """The least that may be quoted, in any phase."""
    equities: Share = _LIMITS["equities"]
    """The most that the euro fund may hold."""
    property: Share = _LIMITS["property"]
    """The most that the euro fund may hold."""
    loans: Share = _LIMITS["loans"]
    """The most that the euro fund may hold."""
    largest_issuer: Share = _LIMITS["largest_issuer"]
    """The most that the euro fund may hold."""

    def tariff_ranges(self) -> dict[str, tuple[float, float]]:
        """For each price, from its best for the member to its best for the insurer."""
        loadings = {key: (0.0, getattr(self, key)) for key in ("premium_loading", "annuity_loading", "asset_fee")}
        return loadings | {"distribution": (1.0, self.distribution)}


class Profile(Section):
    unit_linked: Share = 0.0
    """The share invested in units. The rest goes to the euro fund."""
    management: Literal["free", "profiled", "glide"] = "free"
    """`free` splits each payment; `profiled` restores the split each year; `glide` also moves it to the euro fund."""
    glide_years: Years = 10
    """With `glide`, units fall in a straight line over these years, to none in the last year before retirement."""


class Savings(Profile):
    profiles: dict[str, Profile] = {}  # noqa: RUF012
    """Other profiles, by the name that members give in their `profile` column."""
    mix: FundMix = FundMix(equities=1)
    """What units hold, on the stochastic bases."""
    rebate: Charge = 0.0
    """What the manager of the units pays back to the insurer each year."""
    fund_charge: Charge | None = None
    """What that manager takes from the units' return, on the stochastic bases. By default the rebate."""

    @property
    def charge(self) -> float:
        return self.rebate if self.fund_charge is None else self.fund_charge

    @model_validator(mode="after")
    def _pays_for_the_rebate(self) -> Self:
        if self.fund_charge is not None and self.fund_charge < self.rebate:
            raise ValueError("the rebate is paid out of fund_charge, and cannot be larger.")
        return self


class Annuity(AnnuityOptions):
    technical_rate: Guarantee = 0.0
    """Interest paid in advance through the annuity factor, and guaranteed net of fees. A PER allows no technical rate,
    which is not checked."""
    tme: Annotated[Number, within(-0.05, 0.2, is_rate=True)] | None = None
    """The six-month mean of government bond yields. Technical and guaranteed rates may exceed neither 60% of it,
    rounded down to a quarter point, nor 3.5%."""


class DeathLumpSum(Section):
    price: Share = 0.005
    """As a share of the contribution, and on top of it."""
    multiple: Annotated[Number, within(0, 10, unit="multiple")] = 1.5
    """Death pays at least this many times the contributions paid, plus the transfer in."""


class DeathAnnuity(Section):
    price: Share = 0.05
    """As a share of the contribution, and on top of it."""
    share: Share = 0.6
    """Of the annuity that the account and the contributions still to come would have bought."""
    years: Annotated[Whole, within(1, 40, unit="years")] = 10
    """It is paid quarterly while the beneficiary lives, for this long at most."""
    replaces_account: bool = False
    """The insurer keeps the account of the dead member. Otherwise the account is paid as well."""


class Waiver(Section):
    price: Share = 0.02
    """As a share of the contribution, and on top of it."""
    incidence: Share
    """The share of working members who fall totally disabled in a year, for longer than the waiting period."""
    recovery: Share
    """The share of the disabled who go back to work in a year."""
    waiting_days: Annotated[Whole, within(0, 365, unit="days")] = 90
    """Days of disability before the insurer pays."""
    end_age: Annotated[Whole, within(16, 100, unit="years")] = 62
    """The insurer pays no contribution from this age on."""


class Riders(Section):
    death_lump_sum: Annotated[DeathLumpSum | None, OrNone] = None
    """A capital paid if a member dies before retirement."""
    death_annuity: Annotated[DeathAnnuity | None, OrNone] = None
    """An annuity paid if a member dies before retirement."""
    waiver: Annotated[Waiver | None, OrNone] = None
    """The waiver of contributions while a member cannot work."""

    @model_validator(mode="after")
    def _has_one_death_cover(self) -> Self:
        if self.death_lump_sum and self.death_annuity:
            raise ValueError("death_lump_sum and death_annuity exclude each other. Set one to none.")
        return self

    def total_price(self) -> float:
        return sum(rider.price for _, rider in self if rider)


class Article39(Section):
    kind: Literal["top_up", "additive"]
    """`top_up` brings state pensions up to `rate`; `additive` pays `rate` beside them."""
    rate: Share
    """As a share of the final salary."""
    per_year_of_service: bool = False
    """Multiply the rate by the years of service at retirement."""
    managers_only: bool = False
    """Leave out the members whose `category` is not that of a manager."""


class Indemnity(Section):
    months: dict[Annotated[Whole, within(0, 60)], Annotated[Number, within(0, 60, unit="months")]] = {}  # noqa: RUF012
    """Months of salary, by least years of service. By default the legal scale."""
    social_charges: Share = 0.0
    """The employer's, on top of the indemnity."""


class Commitments(Section):
    """What the employer has promised beside the plan. It is valued by projected unit credit."""

    discount_rate: Annotated[Number, within(-0.02, 0.15, is_rate=True)]
    """The yield of high-quality corporate bonds (IAS 19)."""
    article_39: Annotated[Article39 | None, OrNone] = None
    """A defined-benefit pension that the employer has promised."""
    indemnity: Annotated[Indemnity | None, OrNone] = None
    """The end-of-career indemnities."""
