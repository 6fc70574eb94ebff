"""The top level of a pricing case file."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import PrivateAttr, ValidationError, model_validator

from alm.regulation.retirement import technical_rate_cap
from alm.settings.base import Day, OrNone, Section, Years
from alm.settings.execution import Execution
from alm.settings.grid import GridSettings
from alm.settings.sources import CurveSource, TableSource
from alm.settings.supplied_scenarios import Scenarios
from alm.studies.pricing.inputs import assumptions as expected
from alm.studies.pricing.inputs import contract

_ROUNDING = 1e-12


class PricingSettings(Section):
    format: Literal[1] = 1
    """The version of the case format."""
    name: str = ""
    """A title for the reports."""
    valuation_date: Day
    """The plan starts on this day."""
    horizon: Years = 120
    """Later results are left out, with a warning. The default sees the last annuitant out."""
    census: TableSource
    """The employer's members."""
    members: expected.Members = expected.Members()
    """What is assumed of the members' careers and families."""
    contributions: contract.Contributions
    """What is paid in each year."""
    tariff: contract.Tariff
    """The loadings, fees and guarantees of the contract."""
    offers: Annotated[dict[str, contract.Tariff] | None, OrNone] = None
    """Other tariffs to value, by name. Each gives the keys in which it differs from `tariff`."""
    caps: contract.Caps = contract.Caps()
    """The limits that the tariff must keep to."""
    savings: contract.Savings = contract.Savings()
    """How the accounts are invested until retirement."""
    annuity: contract.Annuity = contract.Annuity()
    """The annuity that an account buys at retirement."""
    riders: contract.Riders = contract.Riders()
    """The optional covers."""
    commitments: Annotated[contract.Commitments | None, OrNone] = None
    """The employer's other commitments, valued beside the plan."""
    mortality: expected.MortalityBasis = expected.MortalityBasis()
    """The tables of the tariff and of experience."""
    costs: expected.Costs = expected.Costs()
    """The insurer's expenses and commissions."""
    reinsurance: expected.Reinsurance = expected.Reinsurance()
    """The share of the gross result that is ceded."""
    tax: expected.Tax = expected.Tax()
    """The taxes on the insurer's result."""
    capital: expected.Capital = expected.Capital()
    """The capital that the plan ties up."""
    central: expected.CentralSettings = expected.CentralSettings()
    """The returns and rates of the deterministic margin."""
    curve: Annotated[CurveSource | None, OrNone] = None
    """Required, unless the plan is `inside` a fund."""
    inside: Annotated[expected.Inside | None, OrNone] = None
    """An existing fund for the plan to join."""
    fund: expected.EuroFund = expected.EuroFund()
    """The plan's own euro fund."""
    scenarios: Scenarios = Scenarios()
    """The economic models and the random numbers, or your own scenarios."""
    real_world: expected.RealWorld = expected.RealWorld()
    """The risk premiums of the real-world paths."""
    levers: expected.Levers = expected.Levers()
    """The sizes of the sensitivities."""
    decision: expected.Decision = expected.Decision()
    """The thresholds that a quote is judged by."""
    grid: GridSettings = GridSettings()
    """The axes of `alm grid`."""
    execution: Execution = Execution()
    """The sizes of the tasks. They change no figure beyond rounding."""
    _scenario_keys: dict[str, Any] = PrivateAttr({})

    @model_validator(mode="wrap")
    @classmethod
    def _leaves_its_scenarios_to_the_fund(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """Inside a fund they are changes to that fund's keys, and need not make sense alone."""
        keys = given.get("scenarios") if isinstance(given, dict) and isinstance(given.get("inside"), dict) else None
        if not isinstance(keys, dict) or keys.get("supplied"):
            return validate(given)
        try:
            settings = validate(given)
        except ValidationError:
            settings = validate(given | {"scenarios": {}})
        settings._scenario_keys = keys
        return settings

    """The sizes of the tasks. They change no figure beyond rounding."""

    @property
    def first_year(self) -> int:
        """A plan that starts on 31 December has the next year as its first."""
        return (self.valuation_date + timedelta(days=1)).year

    def offered(self) -> dict[str, contract.Tariff]:
        """Each offer as a whole tariff."""
        return {
            name: self.tariff.model_copy(update=offer.model_dump(exclude_unset=True))
            for name, offer in (self.offers or {}).items()
        }

    @model_validator(mode="after")
    def _is_within_its_caps(self) -> Self:
        if problems := list(self._breaches()):
            raise ValueError(" ".join(problems))
        return self

    def _breaches(self) -> Iterator[str]:
        if not (self.inside or self.curve):
            yield "curve: this key is required."
        own = {
            "curve": self.curve,
            "fund": self.fund != expected.EuroFund(),
            "scenarios.supplied": self.scenarios.supplied,
        }
        yield from (f"{key}: the plan takes that of inside.case. Remove it." for key in own if own[key] and self.inside)
        ranges, rates = self.caps.tariff_ranges(), {"annuity.technical_rate": self.annuity.technical_rate}
        for place, tariff in {
            "tariff": self.tariff,
            **{f"offers.{n}": o for n, o in (self.offers or {}).items()},
        }.items():
            rates[f"{place}.guaranteed_rate"] = tariff.guaranteed_rate
            for key, value in tariff:
                capped = contract.FOLLOWS.get(key, key)
                if capped in ranges and value is not None:
                    yield from _outside(f"{place}.{key}", value, ranges[capped], f"caps.{capped}")
        for key in ("equities", "property", "loans", "largest_issuer"):
            yield from _outside(f"fund.{key}", getattr(self.fund, key), (0, getattr(self.caps, key)), f"caps.{key}")
        for key, rate in rates.items():
            if self.annuity.tme is not None:
                yield from _outside(key, rate, (0, technical_rate_cap(self.annuity.tme)), "annuity.tme")
            elif rate > 0:
                yield f"{key}: a rate above 0 is capped by government bond yields. Give annuity.tme."


def _outside(key: str, value: float, allowed: tuple[float, float], source: str) -> Iterator[str]:
    if not min(allowed) - _ROUNDING <= value <= max(allowed) + _ROUNDING:
        side = "over its cap" if value > max(allowed) else "under its floor"
        yield f"{key}: {value * 100:.6g}% is {side} of {allowed[1] * 100:.6g}%, which {source} sets."
