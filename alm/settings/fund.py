"""The `fund` section: opening reserves and management rules."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from alm.arrays import Floats
from alm.settings.base import (
    Amount,
    Changes,
    Charge,
    OrNone,
    Section,
    Share,
    SignedAmount,
    Whole,
    Years,
    within,
)
from alm.settings.rates import ReferenceRate
from alm.settings.sources import TableSource

PPE_YEARS = 8
"""A PPE vintage reaches the policyholders within eight years (Code des assurances, A132-16)."""
RETIREMENT_PPE_YEARS = 15
"""Or within fifteen, in the separate account of retirement plans and in an FRPS."""


class Allocation(Section):
    """Target shares of market value."""

    bonds: Share = 0.0
    """The share held in bonds."""
    equities: Share = 0.0
    """The share held in equities."""
    property: Share = 0.0
    """The share held in property."""
    cash: Share = 0.0
    """The share held in cash."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        self.check_total()
        return self

    def check_total(self) -> None:
        total = self.bonds + self.equities + self.property + self.cash
        if abs(total - 1) > 1e-6:
            raise ValueError(f"the shares add up to {total:.6g}, not 1.")


class _FromThePpe(Section):
    own_share_first: bool = False
    """Spend the year's own legal share before any PPE that is not expiring, so that old PPE is not renewed."""
    expiring_on_top: bool = False
    """Pay the expiring vintage on top of the target, instead of counting it towards the target."""


class TargetCrediting(_FromThePpe):
    """The target is met from the PPE, then from unrealised gains, then from the year's margin."""

    rule: Literal["target"] = "target"
    margin_share: Share = 1.0
    """The most of the margin that is given up."""


class FourCaseCrediting(Section):
    """The target is met from the expiring vintage, the year's legal share, a capped PPE release, then the margin."""

    rule: Literal["four_case"]
    release_cap: Share = 0.1
    """The share of the PPE that may be released in a year, unless more expires."""
    margin_share: Share = 1.0
    """The most of the margin that is given up."""
    debit: Amount = 0.0
    """Margin given up in past years, to be recovered from the legal share."""
    recover_debit: bool | None = None
    """Take margin given up back from later legal shares, which the law does not allow. By default, with a `debit`."""

    @property
    def recovers(self) -> bool:
        return self.debit > 0 if self.recover_debit is None else self.recover_debit


class FirstTimeLossCrediting(_FromThePpe):
    """From the PPE, then from unrealised gains; the first time on a path that they fall short, at any loss."""

    rule: Literal["first_time_loss"]
    used: bool = False
    """That first time has already come."""


def _with_rule(given: Any) -> Any:
    if isinstance(given, dict):
        return {"rule": "target"} | given
    return {"rule": given} if isinstance(given, str) else given


class Pre(Section):
    """The reserve for unrealised losses on equities and property (provision pour risque d'exigibilite)."""

    opening: Amount = 0.0
    """The PRE at the valuation date."""
    years: Annotated[Whole, within(1, 8, unit="years")] = 3
    """A loss is provided for over this many years. The law has 3; more only approximates a spread charge."""


class Pdd(Section):
    """The write-down of a line of equities or property whose loss is lasting (provision pour depreciation durable)."""

    threshold: Share = 0.2
    """A loss is lasting when, at a year end, the line is worth less than its cost by more than this share."""
    recovery: Share = 0.0
    """The share of such a loss that is taken to be recoverable. With 0, the line is written down to market value."""


class PpeBounds(Section):
    """As shares of the reserves that stay in force."""

    min: Share = 0.0
    """The target does not draw the PPE below this. A vintage in its last year is still paid."""
    max: Share | None = None
    """What is above this is credited at once."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.max is not None and self.max < self.min:
            raise ValueError(f"max, {self.max:g}, is below min, {self.min:g}.")
        return self


class TaxLosses(Section):
    """Losses carried forward. The defaults are the limits of the Code general des impots, article 209."""

    opening: Amount = 0.0
    """The losses carried forward at the valuation date."""
    threshold: Amount = 1e6
    """Profit up to this amount can be offset in full."""
    share: Share = 0.5
    """Of the profit beyond the threshold, the share that can be offset."""

    def limit(self, profit: float) -> float:
        """The most losses that a year's profit can take."""
        return offset_limit(profit, self.threshold, self.share)


def offset_limit(profit: float, threshold: float, share: float) -> float:
    return min(profit, threshold) + share * max(profit - threshold, 0.0)


Issuer = Literal["government", "AAA", "AA", "A", "BBB", "BB", "B", "CCC"]


class NewBonds(Section):
    share: Share
    """Of each purchase."""
    spreads: dict[Years, Charge] = {}
    """Over the zero rate, by maturity. They are interpolated, and flat past the first and the last."""

    def solvent(self, maturities: int) -> Floats:
        """The share that has not defaulted, on (year from 1,)."""
        years, (known, spreads) = (
            np.arange(1, maturities + 1),
            zip(*sorted(self.spreads.items()) or [(1, 0)], strict=True),
        )
        return (1 + np.interp(years, known, spreads)) ** -years

    @model_validator(mode="after")
    def _defaults_add_up(self) -> Self:
        if (rises := np.diff(self.solvent(max(self.spreads, default=1))) > 0).any():
            raise ValueError(f"spreads: spread x maturity must not fall, as it does after {rises.argmax() + 1} years.")
        return self


def _whole(mix: dict[Issuer, NewBonds]) -> dict[Issuer, NewBonds]:
    if mix and abs((total := sum(own.share for own in mix.values())) - 1) > 1e-6:
        raise ValueError(f"the shares add up to {total:.6g}, not 1.")
    return mix


def _vintages(given: Any) -> Any:
    return [given / PPE_YEARS] * PPE_YEARS if isinstance(given, int | float) and not isinstance(given, bool) else given


class FundSettings(Section):
    allocation: Allocation | None = None
    """Of all but derivatives, investment funds being looked through. By default, the opening shares."""
    allocation_from_year: dict[Years, Allocation] = {}
    """Other shares, each from the end of that year on."""
    reinvestment_maturity: Years = 10
    """Of the bonds bought, at par."""
    keep_duration: bool = False
    """Choose instead the maturity that brings the bonds back to their opening duration."""
    keep_rating_mix: bool = False
    """Buy the opening mix of ratings, at its spreads and with matching defaults, instead of government bonds."""
    new_bonds: Annotated[dict[Issuer, NewBonds], AfterValidator(_whole)] = {}
    """Or buy this mix, by rating, with defaults that match its spreads."""
    bond_sales: Literal["pro_rata", "shortest_first", "lifo"] = "pro_rata"
    """`shortest_first` sells the bonds in the order of their redemption. `lifo` sells the last bought first, and then
    the opening lines from the end of their file. With `lifo`, the time of a run grows with the number of lines."""
    equity_sales: Literal["pro_rata", "fifo", "lifo"] = "pro_rata"
    """For equities and property. With `fifo` or `lifo`, lines are lots, the oldest first in their file. French accounts
    do not allow `lifo` for identical shares."""
    automatic_gains: Share = 0.0
    """The share of unrealised gains on equities, property and investment funds that is realised each year."""
    crediting: Annotated[
        TargetCrediting | FourCaseCrediting | FirstTimeLossCrediting,
        Field(discriminator="rule"),
        BeforeValidator(_with_rule),
    ] = TargetCrediting()
    """`target`, `four_case` or `first_time_loss`."""
    profit_share_of: Literal["yield", "excess_yield"] = "yield"
    """What a contract's `profit_share` applies to: the book yield, or what that leaves after its guarantee and fee."""
    contractual_share: Literal["credited", "through_ppe"] = "credited"
    """With `through_ppe`, what the contracts of savings earn above the target goes to the PPE."""
    leavers_rate: Literal["guarantee", "last_served"] = "guarantee"
    """What savers who die or surrender earn for their last half year. It is never less than their guarantee."""
    share_reserve_income: bool = False
    """Count the income on the capitalisation reserve in the legal account, as if it were a technical provision."""
    legal_minimum: bool = True
    """Apply the legal minimum of profit sharing."""
    legal_debit: Amount = 0.0
    """The debit balance of last year's legal profit-sharing account."""
    target_rate: Annotated[ReferenceRate | None, OrNone] = None
    """The rate that the fund tries to serve on savings."""
    terminal_gain_share: Share = 0.85
    """Policyholders' share of the unrealised gains behind their provisions at the horizon."""
    annuities_at_horizon: Literal["best_estimate", "reserve"] = "best_estimate"
    """What annuities and covers that outlive the horizon are paid then. `reserve` is as other models do."""
    tax_rate: Share = 0.0
    """The rate of corporate tax."""
    tax_losses: Annotated[TaxLosses | None, OrNone] = None
    """Without this block, a loss gets no relief."""
    social_levy_rate: Share = 0.0
    """Withheld each year from the interest credited to euro savings."""
    mutual: bool = False
    """No shareholders: results stay in the fund until the horizon."""
    pre: Annotated[Pre | None, OrNone] = Pre()
    """On by default, as the law requires; `none` turns it off."""
    pdd: Annotated[Pdd | None, OrNone] = Pdd()
    """On by default, as the law requires; `none` turns it off."""
    ppe: Annotated[
        tuple[Amount, ...],
        Field(max_length=RETIREMENT_PPE_YEARS),
        BeforeValidator(_vintages, json_schema_input_type=list[float] | float | TableSource),
    ] = ()
    """Opening vintages, oldest first, the last being the newest. One amount stands for the eight newest, in equal
    parts. Or a table of `year, amount` by calendar year of allocation, in which a missing year counts as 0."""
    ppe_years: Literal[8, 15] = 8
    """The years within which a vintage is credited: 15 for the separate account of retirement plans, or an FRPS."""
    ppe_bounds: PpeBounds = PpeBounds()
    """A floor and a ceiling on the PPE."""
    capitalisation_reserve: Amount = 0.0
    """The capitalisation reserve at the valuation date."""


class RingFencedFund(FundSettings, Changes):
    """One of several funds. A rule left out is that of `fund`, and a block that is given replaces the shared one
    whole."""

    cash: SignedAmount = 0.0
    """The fund's cash at the valuation date."""
    ring_fenced: bool | Literal["immaterial"] | None = None
    """Whether the fund has its own notional SCR, and own funds that serve it alone (Art. 80 and 217). Those of an
    `immaterial` one are all deducted. Left out, it is false, with a warning."""
