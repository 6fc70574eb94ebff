"""The `assumptions` section: mortality, lapses and expenses."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from alm.errors import suggestion
from alm.settings.base import Amount, Changes, Charge, Number, OrNone, Rate, Section, Share, within
from alm.settings.products import Annuitisation, Premiums, Retirement, UnitLinked
from alm.settings.rates import ReferenceRate
from alm.settings.sources import MortalitySource, TableSource, Where

Gap = Annotated[Number, within(-0.2, 0.2, is_rate=True)]

# ACPR, Orientations nationales complementaires for the 2013 preparatory exercise, section 2.4.
ACPR_CORRIDORS = {
    "acpr_upper": {"alpha": -0.04, "beta": 0.0, "gamma": 0.01, "delta": 0.04, "floor": -0.04, "ceiling": 0.4},
    "acpr_lower": {"alpha": -0.06, "beta": -0.02, "gamma": 0.01, "delta": 0.02, "floor": -0.06, "ceiling": 0.2},
    "acpr_midpoint": {"alpha": -0.05, "beta": -0.01, "gamma": 0.01, "delta": 0.03, "floor": -0.05, "ceiling": 0.3},
}


class Corridor(Section):
    """Extra lapses as a function of the served rate less the expected one."""

    alpha: Gap
    """The gap at and below which the extra lapses reach their `ceiling`."""
    beta: Gap
    """The gap below which extra lapses start."""
    gamma: Gap
    """The gap above which lapses start to fall."""
    delta: Gap
    """The gap at and above which the extra lapses reach their `floor`."""
    floor: Annotated[Number, within(-1, 0, is_rate=True)]
    """The extra rate from `delta` up."""
    ceiling: Share
    """The extra rate from `alpha` down."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if not self.alpha < self.beta <= self.gamma < self.delta:
            raise ValueError("the corridor needs alpha < beta <= gamma < delta.")
        return self


def _named_corridor(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if given not in ACPR_CORRIDORS:
        raise ValueError(f"unknown law '{given}'. {suggestion(given, [*ACPR_CORRIDORS, 'none'])}")
    return ACPR_CORRIDORS[given]


def _rate_or_table(given: Any) -> Any:
    """Keep a percentage from being taken for the name of a file."""
    if isinstance(given, str) and given.rstrip().endswith("%"):
        return float(given.rstrip(" %").replace(",", ".") + "e-2")
    return given


LapseRates = Annotated[Share | TableSource, BeforeValidator(_rate_or_table)]


class Lapse(Section):
    structural: LapseRates = 0.0
    """Of savings and units: one yearly rate, or a table of rates."""
    covers: LapseRates = 0.0
    """Of term and endowment covers: one yearly rate, or a table of rates."""
    deferred_annuities: LapseRates = 0.0
    """Their surrenders and transfers before retirement: one yearly rate, or a table of rates."""
    partial: Share = 0.0
    """The share of each account withdrawn each year by policyholders who stay."""
    dynamic: Annotated[Corridor | None, BeforeValidator(_named_corridor), OrNone] = None
    """`none`, `acpr_midpoint`, `acpr_upper`, `acpr_lower`, or a corridor of your own."""
    expected_rate: ReferenceRate | None = None
    """What policyholders compare their rate with. By default the fund's target, or else the 10-year rate."""


Commission = Annotated[Number, within(0, 2, is_rate=True)]


class Expenses(Section):
    per_policy: Amount = 0.0
    """Yearly cost of a policy in force, in the first year."""
    fixed_share: Share | None = None
    """The share of the cost per policy that a lapse shock does not take away. 0, with a warning, if left out."""
    on_reserve: Charge = 0.0
    """Yearly cost as a share of the opening reserve."""
    on_reserve_inflation: Rate = 0.0
    """Yearly growth of that share. The cost already grows with the reserve."""
    on_benefits: Charge = 0.0
    """Cost as a share of the deaths and surrenders of euro savings."""
    on_assets: Charge = 0.0
    """Investment expenses, as a share of the opening market value of the assets that back the provisions."""
    inflation: Rate = 0.0
    """Yearly growth of the cost per policy."""
    indexation: Literal["none", "prices"] = "none"
    """With `prices`, the cost per policy also follows each scenario's price index."""
    cover_costs: Annotated[tuple[Amount, ...], Field(max_length=50)] = ()
    """Added to the cost per policy of covers, by policy year from the first. The last amount holds from then on."""
    cover_commissions: Annotated[tuple[Commission, ...], Field(max_length=50)] = ()
    """Added to the `premium_commission` of covers, by policy year from the first. The last rate holds from then on."""

    @property
    def policy_years(self) -> int:
        """How many of them the costs of covers tell apart."""
        return max(len(self.cover_costs), len(self.cover_commissions))

    def in_policy_year(self, year: int) -> tuple[float, float]:
        """A cover's cost per policy, and the rate added to its commission. The year 0 is that of other products."""
        cost, rate = ((0.0, *given)[min(year, len(given))] for given in (self.cover_costs, self.cover_commissions))
        return self.per_policy + cost, rate

    def inflated(self, years: Any) -> Any:
        """What that many years make of a cost of 1, before any indexation on prices."""
        return (1 + self.inflation) ** years

    def on_reserve_after(self, years: Any) -> Any:
        return self.on_reserve * (1 + self.on_reserve_inflation) ** years

    def per_head_times(self, factor: float) -> dict[str, Any]:
        """The keys that are amounts for each policy."""
        return {"per_policy": self.per_policy * factor, "cover_costs": tuple(c * factor for c in self.cover_costs)}


class SegmentLapse(Lapse, Changes):
    @model_validator(mode="after")
    def _has_no_expected_rate(self) -> Self:
        if "expected_rate" in self.model_fields_set:
            raise ValueError("expected_rate is the same for the whole book. Give it under assumptions.lapse.")
        return self


class SegmentExpenses(Expenses, Changes):
    pass


class SegmentPremiums(Premiums, Changes):
    pass


Factor = Annotated[Number, within(0, 10, unit="multiple")]


class Segment(Changes):
    """The assumptions of some rows. A key left out is that of the general assumptions."""

    where: Where
    """A row takes the first segment whose conditions it meets. `product` is also met by the name of the row's table."""
    mortality: MortalitySource | None = None
    """The segment's table for savers and covers."""
    annuitant_mortality: MortalitySource | None = None
    """The segment's table for annuitants."""
    reserving_mortality: MortalitySource | None = None
    """The segment's table for the statutory reserves of annuities."""
    mortality_factor: Factor = 1.0
    """The segment's multiplier on death rates."""
    target_spread: Gap = 0.0
    """What the segment adds to the fund's target rate."""
    lapse: SegmentLapse = SegmentLapse()
    """Any key of the general block but `expected_rate`."""
    expenses: SegmentExpenses = SegmentExpenses()
    """Any key of the general block."""
    premiums: SegmentPremiums = SegmentPremiums()
    """Any key of the general block."""


class Assumptions(Section):
    mortality: MortalitySource | None = None
    """Of savers and covers. The select rates of a table are for covers alone."""
    annuitant_mortality: MortalitySource | None = None
    """Of annuitants and their spouses. By default that of savers."""
    reserving_mortality: MortalitySource | None = None
    """Behind the statutory reserves of annuities. By default that of annuitants."""
    mortality_factor: Factor = 1.0
    """Experience: it multiplies the death rates of savers and annuitants. Statutory reserves keep their tables."""
    target_spread: Gap = 0.0
    """Added to the fund's target rate, and to the expected rate where that is the target."""
    lapse: Lapse = Lapse()
    """Surrenders: structural, partial and dynamic."""
    expenses: Expenses = Expenses()
    """The costs of running the policies and of managing the assets."""
    premiums: Premiums = Premiums()
    """Which future premiums count."""
    annuitisation: Annuitisation = Annuitisation()
    """The tariff of the savings that buy an annuity at their term."""
    retirement: Retirement = Retirement()
    """What deferred annuitants choose when they retire."""
    unit_linked: UnitLinked = UnitLinked()
    """What the units are invested in."""
    segments: dict[Annotated[str, Field(pattern=r"^[\w-]+$")], Segment] = {}
    """By name, assumptions for some of the rows: any of the keys above but the last three, and `where`."""

    def by_segment(self) -> dict[str, "Assumptions"]:
        """Those that each segment follows, after the general ones, whose name is empty."""
        general, blocks = self.model_copy(update={"segments": {}}), ("lapse", "expenses", "premiums")
        return {"": general} | {
            name: own.applied_to(general).model_copy(
                update={block: getattr(own, block).applied_to(getattr(general, block)) for block in blocks}
            )
            for name, own in self.segments.items()
        }
