"""The case file of a ruin study."""
# ruff: noqa: RUF012

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from alm.settings.assumptions import Expenses
from alm.settings.base import Amount, Day, Number, OrNone, Rate, Section, Share, SignedAmount, Whole, within
from alm.settings.grid import GridSettings
from alm.settings.scenarios import ScenarioSettings
from alm.settings.sources import CurveSource, MortalitySource, TableSource
from alm.settings.stress import Fall, Multiplier

Term = Annotated[Whole, within(1, 100, unit="years")]


class RuinScenarios(ScenarioSettings):
    count: Annotated[Whole, within(2, 2_000_000, unit="count")] = 10_000
    """Each scenario draws the markets and every life's death."""
    sampling: Literal["pseudo_random", "mixed_torus"] = "pseudo_random"
    """Intervals and location tests need independent scenarios."""
    measure: Literal["risk_neutral", "real_world"] = "real_world"
    """A probability of ruin has a meaning in the real world only."""


class Annuities(Section):
    annuities: TableSource
    """In payment. A row stands for `count` lives, each of whom dies on their own."""


class AnnuitantMortality(MortalitySource):
    generation_shifts: TableSource | None = None
    """A table of `table, born_from, born_to, shift`: years added to a life's age, by its year of birth."""


class AnnuityExpenses(Expenses):
    discount_spread: Annotated[Number, within(0, 0.05, is_rate=True)] = 0.0
    """Taken off the rate that discounts payments: one made at year t bears exp(spread x t) - 1 of expenses."""

    @model_validator(mode="after")
    def _suits_annuities(self) -> Self:
        if self.on_benefits:
            raise ValueError("on_benefits is a cost of savings, and this book has none. Remove it.")
        if self.policy_years:
            raise ValueError("cover_costs and cover_commissions are for covers, and this book has none. Remove them.")
        if self.fixed_share is not None:
            raise ValueError("fixed_share serves under a lapse shock, and this study has none. Remove it.")
        return self


class RuinAssumptions(Section):
    annuitant_mortality: AnnuitantMortality
    """What the deaths of annuitants and spouses are drawn from."""
    reserving_mortality: AnnuitantMortality | None = None
    """Behind the reserves. By default that of annuitants."""
    expenses: AnnuityExpenses = AnnuityExpenses()
    """The costs of running the annuities."""


class BondSettings(Section):
    weight: Share = 1.0
    """Its share of the amount put in bonds."""
    maturity: Term
    """Years to its redemption."""
    coupon: Annotated[Number, within(0, 0.25, is_rate=True)] | None = None
    """Paid yearly. By default the par coupon. The bond is bought at the model's price, whatever its coupon."""
    indexation: Literal["none", "prices"] = "none"
    """With `prices`, coupons and redemption follow the price index, and the redemption is at least par."""


class LongevitySettings(Section):
    volatility: Annotated[Number, within(0, 0.15, is_rate=True)] = 0.0
    """Of the yearly change in the log of a multiplier on everybody's death rates."""
    improvement: Annotated[Number, within(-0.1, 0.1, is_rate=True)] = 0.0
    """The yearly fall of that multiplier's mean, on top of what the table has."""


class T3Settings(Section):
    rates: tuple[Rate, ...] = (0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06)
    """The flat rates of the T3 grid."""
    equity_falls: tuple[Fall, ...] = (0.0, 0.05, 0.1, 0.2, 0.3, 0.4)
    """Its falls of equities."""

    @model_validator(mode="after")
    def _has_points(self) -> Self:
        if any(not values or len(set(values)) < len(values) for values in (self.rates, self.equity_falls)):
            raise ValueError("give one rate or more and one fall or more, each once.")
        return self


class SolvencyISettings(Section):
    reserve_retention: Share = 1.0
    """Reserves net of reinsurance over gross reserves."""
    risk_retention: Share = 1.0
    """The same for the capital at risk."""


class RiskBasedCapitalSettings(Section):
    subsidiaries: Amount = 0.0
    """The charge R0, for insurance subsidiaries and what is off the balance sheet."""
    bond_factor: Share = 0.0
    """R1 as a share of the bonds. It is nil for a government's."""
    reinsurance_receivables: Amount = 0.0
    """What reinsurers owe, which is charged in R3."""
    other_receivables: Amount = 0.0
    """What others owe, which is charged in R3."""
    reserve_factor: Share = 0.0
    """R4 as a share of the reserves: their worst run-off in ten years."""


def _no_percentage(given: Any) -> Any:
    if isinstance(given, str) and "%" in given:
        raise ValueError(f"give an amount in euros, not {given}. `alm check` shows the reserves.")
    return given


class Ruin(Section):
    own_funds: Annotated[SignedAmount, BeforeValidator(_no_percentage)] = 0.0
    """An amount, invested with the reserves. It gives `ruin_probability`."""
    target: Annotated[Number, within(0.000001, 0.5, is_rate=True)] = 0.01
    """A probability of ruin. It gives `required_own_funds`, and is the level of the values at risk."""
    bond_share: Share = 1.0
    """The share of the assets put in bonds. The rest goes to the basket."""
    bonds: dict[str, BondSettings]
    """The bonds bought, under names of your choice."""
    basket: dict[str, Share] = {}
    """Weights, restored each year, by the name of an index: `equity`, `property` or one of `scenarios.indices`."""
    equity_horizon: Annotated[Term | None, OrNone] = None
    """The year in which the margin counts the basket as sold. By default, in step with the expected payments."""
    numeraire_maturity: Annotated[Term | None, OrNone] = None
    """The margin lends and borrows in the zero-coupon bond of this maturity. By default, in one-year bonds."""
    rebalancing: bool = True
    """Whether the year-by-year projection returns to `bond_share` each year."""
    technical_rate: Annotated[Annotated[Number, within(-0.05, 0.15, is_rate=True)] | None, OrNone] = None
    """Replaces that of every row. It moves the reserves, and so the assets, but not the annuities."""
    longevity: LongevitySettings = LongevitySettings()
    """A random trend in mortality."""
    history: Annotated[TableSource | None, OrNone] = None
    """Past yearly returns, in columns `bonds` and `equities`, for the historical value at risk."""
    t3: T3Settings = T3Settings()
    """The terms of the asset-liability test T3."""
    solvency_i: SolvencyISettings = SolvencyISettings()
    """The rates of the Solvency I margin."""
    risk_based_capital: RiskBasedCapitalSettings = RiskBasedCapitalSettings()
    """The inputs of the American risk-based capital."""

    @model_validator(mode="after")
    def _is_fully_invested(self) -> Self:
        if not self.basket and self.bond_share < 1:
            raise ValueError(f"bond_share is {self.bond_share:g}: say under `basket` what the rest buys.")
        totals = {"bonds": sum(bond.weight for bond in self.bonds.values())}
        for key, total in (totals | ({"basket": sum(self.basket.values())} if self.basket else {})).items():
            if abs(total - 1) > 1e-9:
                raise ValueError(f"the weights of `{key}` add up to {total:.9g}, not 1.")
        return self


class RuinStress(Section):
    mortality_multiplier: Multiplier = 1.0
    """On the death rates of annuitants and spouses. Reserves keep their table."""


class RuinExecution(Section):
    scenario_block: Annotated[Whole, within(1, 65_536, unit="count")] = 1024
    """Scenarios in one tile and in one chunk of the stores."""
    model_point_block: Annotated[Whole, within(1, unit="count")] = 50_000
    """Rows of annuities in one tile."""


class RuinSettings(Section):
    format: Literal[1] = 1
    """The version of the case format."""
    name: str = ""
    """A title for the reports."""
    valuation_date: Day
    """The date of the book."""
    curve: Annotated[CurveSource | None, OrNone] = None
    """Today's curve, for a model of rates that is fitted to one. Vasicek and CIR have their own."""
    scenarios: RuinScenarios = RuinScenarios()
    """The economic models and the random numbers."""
    assumptions: RuinAssumptions
    """Mortality and expenses."""
    liabilities: Annuities
    """The table of annuities."""
    ruin: Ruin
    """The own funds, the level of ruin, and the comparisons."""
    stress: RuinStress = RuinStress()
    """Changes that are made to the case once its files are read."""
    grid: GridSettings = GridSettings()
    """The axes of `alm grid`."""
    execution: RuinExecution = RuinExecution()
    """The sizes of the tasks."""
