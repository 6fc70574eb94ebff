"""The sections of a pricing case that say what the insurer expects, and what it asks of a quote."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, create_model, model_validator

from alm.settings.base import Amount, Charge, Number, Rate, Section, Share, Whole, within
from alm.settings.fund import Allocation, FundSettings
from alm.settings.products import FundMix
from alm.settings.scenarios import IndexModelSettings, RateModelSettings
from alm.settings.sources import MortalitySource, TableSource
from alm.studies.pricing.inputs.contract import Contribution

YOUNGEST, OLDEST_RETIREMENT = 14, 80
Basis = Literal["central", "real_world", "risk_neutral"]
Margin = Annotated[Number, within(-5, 5, is_rate=True)]
Step = Annotated[Number, within(0, 0.05, is_rate=True)]
CostKey = Annotated[Number, within(0, unit="multiple")]


class Members(Section):
    method: Literal["one_by_one", "model_point", "weighted_model_point"] = "one_by_one"
    """A model point has the census's mean salary and its mean age, by head or weighted by salary."""
    retirement_age: Annotated[Whole, within(50, OLDEST_RETIREMENT, unit="years")] = 64
    """For members who have none in the census."""
    married: Share = 1.0
    """The share with a spouse at retirement, among members of whom the census does not say."""
    spouse_age_gap: Annotated[Whole, within(-30, 30, unit="years")] = 0
    """A husband's age less his wife's, where the census has no `spouse_age`."""
    salary_growth: Rate = 0.0
    """Yearly, of salaries and of the ceiling alike."""
    career_start_age: Annotated[Whole, within(YOUNGEST, 49, unit="years")] = 22
    """State pensions assume an unbroken career from this age."""
    age_shift: Annotated[Whole, within(-40, 40, unit="years")] = 0
    """Years added to every age. Nobody is moved past the last year before retirement."""
    women_share: Share | None = None
    """Change the sex of part of each member, so that women make up this share of the heads."""


class MortalityBasis(Section):
    savers: MortalitySource = MortalitySource(male="TH00-02", female="TF00-02")
    """Until retirement. By default TH00-02 and TF00-02."""
    annuitants: MortalitySource = MortalitySource(male="TGH05", female="TGF05")
    """Expected of annuitants and spouses. By default TGH05 and TGF05."""
    tariff: MortalitySource | None = None
    """Behind annuity factors and reserves. By default that of annuitants; name one table twice for a unisex tariff."""


class Costs(Section):
    acquisition: Annotated[Number, within(0, 2, is_rate=True)] = 0.0
    """Paid once, as a share of the APE."""
    commission: Contribution = 0.0
    """On every premium."""
    exceptional_commission: Contribution = 0.0
    """On every premium too."""
    euro_commission: Charge = 0.0
    """Yearly, on euro savings."""
    unit_linked_commission: Charge = 0.0
    """Yearly, on units."""
    annuity_commission: Charge = 0.0
    """Yearly, on annuity reserves."""
    unit_cost: Amount = 0.0
    """Yearly cost of a contract in force, paid-up or not, in the first year."""
    euro_key: CostKey = 1.0
    """The multiple of `unit_cost` that a contract in euros bears."""
    unit_linked_key: CostKey = 1.0
    """The multiple of `unit_cost` that a contract in units bears."""
    annuity_key: CostKey = 1.0
    """The multiple of `unit_cost` that an annuity in payment bears."""
    indexation: Literal["central", "scenarios"] = "central"
    """On the stochastic bases, whether the unit cost follows the central inflation or each scenario's prices."""
    levy: Charge = 0.0
    """On every premium."""
    table_guarantee: Charge = 0.0
    """The cost of guaranteeing the annuity table, on the capital converted."""


class Tax(Section):
    rate: Annotated[Number, within(0, 0.9, is_rate=True)] = 0.0
    """Corporate tax, on each year's operating result."""
    loss_relief: Literal["none", "carry_forward", "immediate"] = "carry_forward"
    """A loss saves no tax; or tax on the plan's later profits; or tax on the insurer's other business, at once."""


class Reinsurance(Section):
    quota_share: Share = 0.0
    """The share ceded of every line of the gross result."""


class Capital(Section):
    own_funds_return: Rate | None = None
    """What the capital held earns. By default the central return of the euro fund."""
    cost: Literal["hurdle", "tax_friction"] = "hurdle"
    """Shareholders ask `hurdle_rate` of the capital; or only its return before tax."""
    hurdle_rate: Rate = 0.05
    """After tax."""
    scr_coverage: Annotated[Number, within(0, 10, is_rate=True)] = 1.0
    """The Solvency II capital held, as a multiple of the SCR."""
    later_closings: Annotated[Whole, within(0, 50, unit="count")] = 3
    """The SCR is computed today and at this many later dates. With 0, the Solvency II figures are left out."""
    rules: Annotated[Literal["auto", "current", "2027"], BeforeValidator(str)] = "auto"
    """Of Solvency II. With `auto`, those in force at the valuation date."""


class CentralSettings(Section):
    """Each rate below holds after the table, or all along if the table has no such column."""

    table: TableSource | None = None
    """`year`, and any of `euro_return, annuity_return, unit_linked_return, inflation, reduction, discount_factor`."""
    convergence_years: Annotated[Whole, within(0, 100, unit="years")] = 0
    """Years for returns, inflation and reductions to go evenly from the table's last row to their rate."""
    euro_return: Rate | None = None
    """By default the table's last row, or else the curve's forward rates."""
    annuity_return: Rate | None = None
    """Of the fund behind annuities. By default the table's last row, or else `euro_return`."""
    unit_linked_return: Rate | None = None
    """Net of the manager's charges. By default the table's last row, or else the curve's forward rates."""
    inflation: Rate | None = None
    """Of the unit cost. By default the table's last row, or else none."""
    reduction: Share | None = None
    """The share of contributors who leave the employer in a year. By default the table's last row, or else none."""
    reduction_includes_deaths: bool = False
    """The plan's contributions fall by that rate alone. Otherwise they also fall by the members who die."""
    discount_rate: Rate | None = None
    """By default the table's last forward rate, or else the curve."""
    discount_rate_is: Literal["forward", "spot"] = "forward"
    """As a spot rate it applies from year 0, so that the discount factor jumps where the table ends."""
    timing: Literal["start_of_year", "as_paid"] = "start_of_year"
    """A year's whole result is discounted from its start; or each flow from its start or end, as it is paid."""


_RULES = (
    "crediting",
    "legal_minimum",
    "target_rate",
    "ppe_bounds",
    "ppe_years",
    "automatic_gains",
    "bond_sales",
    "equity_sales",
    "pdd",
)
_FIELDS: Any = {key: (FundSettings.model_fields[key].annotation, FundSettings.model_fields[key]) for key in _RULES}
FundRules: Any = create_model("FundRules", __base__=Section, __module__=__name__, **_FIELDS)


class EuroFund(FundMix):
    """The plan's own fund, behind euro savings and annuities on the stochastic bases."""

    accounting: Literal["book_value", "market_value"] = "book_value"
    """A closing's fund, with its profit sharing; or a constant mix whose market return is shared out each year."""
    rules: FundRules = FundRules()
    """How the fund is managed, as under `fund` in a closing."""
    loans: Share = 0.0
    """The share of the fund in loans. They are part of `bonds`, and earn the same."""
    largest_issuer: Share = 0.0
    """The share of the fund in its largest issuer other than a state. It is only checked against its cap."""

    @model_validator(mode="before")
    @classmethod
    def _is_in_bonds_by_default(cls, given: Any) -> Any:
        return {"bonds": 1} | given if isinstance(given, dict) and not given.keys() & Allocation.model_fields else given

    @model_validator(mode="after")
    def _holds_its_loans(self) -> Self:
        if self.loans > self.bonds:
            raise ValueError("loans are part of bonds, and cannot be larger.")
        return self


class Inside(Section):
    """A fund that the plan joins. Its assets, rules, curve and scenarios take the place of the plan's own."""

    case: str
    """The case file of a closing, or its folder."""
    fund: str = ""
    """One of its `funds`, if it has several."""


class RealWorld(Section):
    """Where the real-world scenarios differ from those under `scenarios`, whose count and seed they share."""

    rates: RateModelSettings | None = None
    """A model of its own, such as `vasicek` or `cir`."""
    equity: IndexModelSettings | None = None
    """With its `drift` or `risk_premium`. If it gives no volatility, its model is that of `scenarios.equity`."""
    property: IndexModelSettings | None = None
    """Likewise."""


class Levers(Section):
    """How far each lever moves."""

    premium_loading: Step = 0.001
    """Added to the loading."""
    annuity_loading: Step = 0.001
    """Added to the loading."""
    asset_fee: Step = 0.001
    """Added to the fee of each phase."""
    distribution: Annotated[Number, within(0, 0.15, is_rate=True)] = 0.02
    """Taken off the share distributed in each phase."""
    unit_cost: Share = 0.1
    """The share of the unit cost that is saved."""
    acquisition: Contribution = 0.01
    """Taken off the acquisition cost."""
    younger: Annotated[Whole, within(0, 30, unit="years")] = 4
    """Years taken off every age."""
    older: Annotated[Whole, within(0, 30, unit="years")] = 6
    """Years added to every age."""
    more_women: Share = 0.4
    """Added to women's share of the heads, up to all of them."""
    allocation: Share = 0.05
    """The share of the euro fund that moves from equities to bonds, as far as it has any."""
    equity_volatility: Annotated[Number, within(0, 0.2, is_rate=True)] = 0.05
    """Taken off the volatility of equities, then added to it."""


class Decision(Section):
    basis: Basis = "central"
    """The margin that is judged, and that is brought to the target."""
    accept_above: Margin | None = None
    """A margin above this is accepted."""
    decline_below: Margin | None = None
    """A margin below this is declined. One between the two is referred to the committee."""
    target: Margin | None = None
    """The margin for which each price is solved. By default `accept_above`."""

    @property
    def aim(self) -> float | None:
        return self.accept_above if self.target is None else self.target

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        low, high = self.decline_below, self.accept_above
        if (low is None) != (high is None) or (low is not None and high is not None and low > high):
            raise ValueError("give both accept_above and decline_below, the first at least as high as the second.")
        return self
