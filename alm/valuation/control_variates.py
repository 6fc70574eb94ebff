"""Amounts whose true mean is zero, to take sampling noise out of present values."""

import numpy as np

from alm.arrays import Floats
from alm.fund.accounts import SURPRISES
from alm.scenarios.set import ScenarioSet


def control_variates(accounts: np.ndarray, scenarios: ScenarioSet) -> Floats:
    """On (scenario, control), from the kernel's records on (scenario, year)."""
    return np.column_stack([accounts[name].sum(axis=1) for name in SURPRISES])
