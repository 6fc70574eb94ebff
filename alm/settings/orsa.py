"""The `orsa` section: the business plan, its stress paths, the own view of risk, and decisions to compare."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from alm.errors import suggestion
from alm.settings.base import Amount, Correlation, Number, Rate, Section, Share, Whole, within
from alm.settings.holdings import LiabilitySources
from alm.settings.solvency import Rating
from alm.settings.stress import Fall, Move, Multiplier

Name = Annotated[str, Field(pattern=r"^[\w-]+$")]
PlanYear = Annotated[Whole, within(1, 10, unit="years")]
Ratio = Annotated[Number, within(0, 10, is_rate=True)]
CENTRAL, BASE = "central", "base"


class Shock(Section):
    curve_shift: Move = 0.0
    """Added to every zero rate."""
    curve_twist: Move = 0.0
    """As under `stress`."""
    equity_fall: Fall = 0.0
    """The share of their value that equities lose."""
    property_fall: Fall = 0.0
    """The share of its value that property loses."""
    spread_rise: Move = 0.0
    """On all bonds but those of EEA governments."""
    government_spread_rise: Move = 0.0
    """The rise of the spreads of EEA governments."""
    mass_lapse: Share = 0.0
    """The share of all the contracts that can leave which does so at once, at the start of the year."""
    mortality_multiplier: Multiplier = 1.0
    """From then on, as are the next two."""
    lapse_multiplier: Multiplier = 1.0
    """It multiplies the structural lapse rates."""
    expense_multiplier: Multiplier = 1.0
    """It multiplies the expenses."""


class Event(Shock):
    curve_held: bool = False
    """The curve stays where it was a year before, instead of moving to its forward rates."""
    symmetric_adjustment: Annotated[Number, within(-0.1, 0.1, is_rate=True)] | None = None
    """At that year end alone."""


NAMED_PATHS = {
    "rates_up": {1: Event(curve_shift=0.02, mass_lapse=0.1), 2: Event(mass_lapse=0.2)},
    "low_rates": {year: Event(curve_held=True, curve_shift=-0.015 * (year == 1)) for year in range(1, 11)},
    "equity_crash": {1: Event(equity_fall=0.4, property_fall=0.15, symmetric_adjustment=-0.1)},
    "spread_shock": {1: Event(spread_rise=0.015, government_spread_rise=0.005)},
    "longevity": {1: Event(mortality_multiplier=0.8)},
}
"""Their sizes are our own illustrations, not a supervisor's."""


class NewBusiness(Section):
    liabilities: LiabilitySources
    """One year's sales, as model points on the day that they join."""
    growth: Annotated[Number, within(-1, 1, is_rate=True)] = 0.0
    """Of the volume, from one year to the next."""
    volumes: dict[PlanYear, Annotated[Number, within(0, unit="multiple")]] = {}
    """A year's multiple of the tables, in place of the growth."""
    loading: Rate = 0.0
    """Paid in on top of the reserves, as a share of them."""
    acquisition_cost: Rate = 0.0
    """As a share of the reserves."""

    def volume(self, year: int) -> float:
        return self.volumes.get(year, (1 + self.growth) ** (year - 1))

    @property
    def margin(self) -> float:
        """On the day of the sale, as a share of the reserves."""
        return self.loading - self.acquisition_cost


class Capital(Section):
    payout: Share = 0.0
    """The share of a year's profit after tax that is paid as a dividend."""
    dividends: dict[PlanYear, Amount] = {}
    """By year, in place of that share."""
    injections: dict[PlanYear, Amount] = {}
    """The capital that shareholders pay in, by year."""


class Appetite(Section):
    """The lowest ratios that the board accepts."""

    solvency_ratio: Ratio = 1.0
    """Own funds over the SCR."""
    mcr_ratio: Ratio = 1.0
    """Own funds over the MCR."""
    overall_need_ratio: Ratio = 1.0
    """Own funds over the overall solvency need."""


class Calibration(Section):
    """Shocks in place of the standard formula's."""

    equity_fall: Share | None = None
    """Of type 1, before the symmetric adjustment. The other types follow in proportion."""
    property_fall: Share | None = None
    """The share of its value that property loses."""
    interest_multiplier: Multiplier = 1.0
    """On the move of each continuous zero rate."""
    spread_multiplier: Multiplier = 1.0
    """It multiplies the fall of each bond under the spread shock."""
    mortality: Share | None = None
    """The rise of death rates."""
    longevity: Share | None = None
    """The fall of death rates."""
    lapse: Share | None = None
    """The rise, and the fall, of lapse rates."""
    mass_lapse: Share | None = None
    """The share of the contracts that leaves at once."""
    expenses: Share | None = None
    """The rise of expenses."""


class AddedRisk(Section):
    amount: Amount = 0.0
    """The charge for this risk, given as an amount."""
    shock: Shock | None = None
    """The loss of own funds under it, before tax, adds to `amount`."""
    correlation: Correlation = 1.0
    """With the risks of the standard formula taken together."""


class TransferIn(Section):
    liabilities: LiabilitySources
    """The model points that join."""
    price: Amount
    """The market value of the assets that come with the euro policies. Units bring their own."""


class TransferOut(Section):
    where: dict[str, list[str | float]] = {}
    """The values, by column, of the rows that leave. `product` is one. By default all rows."""
    share: Share = 1.0
    """Of each of those rows."""
    price: Amount
    """The market value of the assets that leave with the euro policies."""


class QuotaShare(Section):
    share: Annotated[Number, within(0, 0.99, is_rate=True)]
    """Of all policies, present and future, with that share of the PPE and of the assets behind the provisions."""
    commission: Rate = 0.0
    """Paid at once by the reinsurer, as a share of the reserves ceded."""
    rating: Rating = "A"
    """The rating of the reinsurer."""
    collateral: Share = 0.0
    """The share of the recoverables that the reinsurer pledges assets for."""


class Decision(Section):
    set: dict[str, Any] = {}
    """Other values, by dotted key: another allocation, another crediting policy."""
    transfer_in: TransferIn | None = None
    """A portfolio that joins."""
    transfer_out: TransferOut | None = None
    """A portfolio that leaves."""
    quota_share: QuotaShare | None = None
    """A new treaty on all the policies."""


class Orsa(Section):
    years: Annotated[Whole, within(3, 10, unit="years")] = 5
    """The length of the plan."""
    new_business: NewBusiness | None = None
    """The sales of each year of the plan."""
    capital: Capital = Capital()
    """Dividends, and capital that is paid in."""
    stresses: tuple[Literal["rates_up", "low_rates", "equity_crash", "spread_shock", "longevity"], ...] = tuple(
        NAMED_PATHS  # type: ignore[arg-type]
    )
    """Which of the named paths are run."""
    paths: dict[Name, dict[PlanYear, Event]] = {}
    """Your own, by name: what happens in each year. One called `central` or as a named path replaces it."""
    appetite: Appetite = Appetite()
    """The lowest ratios that the board accepts."""
    calibration: Calibration = Calibration()
    """Your own shocks, for the overall solvency need."""
    added_risks: dict[Name, AddedRisk] = {}
    """Risks that the standard formula leaves out, by name."""
    decisions: dict[Name, Decision] = {}
    """Decisions to compare with the plan as it stands, by name."""
    decision_paths: tuple[str, ...] = (CENTRAL,)
    """The paths on which each decision is run."""

    def every_path(self) -> dict[str, dict[int, Event]]:
        return {CENTRAL: {}} | {name: NAMED_PATHS[name] for name in self.stresses} | self.paths

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        for name in self.decision_paths:
            if name not in self.every_path():
                raise ValueError(f"decision_paths: no path '{name}' is run. {suggestion(name, self.every_path())}")
        if BASE in self.decisions:
            raise ValueError(f"decisions: '{BASE}' is the name of the plan as it stands. Choose another.")
        return self
