"""The `solvency`, `statutory` and `embedded_value` sections."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from alm.settings.base import Amount, Charge, Number, Rate, Section, Share, SignedAmount, Whole, within

GivenModule = Literal[
    "market.interest", "market.equity", "market.property", "market.spread", "market.concentration", "market.currency",
    "life.mortality", "life.longevity", "life.disability", "life.expense", "life.revision", "life.lapse",
    "life.catastrophe", "default", "health", "non_life", "operational",
]  # fmt: skip
NOT_MODELLED = ("life.disability", "health", "non_life")
Rating = Annotated[str, BeforeValidator(str)]


class Adjustment2027(Section):
    """The insurer's own volatility adjustment under the rules of 2027."""

    risk_corrected_spread: Charge
    """The risk-corrected spread of the euro's reference portfolio."""
    sensitivity_ratio: Share = 1.0
    """The spread sensitivity of fixed-income assets over that of the best estimate (CSSR)."""
    country_spread: Charge = 0.0
    """The risk-corrected spread of the country's reference portfolio."""
    country_debt_share: Share = 0.0
    """The share of debt instruments in the assets of the country's insurers."""


class LiquidTenor(Section):
    weight: Share
    """Its share of the last liquid forward, as EIOPA publishes it."""
    rate: Rate
    """The market's zero rate, net of the credit risk adjustment. Only its gap to that of 20 years counts."""


class Counterparty(Section):
    loss_given_default: Amount
    """What would be lost if it defaulted."""
    rating: Rating
    """Its rating."""
    kind: Literal["reinsurer", "bank"] = "reinsurer"
    """A `bank` belongs to the investments, and stays out of the risk margin. `reinsurer` is for any other exposure."""


class Operational(Section):
    """Volumes of the past, new business included. One that is left out is estimated, with a warning."""

    earned_premiums: Amount | None = None
    """Of the last 12 months, unit-linked premiums left out. By default those of the first projected year."""
    previous_earned_premiums: Amount | None = None
    """Of the 12 months before. By default the same."""
    unit_linked_expenses: Amount | None = None
    """Of the last 12 months, acquisition expenses left out. By default those of the first projected year."""


class SubordinatedDebt(Section):
    """Its proceeds are among the case's assets."""

    restricted_tier1: Amount = 0.0
    """The debt that counts as restricted tier 1."""
    tier2: Amount = 0.0
    """The debt that counts as tier 2."""
    tier3: Amount = 0.0
    """The debt that counts as tier 3."""


class PlannedProfits(Section):
    """The results of the sales in `orsa.new_business`, on assets that earn the forward rates (Art. 207(2c))."""

    plan: Literal[True]
    """Write `true`. The word `plan` alone stands for this block."""
    years: Annotated[Whole, within(1, 30, unit="years")] = 10
    """For which the results count. Sales count for five years at most."""
    haircut: Annotated[Number, within(0.01, 1, is_rate=True)] = 0.2
    """Taken off the first year's profit after the plan, twice that off the next, and so on."""


def _plan(given: Any) -> Any:
    return {"plan": True} if given == "plan" else given


class Transitional(Section):
    """The transitional deduction from technical provisions (Code des assurances, R351-17). It needs approval."""

    difference: Amount
    """Solvency II provisions less Solvency I provisions, net of reinsurance, in 2016 or as last recalculated."""
    share: Share | None = None
    """Of that difference. By default the most that the law allows in the year: (2032 - year) / 16."""


class Solvency(Section):
    rules: Annotated[Literal["auto", "current", "2027"], BeforeValidator(str)] = "auto"
    """With `auto`, those in force at the valuation date."""
    compare_2027: bool = False
    """Beside a closing under the current rules, give the same figures under those of 2027."""
    ufr: Rate = 0.033
    """For the extrapolation of 2027."""
    alpha: Annotated[Number, within(0.01, 1, unit="per year")] | None = None
    """Its speed, for an insurer that phases it in. By default 11%."""
    liquid_tenors: dict[Whole, LiquidTenor] = {}
    """Under the rules of 2027, the liquid maturities from 20 to 50 years, by their number of years."""
    volatility_adjustment: Adjustment2027 | None = None
    """The inputs of the insurer's own volatility adjustment, under the rules of 2027."""
    symmetric_adjustment: Annotated[Number, within(-0.13, 0.13, is_rate=True)] | None = None
    """Of the equity shock, as EIOPA publishes it each month. 0, with a warning, when left out."""
    cash_rating: Rating = "A"
    """Of the one bank that is taken to hold the cash."""
    counterparties: dict[str, Counterparty] = {}
    """Other type 1 exposures, by name."""
    receivables: Amount = 0.0
    """Type 2 exposures. They add to the default charge, not to the assets."""
    overdue_receivables: Amount = 0.0
    """Type 2 exposures that have been due for more than three months."""
    operational: Operational = Operational()
    """The volumes of the operational charge."""
    intangibles: Amount = 0.0
    """They add to the charge, not to the assets."""
    given: dict[GivenModule, Amount] = {}
    """Charges given as amounts, gross and net alike, in place of ours."""
    other_liabilities: Amount = 0.0
    """What the assets owe beside the policies and the subordinated debt."""
    subordinated_debt: SubordinatedDebt = SubordinatedDebt()
    """The subordinated debt, by tier."""
    foreseeable_dividends: Amount = 0.0
    """Dividends that are expected, and come off tier 1."""
    recoverable_tax_assets: Amount = 0.0
    """The most deferred tax assets that are shown to be recoverable, before or after a loss."""
    future_profits: Annotated[
        Annotated[tuple[SignedAmount, ...], Field(max_length=30)] | PlannedProfits | None,
        BeforeValidator(_plan, json_schema_input_type=list[float] | Literal["plan"] | PlannedProfits | None),
    ] = None
    """In place of that amount: the taxable profits of each year after the loss, net of your haircuts. Or `plan`."""
    surplus_funds: Share = 0.0
    """The share of the PPE that counts as own funds, once the vintage that expires within a year is taken off."""
    surplus_funds_taxed: bool = True
    """They bear deferred tax, like any other gap to the statutory provisions."""
    share_capital: Amount = 0.0
    """Or a mutual's initial funds. It only takes a row of its own in S.23.01, out of the reconciliation reserve."""
    transitional: Transitional | None = None
    """The transitional deduction from technical provisions."""
    va_impact: bool = False
    """Close again with no volatility adjustment, for S.22.01. It costs the runs of the market shocks."""
    epifp: bool = False
    """Give the expected profit in future premiums. It costs a run for each product and segment that has premiums."""

    @model_validator(mode="after")
    def _has_one_proof_of_profits(self) -> Self:
        if self.future_profits is not None and self.recoverable_tax_assets:
            raise ValueError("give recoverable_tax_assets or future_profits, not both: a profit would count twice.")
        return self

    @property
    def debt(self) -> float:
        """All that the assets owe beside the policies."""
        return self.other_liabilities + sum(amount for _, amount in self.subordinated_debt)


class Statutory(Section):
    """What the PAF and the PGG need. They are given as figures, and enter no projection."""

    tme: Rate
    """The half-yearly mean yield of French government bonds (taux moyen des emprunts d'Etat)."""
    asset_yield: Rate | None = None
    """The book yield of the year that has ended. By default that of the first projected year."""


class EmbeddedValue(Section):
    cost_of_capital: Charge = 0.06
    """The yearly rate of the CRNHR, and of the full cost of required capital."""
    frictional_cost: Literal["tax_and_expenses", "cost_of_capital"] = "tax_and_expenses"
    """Which form of the cost of required capital enters the VIF. Both are reported."""
    required_capital: Annotated[Number, within(0, 10, unit="multiple")] = 1.0
    """As a multiple of the Solvency I margin."""
    reserve_retention: Share = 1.0
    """Reserves net of reinsurance over gross."""
    risk_retention: Share = 1.0
    """The capital at risk net of reinsurance, over the gross one."""
    deductions: Amount = 0.0
    """Intangibles and deferred acquisition costs that the case's assets include."""
