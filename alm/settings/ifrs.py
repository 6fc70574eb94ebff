"""The `ifrs` section."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from alm.errors import suggestion
from alm.settings.base import Amount, Charge, Number, Rate, Section, Share, SignedAmount, Years, within
from alm.settings.sources import CurveSource
from alm.settings.stress import Fall, Move

Model = Literal["variable_fee", "general"]
TvogTreatment = Literal["csm", "result", "oci"]
CoverageUnits = Literal["reserves", "average_account", "benefits", "future_profits"]

EURO, UNITS, ANNUITIES, COVERS = PORTFOLIOS = "euro", "unit_linked", "annuities", "covers"
_WITHOUT_A_POOL = ANNUITIES, COVERS
"""The portfolios whose benefits follow no pool of underlying items (B101)."""


class RiskAdjustment(Section):
    method: Literal["var", "cte", "cost_of_capital", "share"] = "var"
    """Which one is booked. All four are reported."""
    level: Annotated[Number, within(0.5, 0.999, is_rate=True)] = 0.75
    """Of `var` and `cte`."""
    cost_of_capital: Charge = 0.06
    """The yearly rate of the method `cost_of_capital`."""
    share: Charge = 0.01
    """Of the best estimate."""


class LaterShock(Section):
    curve_shift: Move = 0.0
    """What is added to every zero rate."""
    equity_fall: Fall = 0.0
    """The share of their value that equities lose."""
    property_fall: Fall = 0.0
    """The share of its value that property loses."""


class Portfolio(Section):
    model: Model | None = None
    """By default `general` for `annuities` and `covers`, and `ifrs.model` for the others."""
    cohort_exemption: bool | None = None
    """By default false for `annuities` and `covers`, and `ifrs.cohort_exemption` for the others."""
    coverage_units: CoverageUnits | None = None
    """By default `ifrs.coverage_units`."""


class Transition(Section):
    fair_value: SignedAmount | None = None
    """Of the group, as a liability, for the fair value approach."""
    past_coverage_units: Amount | None = None
    """Provided before the valuation date, in the group's own measure, for the modified retrospective approach."""
    past_charges: Amount = 0.0
    """Taken from policyholders before that date."""
    past_costs: Amount = 0.0
    """Paid before that date and not tied to the underlying items, acquisition costs included."""
    past_risk_release: Amount = 0.0
    """Risk adjustment released before that date."""

    @model_validator(mode="after")
    def _has_one_approach(self) -> Self:
        if (self.fair_value is None) == (self.past_coverage_units is None):
            raise ValueError("give fair_value, or else past_coverage_units with the past amounts.")
        if self.fair_value is not None and (self.past_charges or self.past_costs or self.past_risk_release):
            raise ValueError("the fair value approach takes no past amounts. Remove them, or fair_value.")
        return self


class Ifrs(Section):
    model: Model = "variable_fee"
    """For savings, units and the annuities that share in profits."""
    group_by: tuple[str, ...] = ()
    """Columns of the model points that split the portfolios into groups, such as your class of profitability."""
    cohort_exemption: bool = True
    """The EU's exemption from annual cohorts, for the contracts that can have it. The others are split by their column
    `cohort`, or else by `seniority`."""
    coverage_units: CoverageUnits | None = None
    """By default `benefits` for the portfolios `annuities` and `covers`, and `reserves` for the others."""
    portfolios: dict[str, Portfolio] = {}
    """Choices for one portfolio: `euro`, `unit_linked`, `annuities`, `covers`, or one of your own."""
    portfolio_column: str | None = None
    """A column of the model points that names each row's portfolio. With an empty cell, the product decides."""
    risk_adjustment: RiskAdjustment = RiskAdjustment()
    """How the risk adjustment is measured."""
    opening_csm: Amount | dict[str, SignedAmount] | None = None
    """At the valuation date: a total, or one amount a group, negative for a loss component."""
    transition: dict[str, Transition] = {}
    """By group, what one of the standard's approaches to transition needs to set the CSM."""
    previous: str | None = None
    """The folder of the previous closing, whose CSM is carried forward."""
    tvog: TvogTreatment | None = None
    """Where movements of the TVOG go. By default the CSM under the variable fee approach, and else the result."""
    asset_oci: bool = False
    """Bonds are at fair value through other comprehensive income, which takes their unrealised gains."""
    liability_oci: Literal["none", "inception", "book_yield"] = "none"
    """The curve of the finance expense in the result, under the general model. Under the variable fee approach, either
    gives the income that the result shows on the underlying items."""
    liquidity_premium: Move | dict[Years, Move] | None = None
    """Added to the basic curve, to make the curve of IFRS 17 (B80): one rate, or some by maturity, joined by straight
    lines. It costs a central run and the life shocks. By default IFRS 17 takes the curve of Solvency II."""
    curve: CurveSource | None = None
    """Or that curve itself."""
    locked_in_rate: Rate | dict[str, Rate] | None = None
    """The inception curve, flat: one for all groups, or some by the name of their group. By default the one that the
    group had at the previous closing, or else today's curve."""
    shock: LaterShock | None = None
    """At the end of year 1. The three treatments of the TVOG are compared after it."""
    black_volatility: Share | None = None
    """Of the one-year rate, for the closed-form TVOG. By default a normal volatility, measured on the scenarios."""

    def _of(self, portfolio: str) -> Portfolio:
        return self.portfolios.get(portfolio) or Portfolio()

    def model_of(self, portfolio: str) -> Model:
        return self._of(portfolio).model or ("general" if portfolio in _WITHOUT_A_POOL else self.model)

    def coverage_units_of(self, portfolio: str) -> CoverageUnits:
        usual: CoverageUnits = "benefits" if portfolio in _WITHOUT_A_POOL else "reserves"
        return self._of(portfolio).coverage_units or self.coverage_units or usual

    def is_exempt(self, portfolio: str, shares_profits: bool) -> bool:
        """From annual cohorts. It takes direct or discretionary participation (Regulation 2023/1803, Art. 2)."""
        if (chosen := self._of(portfolio).cohort_exemption) is not None:
            return chosen
        participates = shares_profits or self.model_of(portfolio) == "variable_fee"
        return self.cohort_exemption and participates and portfolio not in _WITHOUT_A_POOL

    def applied(self, tvog: TvogTreatment | None) -> TvogTreatment | None:
        """`csm` reaches the general model, which does not allow it (B97), only if `model` asks for that model."""
        return None if tvog == "csm" and self.model == "variable_fee" else tvog

    @property
    def cohorts_by_seniority(self) -> bool:
        return not self.cohort_exemption and "cohort" not in self.group_by

    @property
    def basis(self) -> str:
        """What two closings must share for a CSM to pass from one to the other."""
        shared = {key: getattr(self, key) for key in ("model", "group_by", "cohort_exemption")}
        shared |= {"coverage_units": self.coverage_units or "reserves", "tvog": self.tvog}
        return ", ".join(f"{key} {value}" for key, value in shared.items())

    @model_validator(mode="after")
    def _has_one_opening(self) -> Self:
        if self.previous and self.opening_csm is not None:
            raise ValueError("give opening_csm or previous, not both.")
        if self.transition and (self.previous or isinstance(self.opening_csm, float)):
            raise ValueError("transition sets a first CSM. Remove it, or else previous or the total under opening_csm.")
        if isinstance(self.opening_csm, dict) and (twice := self.opening_csm.keys() & self.transition.keys()):
            raise ValueError(f"'{min(twice)}' is under both opening_csm and transition. Keep one.")
        return self

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        if self.curve and self.liquidity_premium is not None:
            raise ValueError("give curve or liquidity_premium, not both.")
        if self.liquidity_premium == {}:
            raise ValueError("liquidity_premium: give a rate, or at least one maturity.")
        return self

    @model_validator(mode="after")
    def _names_its_portfolios(self) -> Self:
        for name in sorted(self.portfolios.keys() - PORTFOLIOS):
            if not self.portfolio_column:
                cure = "One of your own needs portfolio_column."
                raise ValueError(f"portfolios: unknown portfolio '{name}'. {suggestion(name, PORTFOLIOS)} {cure}")
            if not name or "/" in name:
                raise ValueError(f"portfolios: '{name}' cannot be part of a group's name. Give a word with no '/'.")
        return self
