"""The `fund` section: opening reserves and management rules."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from alm.case.settings.base import Amount, OrNone, Rate, Section, Share, Years

PPE_YEARS = 8
"""A PPE vintage reaches the policyholders within eight years (Code des assurances, A132-16)."""


class Allocation(Section):
    """Target shares of market value."""

    bonds: Share = 0.0
    equities: Share = 0.0
    property: Share = 0.0
    cash: Share = 0.0

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        total = self.bonds + self.equities + self.property + self.cash
        if abs(total - 1) > 1e-6:
            raise ValueError(f"the shares add up to {total:.6g}, not 1.")
        return self


class ReferenceRate(Section):
    """A zero rate of the scenario at the year end, plus a spread."""

    maturity: Years = 10
    spread: Rate = 0.0


def _vintages(given: Any) -> Any:
    return [given / PPE_YEARS] * PPE_YEARS if type(given) in (int, float) else given


class FundSettings(Section):
    allocation: Allocation | None = None
    """By default, the opening shares."""
    reinvestment_maturity: Years = 10
    """Of the bonds bought, at par."""
    legal_minimum: bool = True
    """Apply the legal minimum of profit sharing."""
    target_rate: Annotated[ReferenceRate | None, OrNone] = None
    """The rate that the fund tries to serve on savings."""
    terminal_gain_share: Share = 0.85
    """Policyholders' share of the unrealised gains behind their provisions at the horizon."""
    tax_rate: Share = 0.0
    ppe: Annotated[tuple[Amount, ...], Field(max_length=PPE_YEARS), BeforeValidator(_vintages)] = ()
    """Opening vintages, oldest first, the last being the newest. One amount stands for eight equal vintages."""
    capitalisation_reserve: Amount = 0.0
