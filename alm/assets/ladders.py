"""The amounts by year end that stand for bond lines in the fund, so that a year's cost does not grow with them."""

from typing import NamedTuple, Self

import numpy as np

from alm.arrays import Bools, Floats, Ints, still_to_come
from alm.assets.bonds import Bonds
from alm.assets.flows import year_of
from alm.curves.curve import Curve

_LARGEST_EXPONENT = 600.0


class Ladders(NamedTuple):
    """On (line or rung, year from 0). Amounts of linked lines are in euros of the valuation date."""

    flows: Floats
    book: Floats  # amortised cost at each year end
    floating: Floats  # the nominal that earns that year's one-year rate, on top of `flows`

    @classmethod
    def of(cls, bonds: Bonds, book_value: Floats, curve: Curve) -> Self:
        """Flows are scaled so that the curve gives each market value: the spread pays for defaults.

        Book values follow the effective yield of the dated flows; those of floaters, an effective margin over the
        forward rates. A flow that is split takes the same shares of its book value.
        """
        promised = bonds.promised(curve)
        scale = promised.share_paid(bonds.market_value, curve)
        expected = promised.times(scale[promised.line])
        values = expected.discounted(curve).split()
        year = np.arange(values.shape[1])
        prices, floats, linked = curve.price(year), bonds.floating[:, None], bonds.linked[:, None]
        floating = floats * (scale * bonds.nominal)[:, None] * np.clip(bonds.end[:, None] - year + 1, 0, 1) * (year > 0)
        forward_interest = floating * (np.r_[1.0, prices[:-1]] / prices - 1)
        flows = values / prices / np.where(linked, bonds.prices(year), 1) - forward_interest

        line, time = expected.line, expected.time
        booked = expected.times(np.where(bonds.floating[line], curve.price(time), 1))
        booked = booked.times(np.where(bonds.linked[line], 1 / bonds.prices(time), 1))
        force = booked.force(book_value)
        to_come = np.pad(still_to_come(booked.at(force).split()[:, 1:]), ((0, 0), (0, 1)))
        growth = np.exp(np.minimum(np.outer(force, year), _LARGEST_EXPONENT)) / np.where(floats, prices, 1)
        return cls(flows, to_come * growth, floating)

    def by_rung(self, rung: Ints, rows: Bools, shape: tuple[int, int]) -> "Ladders":
        """The sums of these rows."""
        sums = Ladders(*np.zeros((3, *shape)))
        for own in np.unique(rung[rows]):
            for total, by_line in zip(sums, self, strict=True):
                total[own, : by_line.shape[1]] = (rows & (rung == own)) @ by_line
        return sums

    def a_year_on(self) -> "Ladders":
        flows, floating = (np.pad(ladder[:, 2:], ((0, 0), (1, 0))) for ladder in (self.flows, self.floating))
        return Ladders(flows, np.pad(self.book[:, 1:], ((0, 0), (0, 1))), floating)

    def equivalent_flows(self) -> Floats:
        """Fixed flows that have the same value on any curve, year 0 being the present.

        The one-year rate on a nominal is worth that nominal at the start of the year, less the same at its end.
        """
        return self.flows + np.diff(self.floating, append=0)


def rungs(bonds: Bonds, sales: str) -> Ints:
    """Lines of one rung are sold together. It is their place in the file, their year of redemption, or 0."""
    return np.arange(len(bonds.end)) if sales == "lifo" else year_of(bonds.end) * (sales == "shortest_first")
