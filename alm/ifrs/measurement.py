"""The groups' liabilities and underlying items along one path. Each fund's totals are shared out to its groups."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Bools, Floats, Ints, still_to_come
from alm.fund.accounts import FLOWS, HOLDINGS, YEARS_EARLY
from alm.fund.projection import Projection
from alm.ifrs.groups import Part, totals
from alm.ifrs.own_flows import END, MID_YEAR, UNITS_SERVICE, OwnFlows, dated_deflators
from alm.liabilities.products import UNIT_LINKED
from alm.scenarios.set import ScenarioSet

_SERVICE = (
    *("expenses", "commissions", "investment_expenses", "annuities", "annuities_in_advance", "death_claims"),
    *UNITS_SERVICE,
)
"""What counts as a claim or an expense. The rest repays a deposit."""


class FundPath(NamedTuple):
    """One fund on (year from 0). At the horizon, stocks are those before the final payout."""

    accounts: np.ndarray
    bond_gains: Floats  # unrealised
    cost_on_assets: float

    @classmethod
    def of_each(cls, projection: Projection, path: ScenarioSet, units: Floats | None) -> dict[str, Self]:
        by_fund, paths = projection.by_fund(path, units), {}
        for position, (name, fund) in enumerate(projection.funds.items()):
            accounts, states = by_fund[name][0], fund.states(path, None if units is None else units[position])[0]
            gains = accounts["bonds"] - fund.balances(states)["bonds_book"]
            paths[name] = cls(accounts, gains, fund.mean_cost_on_assets)
        return paths

    @property
    def euro_assets(self) -> Floats:
        return np.sum([self.accounts[name] for name in HOLDINGS], axis=0)

    @property
    def euro_return(self) -> Floats:
        """At fair value, before investment expenses."""
        a = self.accounts
        unbooked = self.euro_assets - a["book_assets"] + a["capitalisation_reserve"]
        return (
            a["investment_income"]
            + a["realised_gains"]
            - a["pdd_added"]
            + a["reserve_tax"]
            + np.diff(unbooked, prepend=unbooked[0])
        )

    @property
    def with_reinsurers(self) -> Floats:
        """The provisions whose assets they hold. They count among the underlying items, at the fund's book yield."""
        return self.accounts["ceded_reserve"] - self.accounts["deposit"]

    @property
    def underlying_share(self) -> Floats:
        """Of the euro assets: those that are not behind the statutory own funds."""
        a = self.accounts
        owed = a["savings_reserve"] + a["annuity_reserve"] + a["ppe"] + a["pre"] - self.with_reinsurers
        return np.divide(owed, np.maximum(a["book_assets"], owed), out=np.zeros(len(a)), where=owed > 0)


class Measured(NamedTuple):
    """On (group, year from 0). Stocks are nil at the horizon, where all is paid out."""

    best_estimate: Floats  # on this path: without the TVOG
    outflows: Floats  # net of premiums
    interest: Floats  # on the opening best estimate, less that on the year's outflows
    dated: Floats  # (group, timing, year) the net outflows that the best estimate values
    committed: Floats  # the same; but a policy that shares in no profit has nothing that follows the fund's assets
    benefits: Floats
    reserve: Floats
    capital: Floats
    service_costs: Floats
    profits: Floats  # under French GAAP
    underlying: Floats
    underlying_return: Floats
    underlying_bond_gains: Floats
    of_fund: Floats  # (group,) its share of the profits that belong to no policy
    exposed: Floats  # (group,) its units, and its reserves that share in profits

    def summed(self, positions: Ints) -> "Measured":
        """Rows at the same position become one."""
        return Measured(*(totals(amounts, positions) for amounts in self))


def measured(own: Mapping[Part, OwnFlows], funds: Mapping[str, FundPath], path: ScenarioSet) -> Measured:
    """One row a part. Investment expenses fall on all euro reserves; the PPE and gains, on those that share in them."""
    parts, at = list(own), dated_deflators(path)
    dated, service, benefits, reserve, capital, _ = map(np.array, zip(*own.values(), strict=True))
    are_units = np.array([part.product == UNIT_LINKED for part in parts])
    participate = np.array([part.shares_profits or part.product == "savings" for part in parts])
    committed, (outflows, profits, underlying, returns, gains, shares) = dated.copy(), np.zeros((6, *reserve.shape))
    for name, fund in funds.items():
        a, here = fund.accounts, np.array([part.group.fund == name for part in parts])
        in_units, in_euros = here & are_units, _some_of(here, ~are_units)
        of_profits = _shares(reserve, _some_of(in_euros, participate))
        closing = _shares(reserve + of_profits * a["ppe"], in_euros)
        opening, of_units = _before(closing), _before(_shares(reserve, in_units))

        whole = np.array([net_outflows(a, timing) for timing in YEARS_EARLY])
        dated[:, MID_YEAR] += opening * a["investment_expenses"]
        dated[:, END] += _before(of_profits) * ((whole - dated[here].sum(axis=0)) * at).sum(axis=0) / at[END]
        committed[:, MID_YEAR] += fund.cost_on_assets * _before(reserve) * (here & ~are_units)[:, None]
        paid = dated.sum(axis=1) * here[:, None]
        outflows += paid - _shares(np.abs(paid), here) * (paid.sum(axis=0) - whole.sum(axis=0))
        service += opening * (np.sum([a[field] for field in _SERVICE], axis=0) - service[here].sum(axis=0))

        share = fund.underlying_share
        own_income = a["own_funds_flow"] * (np.arange(len(a)) < len(a) - 1)
        profits += (
            opening * (a["result"] - a["unit_linked_result"] - a["reinsurance_balance"] - own_income)
            + of_units * a["unit_linked_result"]
        )
        underlying += closing * (share * fund.euro_assets + fund.with_reinsurers) + reserve * in_units[:, None]
        returns += opening * _before(share) * fund.euro_return + of_units * a["unit_linked_return"]
        returns += opening * _before(fund.with_reinsurers) * a["book_yield"]
        gains += closing * share * fund.bond_gains
        shares += of_profits

    discounted, end = (dated * at).sum(axis=1), at[END]
    best_estimate = (still_to_come(discounted) - discounted) / end
    interest = np.pad(best_estimate[:, :-1] * (end[:-1] / end[1:] - 1), ((0, 0), (1, 0)))
    interest += outflows - discounted / end
    committed[participate] = dated[participate]
    for stock in (reserve, capital, underlying, gains):
        stock[:, -1] = 0
    flows = best_estimate, outflows, interest, dated, committed, benefits
    stocks = reserve, capital, service, profits, underlying, returns, gains
    return Measured(*flows, *stocks, shares[:, 0], reserve[:, 0] * (participate | are_units))


def net_outflows(accounts: np.ndarray, timing: str) -> Floats:
    flows = (flow.sign * accounts[name] for name, flow in FLOWS.items() if flow.timing == timing)
    return sum(flows, np.zeros(len(accounts)))


def _some_of(among: Bools, wanted: Bools) -> Bools:
    """Those that are wanted, or else all."""
    return among & wanted if (among & wanted).any() else among


def _shares(amounts: Floats, among: Bools) -> Floats:
    """In proportion to the amounts of each year; in a year with none, to the last that had some, or else equally."""
    weights = np.maximum(amounts, 0) * among[:, None]
    for year in range(weights.shape[1]):
        if not weights[:, year].any():
            weights[:, year] = weights[:, year - 1] if year else among
    return weights / np.maximum(weights.sum(axis=0), np.finfo(float).tiny)


def _before(amounts: Floats) -> Floats:
    """Each year's opening value; year 0 keeps its own."""
    return np.concatenate([amounts[..., :1], amounts[..., :-1]], axis=-1)
