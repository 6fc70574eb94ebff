"""The user's own management rules, as a case carries them."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from alm.arrays import Floats
from alm.files.rule_file import RuleFile


class Past(NamedTuple):
    """What the rules of a fund have been shown, when the case is the result of rolling another forward."""

    shown: Floats  # (year from the first valuation date, number)
    zero_price: Floats  # (year, maturity from 1) at each of those dates but the last
    at_target: Floats  # (number,) the last year, as it stood when its target was asked


@dataclass(frozen=True)
class OwnRules:
    file: RuleFile
    decisions: tuple[str, ...]  # those that the file takes
    serves_target: bool = True  # or its target is only what policyholders expect
    past: dict[str, Past] = field(default_factory=dict)  # by fund
    fund: str = ""  # the name of the one that the case is cut down to

    def without(self, *decisions: str) -> Self:
        return replace(self, decisions=tuple(name for name in self.decisions if name not in decisions))

    def without_discretion(self) -> Self:
        """They serve no target, and leave the PPE alone. Policyholders behave as before."""
        return replace(self.without("ppe_to_release", "margin_to_give_up"), serves_target=False)
