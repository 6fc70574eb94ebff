"""The IFRS accounts of all groups along one path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from alm.arrays import Bools, Floats, still_to_come
from alm.case.case import Case
from alm.fund.accounts import CEDED, YEARS_EARLY
from alm.ifrs.coverage_units import coverage_units
from alm.ifrs.groups import Group
from alm.ifrs.ledger import Balance, Period, release_shares, run_ledger
from alm.ifrs.measurement import FundPath, Measured
from alm.settings.ifrs import CoverageUnits, Model, TvogTreatment

LEAST_DRIVER = 0.2
"""A best estimate that starts below this share of its largest size is no driver: the coverage units left are."""


def are_variable_fee(models: Sequence[Model]) -> Bools:
    return np.array([model == "variable_fee" for model in models])


def valued_at(rates: Floats, dated: Floats) -> Floats:
    """The value of later flows at each year end, on (group, year from 0).

    `dated` is on (group, timing, year from 0), and the one-year `rates` on (group, year from 1) or on (year from 1,).
    """
    value, early = np.zeros_like(dated[:, 0]), np.array(list(YEARS_EARLY.values()))
    growth = np.broadcast_to(1 + rates, value[:, 1:].shape)
    for t in reversed(range(growth.shape[1])):
        value[:, t] = (value[:, t + 1] + (dated[..., t + 1] * growth[:, [t]] ** early).sum(axis=1)) / growth[:, t]
    return value


@dataclass(frozen=True)
class Accounts:
    """Arrays are on (group, year from 0)."""

    case: Case
    groups: list[Group]
    funds: Mapping[str, FundPath]
    now: Measured
    rates: Floats  # (year from 1,) the one-year rates of the path
    opening_tvog: Floats  # (group,)
    opening_ra: Floats  # (group,)
    at_risk: Floats  # (group, timing, year) flows whose value moves with rates as the risk adjustment does
    locked_in_rates: Floats  # (group, year from 1)
    opening_reinsurance: float  # the recoverables less the deposits
    tvog_shock: Floats | float = 0.0  # (group,) at the end of year 1
    before_the_shock: "Accounts | None" = None

    @property
    def expected(self) -> Measured:
        return (self.before_the_shock or self).now

    @property
    def models(self) -> list[Model]:
        return [self.case.settings.ifrs.model_of(group.portfolio) for group in self.groups]

    @property
    def measures(self) -> list[CoverageUnits]:
        return [self.case.settings.ifrs.coverage_units_of(group.portfolio) for group in self.groups]

    @cached_property
    def variable_fee(self) -> Bools:
        return are_variable_fee(self.models)

    @property
    def fulfilment_cash_flows(self) -> Floats:
        """At the valuation date, on (group,)."""
        return self.now.best_estimate[:, 0] + self.opening_tvog + self.opening_ra

    @property
    def surplus(self) -> Floats:
        """The assets behind each group less its fulfilment cash flows, on (group,)."""
        return self.now.underlying[:, 0] - self.fulfilment_cash_flows

    def coverage_units(self, of: Measured) -> Floats:
        return coverage_units(of, self.measures)

    def _run_off(self, of: Measured, start: int) -> Floats:
        """1 in the year `start`, and then in proportion to the best estimate of the path."""
        left = np.pad(still_to_come(self.coverage_units(of)), ((0, 0), (0, 1)))
        drives = of.best_estimate[:, [start]] > LEAST_DRIVER * np.abs(of.best_estimate).max(axis=1, keepdims=True)
        driver = np.where(drives, np.maximum(of.best_estimate, 0), left)
        shares = np.divide(driver, driver[:, [start]], out=np.zeros_like(driver), where=driver[:, [start]] > 0)
        shares[:, :start], shares[:, start] = 0, start < len(self.rates)
        return shares

    @cached_property
    def expected_tvog(self) -> Floats:
        return self.opening_tvog[:, None] * self._run_off(self.expected, 0)

    @cached_property
    def tvog(self) -> Floats:
        later = (self.expected_tvog[:, 1] + self.tvog_shock)[:, None] * self._run_off(self.now, 1)
        return np.c_[self.opening_tvog, later[:, 1:]]

    @cached_property
    def risk_adjustment(self) -> Floats:
        return self.opening_ra[:, None] * self._run_off(self.expected, 0)

    @cached_property
    def reinsurance(self) -> Floats:
        """The treaties' later flows, on (year from 0). What other paths and defaults add runs off with the reserves."""
        dated = np.zeros((1, len(YEARS_EARLY), len(self.rates) + 1))
        for name, timing in CEDED.items():
            dated[0, list(YEARS_EARLY).index(timing)] += sum(fund.accounts[name] for fund in self.funds.values())
        value, reserves = valued_at(self.rates, dated)[0], self.now.reserve.sum(axis=0)
        left = reserves / reserves[0] if reserves[0] > 0 else np.arange(len(value)) == 0
        return value + (self.opening_reinsurance - value[0]) * left

    @cached_property
    def oci_reserve(self) -> Floats:
        """The gain on the liabilities that the OCI option has kept out of the result so far."""
        settings = self.case.settings.ifrs
        if settings.liability_oci == "none":
            return np.zeros_like(self.now.best_estimate)
        yields = np.array([self.funds[group.fund].accounts["book_yield"][1:] for group in self.groups])
        other = valued_at(self.locked_in_rates if settings.liability_oci == "inception" else yields, self.now.dated)
        mirrored = -self.now.underlying_bond_gains * settings.asset_oci
        reserve = np.where(self.variable_fee[:, None], mirrored, other - self.now.best_estimate)
        if self.before_the_shock:  # which is not known at the opening
            reserve[:, 0] = self.before_the_shock.oci_reserve[:, 0]
        return reserve

    @cached_property
    def periods(self) -> Period:
        now, ra = self.now, self.risk_adjustment
        return Period(
            release_share=release_shares(self.coverage_units(now)),
            interest=now.interest[:, 1:],
            financial_change=np.diff(now.best_estimate) - now.interest[:, 1:] + now.outflows[:, 1:],
            ra_interest=ra[:, :-1] * self.rates,
            ra_release=ra[:, :-1] * self.rates - np.diff(ra),
            tvog_release=-np.diff(self.expected_tvog),
            tvog_change=np.diff(self.tvog - self.expected_tvog),
            service_costs=now.service_costs[:, 1:],
            locked_in_rate=self.locked_in_rates,
            underlying_return=now.underlying_return[:, 1:],
            finance_in_oci=-np.diff(self.oci_reserve),
        )

    def ledger(self, opening: Balance, tvog: TvogTreatment | None) -> dict[str, Floats]:
        return run_ledger(opening, self.periods, self.variable_fee, self.case.settings.ifrs.applied(tvog))

    def margins(self, variable_fee: Bools) -> Floats:
        """What backs each group, less the part of its fulfilment cash flows whose changes go to its CSM.

        Under the general model that is the statutory reserve, less the best estimate and the risk adjustment at the
        locked-in rates (B96 and B97).
        """
        settings, now, fee = self.case.settings.ifrs, self.now, variable_fee[:, None]
        locked, current = (valued_at(rates, self.at_risk) for rates in (self.locked_in_rates, self.rates))
        locked_ra = self.risk_adjustment * np.divide(locked, current, out=np.ones_like(locked), where=current > 0)
        general = now.reserve - valued_at(self.locked_in_rates, now.committed) - locked_ra
        free = np.where(fee, now.underlying - now.best_estimate - self.risk_adjustment, general)
        treatment = settings.applied(settings.tvog)
        return free - self.tvog * (fee if treatment is None else treatment == "csm")

    def shocked(self, funds: Mapping[str, FundPath], after: Measured, rates: Floats, tvog: float) -> "Accounts":
        """On a path that leaves the expected one at the end of year 1, where the TVOG rises by `tvog`."""
        opening = self.now.best_estimate[:, 0]
        unwinding = after.interest[:, 1] + (opening - after.best_estimate[:, 0]) * rates[0]
        after = after._replace(
            best_estimate=np.c_[opening, after.best_estimate[:, 1:]],
            interest=np.c_[after.interest[:, 0], unwinding, after.interest[:, 2:]],
        )
        shares = self.now.of_fund * [self.funds[group.fund].euro_assets[0] for group in self.groups]
        shock = tvog * shares / (shares.sum() or 1)
        return replace(self, funds=funds, now=after, rates=rates, tvog_shock=shock, before_the_shock=self)
