"""What the plan earns and how its results are discounted, on each of the three bases."""

from dataclasses import dataclass, replace

import numpy as np

from alm.arrays import Floats, cut
from alm.errors import InputError
from alm.liabilities.unit_linked import mix_index
from alm.scenarios.generator import ScenarioGenerator
from alm.scenarios.martingale import BOND_MATURITIES
from alm.scenarios.set import ScenarioSet, ScenarioSource
from alm.settings.products import FundMix
from alm.settings.scenarios import IndexModelSettings
from alm.studies.pricing.inputs.assumptions import Basis
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.inputs.settings import PricingSettings

STOCHASTIC: tuple[Basis, ...] = ("real_world", "risk_neutral")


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


def stochastic_market(case: PricingCase, basis: Basis, scenarios: ScenarioSet) -> Market:
    """Real-world paths are discounted as the central one is; risk-neutral ones by their own deflator."""
    settings = case.settings
    market = with_returns(case, mix_return(settings.fund, scenarios), mix_return(settings.savings.mix, scenarios))
    if settings.costs.indexation == "scenarios":
        market = replace(market, cost_index=scenarios.inflation[:, :-1])
    return deflated(market, scenarios.deflator) if basis == "risk_neutral" else market


def with_returns(case: PricingCase, fund: Floats, units: Floats) -> Market:
    """`units` is their return before the manager's charges."""
    net = units - fund_charge(case.settings)
    return replace(central_market(case), euro_return=fund, annuity_return=fund, unit_linked_return=net)


def deflated(market: Market, deflator: Floats) -> Market:
    """At market value, capital earns the one-year rate and shareholders ask no more: it only costs its tax."""
    cash = deflator[:, :-1] / deflator[:, 1:] - 1
    return replace(
        market, own_funds_return=cash, required_return=cash, opening=deflator[:, :-1], closing=deflator[:, 1:]
    )


def fund_charge(settings: PricingSettings) -> float:
    return settings.savings.rebate if settings.savings.fund_charge is None else settings.savings.fund_charge


def mix_return(mix: FundMix, scenarios: ScenarioSet) -> Floats:
    """Of a constant mix. It has no floor: a guarantee is the insurer's to pay."""
    index = mix_index(mix, scenarios)
    return index[:, 1:] / index[:, :-1] - 1


def longest_maturity(settings: PricingSettings) -> int:
    return max(*BOND_MATURITIES, settings.fund.bond_maturity, settings.savings.mix.bond_maturity)


def risk_neutral_source(case: PricingCase) -> ScenarioSource:
    settings = case.settings
    return case.supplied or ScenarioGenerator.from_settings(
        settings.scenarios, case.curve, settings.horizon, longest_maturity(settings)
    )


def real_world_source(case: PricingCase) -> ScenarioSource:
    settings = case.settings
    models: dict[str, object] = {name: real_world_index(settings, name) for name in ("equity", "property")}
    models["rates"] = settings.real_world.rates or settings.scenarios.rates
    scenarios = settings.scenarios.model_copy(update=models | {"count": scenario_count(case), "measure": "real_world"})
    years, maturities = settings.horizon, max(settings.fund.bond_maturity, settings.savings.mix.bond_maturity)
    return ScenarioGenerator.from_settings(scenarios, case.curve, years, maturities, for_valuation=False)


def real_world_index(settings: PricingSettings, name: str) -> IndexModelSettings:
    own, neutral = getattr(settings.real_world, name), getattr(settings.scenarios, name)
    if own is None:
        return neutral
    if own.model_fields_set & {"volatility", "implied_volatilities"}:
        return own
    if own.model != "black_scholes":
        raise InputError(f"real_world.{name}: give the volatility of this {own.model} model.")
    return neutral.model_copy(update={"drift": own.drift, "risk_premium": own.risk_premium})


def source_of(case: PricingCase, basis: Basis) -> ScenarioSource:
    return real_world_source(case) if basis == "real_world" else risk_neutral_source(case)


def scenario_count(case: PricingCase) -> int:
    return (case.supplied or case.settings.scenarios).count


def scenario_blocks(case: PricingCase) -> list[range]:
    return cut(range(scenario_count(case)), case.settings.execution.scenario_block)
