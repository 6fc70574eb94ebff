"""The kernel as Python sees it: scenarios in, labelled cash flows out."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import xarray as xr

from alm.arrays import Floats, Ints, axis, labels
from alm.assets.derivatives import Hedges
from alm.case.case import Case
from alm.fund.accounts import ACCOUNTS, UNIT_LINKED_FIELDS, Accounts
from alm.fund.attribution import SUMS, savings_factors
from alm.fund.book import cohort_order, kernel_array, kernel_book, segment_positions
from alm.fund.later import Later, at_their_reserves, run_off
from alm.fund.memory import BALANCE, Memory
from alm.fund.opening import opening_memory
from alm.fund.reference_rates import reference_rates
from alm.fund.rules import kernel_rules
from alm.fund.running import NO_PROBES, asking, run_kernel
from alm.fund.state import Book, Fund, Market, Probes, Rules, Savers
from alm.liabilities.pooling import SLOTS, Pool
from alm.liabilities.vectors import Vectors
from alm.scenarios.set import ScenarioSet
from alm.settings.rates import MarketRate

LABELS = labels(Accounts)


@dataclass(frozen=True)
class FundProjection:
    """One fund, ready to be projected. Its memory is rewritten on each path, so one thread at a time may use it."""

    case: Case
    pool: Pool
    opening: Floats  # a state
    memory: Memory
    book: Book
    rules: Rules
    hedges: Hedges
    later: Later
    first_year: int = 0  # at whose end the fund is `opening`

    @classmethod
    def prepare(cls, case: Case, pool: Pool, book: Book | None = None) -> Self:
        """`book` stands in for the pool's own."""
        hedges = case.hedges()
        rules, book = kernel_rules(case, pool, hedges), book or kernel_book(case, pool)
        today = case.curve.forward_prices(0, case.scenarios.maturities)[None]
        memory = opening_memory(case, pool, book, float(_rates(case, today)[1][0, 0]))
        projection = cls(case, pool, memory.opening, memory, book, rules, hedges, at_their_reserves(pool.later, book))
        outlives = pool.later[:, :, 1:].any() and case.settings.fund.annuities_at_horizon == "best_estimate"
        return projection._with_later_values() if outlives else projection

    def _with_later_values(self) -> Self:
        self.accounts(path := self.case.scenarios.certainty_equivalent())
        state = self.memory.numbers[self.memory.places[0]]
        ended = {name: self.memory.field(state, name) for name in Fund._fields}
        later = run_off(self.case, self.pool.later, ended, self.book, self.rules, path.inflation[0])
        values = kernel_array(np.einsum("gvt,gvt->g", later.factors, self.pool.later))
        annuities = self.book.annuities._replace(later_value=values, later_ceded=kernel_array(later.ceded))
        return replace(
            self, book=self.book._replace(annuities=annuities, later_unallocated=later.unallocated), later=later
        )

    def accounts(self, scenarios: ScenarioSet, units: Floats | None = None, probes: Probes = NO_PROBES) -> np.ndarray:
        """Records of `Accounts` on (scenario, year from 0). `units` is on (scenario, year, UNIT_LINKED_FIELDS)."""
        markets = self.markets(scenarios)
        out = np.zeros(markets.deflator.shape, ACCOUNTS)
        if units is not None:
            for position, name in enumerate(UNIT_LINKED_FIELDS):
                first = self.first_year + (name != "unit_linked_reserve")
                out[name][:, first:] = units[:, first:, position]
        with asking(self.case.own_rules, self.rules, self.memory, scenarios, markets.zero_price) as rules:
            run_kernel(self.memory, self.opening, self.first_year, self.book, markets, rules, probes, out)
        return out

    def factors(
        self, scenarios: ScenarioSet, weights: Floats, units: Floats | None = None
    ) -> tuple[Vectors, np.ndarray]:
        """The weighted sum of what one euro of each slot is worth; and the accounts."""
        (savings, annuities), years, costs = self.pool.sides, self.rules.horizon + 1, self.rules.costs
        weights, is_account = kernel_array(weights).reshape(len(scenarios)), self.pool.is_account
        width = len(SUMS) + bool(len(self.memory.savers.leavers_gain))
        sums, own = np.zeros((years, savings.size, width)), np.zeros((len(SLOTS), years, annuities.size))
        accounts = self.accounts(
            scenarios, units, NO_PROBES._replace(weights=weights, cohort_sums=sums, annuity_factors=own)
        )
        of_class, order = savings.classes[1], cohort_order(savings)
        factors, groups = Vectors((len(is_account), years), {}), np.flatnonzero(is_account)[order]
        for name, values in savings_factors(sums, self.book.savings, of_class[order], costs):
            factors.held[name] = np.empty(factors.shape)
            factors[name][groups] = values.T
        for name, values in zip(SLOTS, own, strict=True):
            if name not in factors.held and (name == "surrendered" or values.any()):
                factors.held[name] = np.zeros(factors.shape)
            if name in factors.held:
                factors[name][~is_account] = values.T
        factors["surrendered"][:, 0] = weights.sum()  # a mass lapse is paid at once, and its costs at mid-year
        on_benefits = costs.on_benefits[self.book.savings.segment[of_class]]
        factors["surrendered"][is_account, 0] += on_benefits * (weights @ np.sqrt(scenarios.zero_price[:, 0, 0]))
        return factors, accounts

    def states(self, scenarios: ScenarioSet, units: Floats | None = None) -> Floats:
        """At each year end, on (scenario, year from 0, state)."""
        states = np.tile(self.opening, (len(scenarios), self.rules.horizon + 1, 1))
        self.accounts(scenarios, units, NO_PROBES._replace(states=states, places=self.memory.places))
        return states

    @cached_property
    def _cohorts(self) -> Ints:
        """The cohort of each savings group."""
        return np.argsort(cohort_order(self.pool.sides[0]))

    def field(self, states: Floats, name: str) -> Floats:
        """A field of `Fund`, out of `states`. Or, by savings group: `persistence`, the share that has not lapsed;
        `growth`, what one euro of its vectors has become; the year's `premium` on that euro; its `savings_rate`."""
        if name in Fund._fields:
            return self.memory.field(states, name)
        savers = Savers(*(self.memory.field(states, each) for each in Savers._fields))
        of_class, payer = self.pool.sides[0].classes[1], self._cohorts - self.book.savings.first_cohort[-1]
        if name == "savings_rate":
            return savers.rate[..., of_class]
        values = savers.in_force[..., self._cohorts]
        pays, payer = payer >= 0, payer[payer >= 0]
        if name == "premium":
            values[..., ~pays], values[..., pays] = 0.0, savers.paid_in[..., payer]
        elif name == "growth":
            late = savers.paid_in[..., payer] * ((1 - self.book.savings.payers["premium_loading"][payer]) / 2)
            values *= savers.interest[..., of_class]
            values[..., pays] = savers.account[..., payer] * savers.growth[..., of_class[pays]] + late
        return values

    @property
    def mean_cost_on_assets(self) -> float:
        """The rate of investment expenses of the segments, by their opening reserves."""
        rates, reserves = self.rules.costs.on_assets, self.pool.opening_reserve
        of_group = rates[segment_positions(self.case.basis, self.pool.terms["segment"])]
        return float(of_group @ reserves / reserves.sum() if reserves.any() else rates[0])

    def balances(self, states: Floats) -> np.ndarray:
        """Records of `Balance`."""
        return np.ascontiguousarray(self.field(states, "balance")).view(BALANCE)[..., 0]

    def markets(self, scenarios: ScenarioSet) -> Market:
        """The kernel checks no index, so all that it will read is checked here."""
        given: dict[str, Any] = {name: getattr(scenarios, name, None) for name in Market._fields}
        given["target_rate"], given["expected_rate"] = _rates(self.case, scenarios.zero_price)
        given["derivative_flows"] = self.hedges.flows(scenarios)
        if not len(self.rules.investment.linked_flows):
            given["indexed_zero_price"] = scenarios.zero_price
        markets = Market(**{name: np.require(array, np.float64, ["C", "W"]) for name, array in given.items()})
        needed = len(scenarios), self.rules.horizon + 1, self.case.scenarios.maturities
        if any(array.shape != needed[: max(array.ndim, 2)] for array in markets):
            raise ValueError(f"Expected scenarios of shape {needed}, not {[array.shape for array in markets]}.")
        return markets


def _rates(case: Case, zero_price: Floats) -> tuple[Floats, Floats]:
    """The target rate, 0 without one, and the rate that policyholders expect."""
    target, expected = case.settings.fund.target_rate, case.settings.assumptions.lapse.expected_rate
    curve = case.assets.targets[""].curve
    targets = reference_rates(target, zero_price, curve) if target else np.zeros(zero_price.shape[:2])
    if target and not expected:
        return targets, targets
    return targets, reference_rates(expected or MarketRate(), zero_price, curve)


@dataclass(frozen=True)
class Projection:
    """All the funds of a case. `units`, from `alm.fund.units`, is on (fund, scenario, year, field)."""

    funds: dict[str, FundProjection]
    pool: Pool

    @classmethod
    def prepare(cls, case: Case, pool: Pool) -> Self:
        funds = case.ring_fenced().items()
        return cls({name: FundProjection.prepare(own, pool.where(pool.of_fund(name))) for name, own in funds}, pool)

    def by_fund(self, scenarios: ScenarioSet, units: Floats | None = None) -> dict[str, np.ndarray]:
        return {
            name: fund.accounts(scenarios, None if units is None else units[position])
            for position, (name, fund) in enumerate(self.funds.items())
        }

    def accounts(self, scenarios: ScenarioSet, units: Floats | None = None) -> np.ndarray:
        return consolidated(self.by_fund(scenarios, units))

    def after(self, year: int, path: ScenarioSet, units: Floats | None = None) -> Self:
        """The funds as `path` leaves them at that year end, ready to go on along any paths that share its past."""
        funds = {}
        for position, (name, fund) in enumerate(self.funds.items()):
            state = fund.states(path, None if units is None else units[position])[0, year]
            funds[name] = replace(fund, opening=state.copy(), first_year=year)
        return replace(self, funds=funds)

    def levels(self, path: ScenarioSet, units: Floats | None = None) -> Floats:
        """What `path` makes of one euro of each group's reserve vector, on (group, year from 0)."""
        levels, is_account = np.empty(self.pool.vectors["reserve"].shape), self.pool.is_account
        for position, (name, fund) in enumerate(self.funds.items()):
            states, own = fund.states(path, None if units is None else units[position])[0], self.pool.of_fund(name)
            levels[own & is_account] = fund.field(states, "growth").T
            levels[own & ~is_account] = fund.field(states, "revaluation").T
        return levels

    @cached_property
    def later_factors(self) -> Floats:
        """What one euro of the pool's `later` is worth at the horizon."""
        factors = np.empty_like(self.pool.later)
        for name, fund in self.funds.items():
            factors[self.pool.of_fund(name)[~self.pool.is_account]] = fund.later.factors
        return factors

    def factors(
        self, scenarios: ScenarioSet, weights: Floats, units: Floats | None = None
    ) -> tuple[Vectors, np.ndarray]:
        if len(self.funds) == 1:
            return next(iter(self.funds.values())).factors(scenarios, weights, None if units is None else units[0])
        factors, by_fund = Vectors(self.pool.vectors.shape, {}), {}
        for position, (name, fund) in enumerate(self.funds.items()):
            own, by_fund[name] = fund.factors(scenarios, weights, None if units is None else units[position])
            for slot, values in own.held.items():
                factors.held.setdefault(slot, np.zeros(factors.shape))[self.pool.of_fund(name)] = values
        return factors, consolidated(by_fund)


def consolidated(by_fund: dict[str, np.ndarray]) -> np.ndarray:
    """Amounts add up. Rates are weighted by each fund's opening savings."""
    funds = list(by_fund.values())
    if len(funds) == 1:
        return funds[0]
    weights = np.array([np.roll(fund["savings_reserve"], 1, axis=1) for fund in funds]) + 1e-300
    total = np.zeros_like(funds[0])
    for name, label in LABELS.items():
        values = np.array([fund[name] for fund in funds])
        total[name] = values.sum(axis=0) if label.units == "EUR" else np.average(values, axis=0, weights=weights)
    return total


def cash_flows(accounts: np.ndarray, first_scenario: int = 0) -> xr.Dataset:
    """The records as one labelled variable a field."""
    scenarios, years = accounts.shape
    return xr.Dataset(
        {name: (("scenario", "year"), accounts[name], label.attrs) for name, label in LABELS.items()},
        {"scenario": axis("scenario", first_scenario, first_scenario + scenarios), "year": axis("year", 0, years)},
    )


def compile_kernel(case: Case) -> None:
    """Once, so that workers find it on disk."""
    empty = replace(case, model_points={}, own_rules=None)
    Projection.prepare(empty, Pool.empty(case.settings.horizon)).accounts(case.scenarios.certainty_equivalent())
