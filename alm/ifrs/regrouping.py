"""Passing balances that are held under earlier names to today's groups."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Floats, Ints
from alm.ifrs.accounts import Accounts
from alm.ifrs.groups import Part, earlier_names, numbered, shares_within, totals
from alm.ifrs.ledger import Balance, absorbed
from alm.ifrs.measurement import Measured


class Links(NamedTuple):
    """A link is the policies that one earlier name and one group have in common. Most groups are one link."""

    names: list[str]  # the earlier name of each
    groups: Ints  # the position of its group
    accounts: Accounts  # one row a link

    @classmethod
    def of(cls, accounts: Accounts, parts: Sequence[Part], each: Measured, tvog: Floats) -> Self:
        """`each` and `tvog` have one row a part."""
        of_part = numbered([part.group for part in parts])[1]
        links, position = numbered(list(zip(earlier_names(accounts.case, parts), of_part, strict=True)))
        groups, now = np.array([group for _, group in links]), each.summed(position)
        by_link = replace(
            accounts,
            groups=[accounts.groups[g] for g in groups],
            now=now,
            opening_tvog=totals(tvog, position),
            opening_ra=accounts.opening_ra[groups] * shares_within(groups, _size(now)),
            at_risk=accounts.at_risk[groups],
            locked_in_rates=accounts.locked_in_rates[groups],
        )
        return cls([name for name, _ in links], groups, by_link)

    def positions(self, names: Sequence[str]) -> Ints:
        """Of each link's earlier name among `names`."""
        position = {name: number for number, name in enumerate(names)}
        return np.array([position[name] for name in self.names])

    def passed_on(self, names: Sequence[str], held: Balance) -> Balance:
        """On (group,). A CSM goes to the links that have a surplus, and a loss component to those with a deficit."""
        source, surplus, size = self.positions(names), self.accounts.surplus, _size(self.accounts.now)
        csm = held.csm[source] * shares_within(source, surplus, size)
        loss = held.loss_component[source] * shares_within(source, -surplus, size)
        return absorbed(Balance(totals(csm, self.groups), totals(loss, self.groups)), 0.0)


def _size(of: Measured) -> Floats:
    return of.reserve[:, 0] + of.capital[:, 0]
