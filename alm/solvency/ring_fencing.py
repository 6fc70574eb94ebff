"""Ring-fenced funds: each is an undertaking of its own, and so is the rest (Art. 80, 81 and 217)."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from alm.assets.portfolio import Portfolio
from alm.case.case import Case
from alm.valuation.estimators import Estimate, largest

REST = ""


def parts(case: Case) -> dict[str, list[str]]:
    """The funds of each part: a ring-fenced fund by its name, and the REST. Empty with no such fund."""
    apart = [name for name, own in case.settings.funds.items() if own.ring_fenced is True]
    rest = [name for name in case.settings.funds if name not in apart]
    return {name: [name] for name in apart} | {REST: rest} if apart else {}


def holders(case: Case) -> dict[str, list[str]]:
    """The same, but an immaterial fund stands apart too, and there is no REST without a fund."""
    apart = {name: [name] for name, own in case.settings.funds.items() if own.ring_fenced}
    rest = [name for name in case.settings.funds if name not in apart]
    return apart | ({REST: rest} if apart and rest else {})


def held_by(assets: Portfolio, funds: Collection[str], cash: float = 0.0) -> Portfolio:
    lines: dict[str, Any] = {name: table[table["fund"].isin(funds)] for name, table in assets.tables().items()}
    return replace(assets, cash=cash, **lines)


def as_undertaking(case: Case, part: str, funds: Collection[str]) -> Case:
    """With its own assets. It shares the debtors that the case gives by assets, and the REST has the given charges."""
    solvency, every = case.settings.solvency, case.ring_fenced()
    share = sum(every[name].opening_assets for name in funds) / case.opening_assets
    own: dict[str, Any] = {
        "counterparties": {
            name: other.model_copy(update={"loss_given_default": share * other.loss_given_default})
            for name, other in solvency.counterparties.items()
        },
        "receivables": share * solvency.receivables,
        "overdue_receivables": share * solvency.overdue_receivables,
    }
    own |= {} if part == REST else {"given": {}, "intangibles": 0.0}
    settings = case.settings.model_copy(update={"solvency": solvency.model_copy(update=own)})
    cash = sum(case.settings.funds[name].cash for name in funds)
    return replace(case, settings=settings, assets=held_by(case.assets, funds, cash))


def deduction(restricted: Mapping[str, Estimate], notional: Mapping[str, Estimate]) -> Estimate:
    """Each fund's restricted own funds above its notional SCR, or all of them if it has none (Art. 81)."""
    return sum((largest(amount - notional.get(name, 0.0), 0) for name, amount in restricted.items()), Estimate(0.0))
