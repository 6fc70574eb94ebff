"""What the plan earns and how its results are discounted, on each of the three bases."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from alm.arrays import Floats, cut
from alm.errors import InputError
from alm.liabilities.unit_linked import mix_index
from alm.loading.load import MIN_MATURITIES
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.settings.products import FundMix
from alm.settings.scenarios import IndexModelSettings
from alm.studies.pricing.inputs.assumptions import Basis
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.settings import PricingSettings

STOCHASTIC: tuple[Basis, ...] = ("real_world", "risk_neutral")


class Effect(NamedTuple):
    """What a fund at book value changes in the plan's account, on (scenario, year)."""

    result: Floats
    early: Floats  # the part of it that falls at the year's start
    reserves: Floats  # at its end


@dataclass(frozen=True)
class Market:
    """On (scenario, year of the plan). What no scenario changes may have a single row."""

    euro_return: Floats
    annuity_return: Floats
    unit_linked_return: Floats  # net of the manager's charges
    own_funds_return: Floats
    required_return: Floats  # what shareholders ask of the capital, after tax
    cost_index: Floats
    opening: Floats  # the discount factor of flows at the year's start
    closing: Floats  # and of those at its end
    effect: Effect | None = None


def central_market(case: PricingCase) -> Market:
    central, capital, years = case.central, case.settings.capital, case.settings.horizon
    euro, discount = central.euro_return[None, :years], central.discount[None, : years + 1]
    own = euro if capital.own_funds_return is None else np.full_like(euro, capital.own_funds_return)
    return Market(
        euro_return=euro,
        annuity_return=central.annuity_return[None, :years],
        unit_linked_return=central.unit_linked_return[None, :years],
        own_funds_return=own,
        required_return=own if capital.cost == "tax_friction" else np.full_like(own, capital.hurdle_rate),
        cost_index=np.cumprod(1 + central.inflation[None, :years], axis=1, dtype=np.float64),
        opening=discount[:, :-1],
        closing=discount[:, 1:] if case.settings.central.timing == "as_paid" else discount[:, :-1],
    )


def stochastic_market(case: PricingCase, basis: Basis, scenarios: ScenarioSet, earned: Floats | None = None) -> Market:
    """The euro fund has `earned` that, or else the market's return on its mix.

    Real-world paths are discounted as the central one is. Risk-neutral ones are discounted by their own deflator: their
    capital earns the one-year rate and shareholders ask no more, so that it only costs its tax.
    """
    settings, deflator = case.settings, scenarios.deflator
    fund = mix_return(settings.fund, scenarios) if earned is None else earned
    market = with_returns(case, fund, mix_return(settings.savings.mix, scenarios))
    if settings.costs.indexation == "scenarios":
        market = replace(market, cost_index=scenarios.inflation[:, :-1])
    if basis != "risk_neutral":
        return market
    start, end = deflator[:, :-1], deflator[:, 1:]
    return replace(
        market, own_funds_return=start / end - 1, required_return=start / end - 1, opening=start, closing=end
    )


def with_returns(case: PricingCase, fund: Floats, units: Floats) -> Market:
    """`units` is their return before the manager's charges."""
    net = units - case.settings.savings.charge
    return replace(central_market(case), euro_return=fund, annuity_return=fund, unit_linked_return=net)


def mix_return(mix: FundMix, scenarios: ScenarioSet) -> Floats:
    """Of a constant mix. It has no floor: a guarantee is the insurer's to pay."""
    index = mix_index(mix, scenarios)
    return index[:, 1:] / index[:, :-1] - 1


def longest_maturity(settings: PricingSettings) -> int:
    target = getattr(dict(settings.fund.rules)["target_rate"], "maturity", 0)
    return max(MIN_MATURITIES, target, settings.fund.bond_maturity, settings.savings.mix.bond_maturity)


def source_of(case: PricingCase, basis: Basis) -> ScenarioSource:
    settings, neutral, host = case.settings, basis != "real_world", case.host and case.host.scenarios
    if neutral and case.supplied:
        return case.supplied
    changes: dict[str, object] = {"indexed_bonds": True} if case.host and len(case.host.assets.expected_index) else {}
    if not neutral:
        changes |= {name: real_world_index(settings, name) for name in ("equity", "property")}
        changes |= {"rates": settings.real_world.rates or settings.scenarios.rates}
        changes |= {"count": scenario_count(case), "measure": "real_world"}
    scenarios, maturities = settings.scenarios.model_copy(update=changes), (host or case.supplied)
    longest = maturities.maturities if maturities else longest_maturity(settings)
    return ScenarioGenerator.from_settings(scenarios, case.curve, settings.horizon, longest, for_valuation=neutral)


def real_world_index(settings: PricingSettings, name: str) -> IndexModelSettings:
    own, neutral = getattr(settings.real_world, name), getattr(settings.scenarios, name)
    if own is None:
        return neutral
    if own.model_fields_set & {"volatility", "implied_volatilities"}:
        return own
    if own.model != "black_scholes":
        raise InputError(f"real_world.{name}: give the volatility of this {own.model} model.")
    return neutral.model_copy(update={"drift": own.drift, "risk_premium": own.risk_premium})


def scenario_count(case: PricingCase) -> int:
    return (case.supplied or case.settings.scenarios).count


def scenario_blocks(case: PricingCase) -> list[range]:
    return cut(range(scenario_count(case)), case.settings.execution.scenario_block)
