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
Runs = Mapping[str, Projected]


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
    def of(cls, central: Projected, shocked: Runs, ceded: Recoverables, rules: Rules) -> Self:
        whole = cls._of(central.case, None, central, shocked, ceded, rules)
        by_part = {
            p: whole.of_part(p, funds, central, shocked, ceded, rules) for p, funds in parts(central.case).items()
        }
        return whole._replace(by_part={part: own.whole for part, own in by_part.items()})

    def of_part(
        self, part: str, funds: list[str], central: Projected, shocked: Runs, ceded: Recoverables, rules: Rules
    ) -> Self:
        """With its own reinsurers, and under the rival shocks that are worst for the whole (Art. 217(6))."""
        case = as_undertaking(central.case, part, funds)
        return self._of(case, funds, central, shocked, ceded[ceded["fund"].isin(funds)], rules, self.whole)

    @classmethod
    def _of(
        cls,
        case: Case,
        funds: list[str] | None,
        central: Projected,
        shocked: Runs,
        ceded: Recoverables,
        rules: Rules,
        judged: Modules | None = None,
    ) -> Self:
        """What the treaties take off the gross life charge is the risk that they mitigate (Art. 196)."""
        before, after = central.position(funds), {name: run.position(funds) for name, run in shocked.items()}
        charges = modules(case, shocks := losses(before, after), rules, judged)
        life = charges["life"]
        if len(ceded):
            bare = losses(before.without_treaties(), {name: own.without_treaties() for name, own in after.items()})
            life = modules(case, bare, rules, judged)["life"]
            case = with_reinsurers(case, ceded, max((life.gross - charges["life"].gross).value, 0))
            charges = modules(case, shocks, rules, judged)
        return cls(case, shocks, charges, life, {})
