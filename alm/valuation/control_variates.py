"""Amounts whose true mean is zero, to take sampling noise out of present values."""

import numpy as np

from alm.arrays import Floats
from alm.fund.accounts import SURPRISES
from alm.scenarios.set import ScenarioSet

SHORT_BOND, LONG_BOND = 2, 30
RATE_MOVE = 0.02  # sets the size of a control, which matters only beside rounding


def control_variates(accounts: np.ndarray, scenarios: ScenarioSet) -> Floats:
    """On (scenario, control), from the kernel's records on (scenario, year), the most useful first.

    After the fund's own investment surprises come the gains of three bond strategies. Two put each year's opening
    provisions in a long or a short bond, and follow the liabilities' duration. The third holds the long bond in
    proportion to how far rates have moved, and follows their convexity. Each stake is known when its year starts,
    so its deflated gain has mean zero. The surprise on derivatives comes last.

    The strategies nearly offset each other, so a regression on them magnifies any error in the bond prices. They
    stake nothing on a set that is not known to be free of arbitrage.
    """
    *surprises, of_derivatives = [accounts[name].sum(axis=1) for name in SURPRISES]
    stake = (accounts["savings_reserve"] + accounts["annuity_reserve"] + accounts["ppe"])[:, :-1]
    stake = stake * scenarios.arbitrage_free
    long, short = (stake * _bond_surprises(scenarios, maturity) for maturity in (LONG_BOND, SHORT_BOND))
    strategies = [long * _rate_moves(scenarios) / RATE_MOVE, long, short]
    return np.column_stack(surprises + [gains.sum(axis=1) for gains in strategies] + [of_derivatives])


def _bond_surprises(scenarios: ScenarioSet, maturity: int) -> Floats:
    """The deflated gain on one euro in a zero-coupon bond for a year, on (scenario, year from 1)."""
    return scenarios.deflator[:, 1:] * scenarios.bond_growth(maturity) - scenarios.deflator[:, :-1]


def _rate_moves(scenarios: ScenarioSet) -> Floats:
    """The one-year rate at the start of each year, less today's forward for it or for the long bond's last year."""
    rates = -np.log(scenarios.zero_price[:, :-1, 0])
    forwards = -np.diff(np.log(scenarios.zero_price[:, 0, :LONG_BOND]), prepend=0)
    return rates - forwards[:, np.minimum(np.arange(rates.shape[1]), LONG_BOND - 1)]
