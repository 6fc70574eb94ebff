"""The part of the PPE that counts as own funds (Code des assurances, R351-21 and A132-16-1).

The law gives the principle. The amount follows the practice that the ACPR has set, whose text we do not hold.
"""

from typing import NamedTuple

from alm.case.case import Case
from alm.solvency.exposures import CentralPath


class SurplusFunds(NamedTuple):
    amount: float  # what comes off the best estimate
    ceded: float  # and off the recoverables, where a treaty has its share of the PPE

    @property
    def net(self) -> float:
        return self.amount - self.ceded


def surplus_funds(case: Case, path: CentralPath) -> dict[str, SurplusFunds]:
    """S = share x (opening PPE - the vintage that must be credited within a year), by fund."""
    found = {}
    for name, fund in case.ring_fenced().items():
        rules = fund.settings.fund
        amount = case.settings.solvency.surplus_funds * sum(rules.ppe[1 - rules.ppe_years :])
        found[name] = SurplusFunds(amount, amount * float(path.openings[name]["ppe_ceded"]))
    return found
