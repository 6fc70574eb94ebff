"""The `ifrs` section."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from alm.settings.base import Amount, Charge, Number, Rate, Section, Share, within
from alm.settings.stress import Fall, Move

TvogTreatment = Literal["csm", "result", "oci"]
CoverageUnits = Literal["reserves", "average_account", "benefits", "future_profits"]


class RiskAdjustment(Section):
    method: Literal["var", "cte", "cost_of_capital", "share"] = "var"
    """Which one is booked. All four are reported."""
    level: Annotated[Number, within(0.5, 0.999, is_rate=True)] = 0.75
    """Of `var` and `cte`."""
    cost_of_capital: Charge = 0.06
    share: Charge = 0.01
    """Of the best estimate."""


class LaterShock(Section):
    curve_shift: Move = 0.0
    equity_fall: Fall = 0.0
    property_fall: Fall = 0.0


class Ifrs(Section):
    model: Literal["variable_fee", "general"] = "variable_fee"
    """For savings, annuities and units. Covers always follow the general model."""
    group_by: tuple[str, ...] = ()
    """Columns of the model points that split the portfolios into groups, such as your class of profitability."""
    cohort_exemption: bool = True
    """The EU's exemption from annual cohorts. Without it, put a column `cohort` in `group_by`; on 31 December,
    `seniority` can stand for it."""
    coverage_units: CoverageUnits = "reserves"
    risk_adjustment: RiskAdjustment = RiskAdjustment()
    opening_csm: Amount | dict[str, Number] | None = None
    """At the valuation date: a total, or one amount a group, negative for a loss component."""
    previous: str | None = None
    """The folder of the previous closing, whose CSM is carried forward."""
    tvog: TvogTreatment | None = None
    """Where movements of the TVOG go. By default the CSM under the variable fee approach, and else the result."""
    asset_oci: bool = False
    """Bonds are at fair value through other comprehensive income."""
    liability_oci: Literal["none", "inception", "book_yield"] = "none"
    """The curve of the finance expense in the result, under the general model. Under the variable fee approach, either
    gives the income that the result shows on the underlying items."""
    locked_in_rate: Rate | None = None
    """The inception curve, flat. By default the previous closing's, or else today's curve."""
    shock: LaterShock | None = None
    """At the end of year 1. The three treatments of the TVOG are compared after it."""
    black_volatility: Share | None = None
    """Of the one-year rate, for the closed-form TVOG. By default a normal volatility, measured on the scenarios."""

    @property
    def cohorts_by_seniority(self) -> bool:
        return not self.cohort_exemption and "cohort" not in self.group_by

    @property
    def basis(self) -> str:
        """What two closings must share for a CSM to pass from one to the other."""
        return ", ".join(
            f"{key} {getattr(self, key)}" for key in ("model", "group_by", "cohort_exemption", "coverage_units", "tvog")
        )

    @model_validator(mode="after")
    def _has_one_opening(self) -> Self:
        if self.previous and self.opening_csm is not None:
            raise ValueError("give opening_csm or previous, not both.")
        return self
