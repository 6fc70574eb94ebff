"""The groups' liabilities and underlying items along one path. Each fund's totals are shared out to its groups."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Bools, Floats
from alm.fund.accounts import FLOWS, UNIT_LINKED_COSTS
from alm.fund.projection import Projection
from alm.ifrs.groups import COVERS, EURO, Group, OwnFlows
from alm.liabilities.products import UNIT_LINKED
from alm.scenarios.set import ScenarioSet
from alm.valuation.present_values import deflators

_SERVICE = {
    EURO: ("expenses", "commissions", "investment_expenses", "annuities", "annuities_in_advance"),
    COVERS: ("death_claims",),
    UNIT_LINKED: (*UNIT_LINKED_COSTS, "fund_charges"),
}
"""What counts as a claim or an expense. The rest repays a deposit."""


class FundPath(NamedTuple):
    """One fund on (year from 0). At the horizon, stocks are those before the final payout."""

    accounts: np.ndarray
    bond_gains: Floats  # unrealised

    @classmethod
    def of_each(cls, projection: Projection, path: ScenarioSet, units: Floats | None) -> dict[str, Self]:
        by_fund, paths = projection.by_fund(path, units), {}
        for position, (name, fund) in enumerate(projection.funds.items()):
            accounts, states = by_fund[name][0], fund.states(path, None if units is None else units[position])[0]
            others = accounts["cash"] + fund.field(states, "index_book").sum(axis=1)
            paths[name] = cls(accounts, accounts["bonds"] - (accounts["book_assets"] - others))
        return paths

    @property
    def euro_assets(self) -> Floats:
        return np.sum([self.accounts[name] for name in ("bonds", "equities", "property", "cash")], axis=0)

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
    def underlying_share(self) -> Floats:
        """Of the euro assets: those that are not behind the statutory own funds."""
        a = self.accounts
        owed = a["savings_reserve"] + a["annuity_reserve"] + a["ppe"] + a["pre"]
        return np.divide(owed, np.maximum(a["book_assets"], owed), out=np.zeros(len(a)), where=owed > 0)


class Measured(NamedTuple):
    """On (group, year from 0). Stocks are nil at the horizon, where all is paid out."""

    best_estimate: Floats  # on this path: without the TVOG
    outflows: Floats  # net of premiums
    interest: Floats  # on the opening best estimate, less that on the year's outflows
    reserve: Floats
    death_cover: Floats
    service_costs: Floats
    profits: Floats  # under French GAAP
    underlying: Floats
    underlying_return: Floats
    underlying_bond_gains: Floats
    of_fund: Floats  # (group,) its share of what belongs to no policy


def measured(own: Mapping[Group, OwnFlows], funds: Mapping[str, FundPath], path: ScenarioSet) -> Measured:
    groups, at = list(own), {timing: deflator[0] for timing, deflator in deflators(path).items()}
    discounted, reserve, death_cover = (np.array([flows[i] for flows in own.values()]) for i in range(3))
    outflows, service, profits, underlying, returns, gains, shares = np.zeros((7, *reserve.shape))
    for name, fund in funds.items():
        a, here = fund.accounts, np.array([group.fund == name for group in groups])
        in_units = here & np.array([group.portfolio == UNIT_LINKED for group in groups])
        in_euros = here & ~in_units if (here & ~in_units).any() else here
        closing, opening = _shares(reserve, in_euros), _before(_shares(reserve, in_euros))
        of_units = _before(_shares(reserve, in_units))

        whole = np.sum([flow.sign * a[field] * at[flow.timing] for field, flow in FLOWS.items()], axis=0)
        discounted += opening * (whole - discounted[here].sum(axis=0))
        paid, at_year_end = net_outflows(a), discounted * here[:, None] / at["end"]
        outflows += at_year_end - _shares(np.abs(at_year_end), here) * (at_year_end.sum(axis=0) - paid)
        for portfolio, fields in _SERVICE.items():
            own_kind = here & np.array([group.portfolio == portfolio for group in groups])
            costs = np.sum([a[field] for field in fields], axis=0)
            service += _before(_shares(reserve + death_cover, own_kind if own_kind.any() else here)) * costs

        share = fund.underlying_share
        own_income = a["own_funds_flow"] * (np.arange(len(a)) < len(a) - 1)
        profits += opening * (a["result"] - a["unit_linked_result"] - own_income) + of_units * a["unit_linked_result"]
        underlying += closing * share * fund.euro_assets + reserve * in_units[:, None]
        returns += opening * _before(share) * fund.euro_return + of_units * a["unit_linked_return"]
        gains += closing * share * fund.bond_gains
        shares += closing

    best_estimate = (discounted[:, ::-1].cumsum(axis=1)[:, ::-1] - discounted) / at["end"]
    interest = np.pad(best_estimate[:, :-1] * (at["end"][:-1] / at["end"][1:] - 1), ((0, 0), (1, 0)))
    interest += outflows - discounted / at["end"]
    for stock in (reserve, death_cover, underlying, gains):
        stock[:, -1] = 0
    stocks = reserve, death_cover, service, profits, underlying, returns, gains
    return Measured(best_estimate, outflows, interest, *stocks, shares[:, 0])


def net_outflows(accounts: np.ndarray) -> Floats:
    return np.sum([flow.sign * accounts[name] for name, flow in FLOWS.items()], axis=0)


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
