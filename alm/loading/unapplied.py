"""Assumptions that a case gives, and that some of its products do not follow."""

from collections.abc import Collection
from functools import reduce
from typing import NamedTuple

from alm.settings.assumptions import Assumptions


class Reach(NamedTuple):
    """The products that a key moves, and those that a user could expect it to move too."""

    moves: tuple[str, ...]
    spares: tuple[str, ...] = ()


_ACCOUNTS, _ANNUITIES = ("savings", "unit_linked"), ("annuities", "deferred_annuities")
_LAPSE_APART = ("covers", "deferred_annuities")
_EUROS = ("savings", *_ANNUITIES, "covers")
_ALL = (*_EUROS, "unit_linked")
REACH = {
    "mortality_factor": Reach(_ALL),
    "target_spread": Reach(("savings",)),
    "annuitant_mortality": Reach((*_ANNUITIES, "savings")),
    "reserving_mortality": Reach((*_ANNUITIES, "savings"), ("covers",)),
    "lapse.structural": Reach(_ACCOUNTS, _LAPSE_APART),
    "lapse.covers": Reach(("covers",)),
    "lapse.deferred_annuities": Reach(("deferred_annuities",)),
    "lapse.partial": Reach(_ACCOUNTS, _LAPSE_APART),
    "lapse.dynamic": Reach(("savings",), ("unit_linked", *_LAPSE_APART)),
    "lapse.expected_rate": Reach(("savings",)),
    "expenses.per_policy": Reach(_ALL),
    "expenses.fixed_share": Reach((*_ACCOUNTS, *_LAPSE_APART)),
    "expenses.on_reserve": Reach(_ALL),
    "expenses.on_reserve_inflation": Reach(_ALL),
    "expenses.on_benefits": Reach(("savings",), ("unit_linked", *_ANNUITIES, "covers")),
    "expenses.on_assets": Reach(_EUROS, ("unit_linked",)),
    "expenses.inflation": Reach(_ALL),
    "expenses.indexation": Reach(_ALL),
    "expenses.cover_costs": Reach(("covers",)),
    "expenses.cover_commissions": Reach(("covers",)),
    "premiums.scheduled": Reach((*_ACCOUNTS, "covers")),
    "premiums.free": Reach(("savings",)),
    "premiums.end_age": Reach((*_ACCOUNTS, "covers")),
    "premiums.boundary": Reach((*_ACCOUNTS, "covers")),
    "annuitisation": Reach(("savings",)),
    "retirement": Reach(("deferred_annuities",)),
    "unit_linked": Reach(("unit_linked",)),
}


def unapplied(general: Assumptions, products: Collection[str], segment: str = "") -> list[str]:
    """One warning for each key that differs from its default and passes over some of these products."""
    assumptions, followed = general.segments[segment] if segment else general, general.by_segment()[segment]
    place = f"assumptions.segments.{segment}" if segment else "assumptions"

    def value(of: object, key: str) -> object:
        return reduce(lambda block, name: getattr(block, name, None), key.split("."), of)

    warnings = []
    for key, (moves, spares) in REACH.items():
        if value(assumptions, key) in (None, value(Assumptions(), key)):
            continue
        passed_over = [name for name in products if name in spares or not set(moves) & set(products)]
        advice = ""
        if key == "lapse.structural":
            passed_over = [name for name in passed_over if not getattr(followed.lapse, name, 0)]
            own_keys = [f"{place}.lapse.{name}" for name in passed_over if name in spares]
            advice = f" Their rate is nil unless you give {' and '.join(own_keys)}." if own_keys else ""
        if passed_over:
            warnings.append(f"{place}.{key} is not applied to: {', '.join(passed_over)}.{advice}")
    hidden = segment and assumptions.mortality and general.annuitant_mortality and not assumptions.annuitant_mortality
    if hidden and (annuities := [name for name in products if name in _ANNUITIES]):
        advice = f"Give them {place}.annuitant_mortality."
        warnings.append(f"{place}.mortality is not applied to: {', '.join(annuities)}. {advice}")
    return warnings
