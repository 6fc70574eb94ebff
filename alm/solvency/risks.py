"""From the positions before and after each shock to the modules, for the insurer and for each of its parts."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from alm.case.case import Case
from alm.solvency.credit import Rules
from alm.solvency.reinsurance import Recoverables, with_reinsurers
from alm.solvency.ring_fencing import as_undertaking, parts
from alm.solvency.scr import NIL, Charge, losses, modules
from alm.valuation.estimators import Estimate, largest
from alm.valuation.figures import Projected

Modules = dict[str, Charge]


class Risks(NamedTuple):
    case: Case  # with the reinsurers among its counterparties
    shocks: dict[str, Charge]  # by run
    whole: Modules
    life_before_treaties: Charge
    by_part: dict[str, Modules]  # empty with no ring-fenced fund

    @property
    def basic(self) -> Estimate:
        """The gross basic requirement, with no diversification between the parts."""
        return largest(self.whole[""].gross, sum((own[""].gross for own in self.by_part.values()), NIL))

    @classmethod
    def of(cls, central: Projected, shocked: Mapping[str, Projected], ceded: Recoverables, rules: Rules) -> Self:
        """What the treaties take off the gross life charge is the risk that they mitigate (Art. 196)."""
        case, before, after = central.case, central.position(), {name: run.position() for name, run in shocked.items()}
        whole = modules(case, shocks := losses(before, after), rules)
        life = whole["life"]
        if len(ceded):
            bare = losses(before.without_treaties(), {name: own.without_treaties() for name, own in after.items()})
            life = modules(case, bare, rules)["life"]
            case = with_reinsurers(case, ceded, max((life.gross - whole["life"].gross).value, 0))
            whole = modules(case, shocks, rules)
        by_part = {}
        for part, funds in parts(case).items():
            own = losses(central.position(funds), {name: run.position(funds) for name, run in shocked.items()})
            by_part[part] = modules(as_undertaking(case, part), own, rules, whole)
        return cls(case, shocks, whole, life, by_part)
