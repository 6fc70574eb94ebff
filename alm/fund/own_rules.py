"""From the user's own rules on a case to what the kernel needs to ask them."""

from typing import Any

import numpy as np

from alm.arrays import Floats
from alm.case.case import Case
from alm.fund.book import kernel_array, segment_positions
from alm.fund.investment import held_through
from alm.fund.look_through import DIRECT, HeldThrough
from alm.fund.reference_rates import reference_rates
from alm.fund.showing import AT_TARGET, SET_ASIDE
from alm.fund.state import Own
from alm.liabilities.pooling import Pool
from alm.rules.layout import MEMORY, PLACES, SHOWN, Call, Decisions
from alm.rules.module import RuleModule
from alm.rules.year import code_of
from alm.settings.rates import MarketRate

_NONE = np.zeros(0)
NO_OWN_RULES = Own(
    is_used=False,
    asks=Decisions(),
    sets_lapses=False,
    target_is_expected=False,
    needs_opening_target=False,
    elapsed=0,
    segments=_NONE,
    class_segments=_NONE,
    has_last_rate=_NONE,
    held_through=HeldThrough(_NONE, _NONE, np.zeros((0, DIRECT))),
    prices=0,
    call=np.zeros(len(Call._fields), np.int64),
)
_WIDTH = SHOWN.itemsize // 8


def kernel_own(case: Case, savings: Pool) -> Own:
    """`asks`, `prices` and `call` are filled in for each call of the kernel."""
    if not (own := case.own_rules):
        return NO_OWN_RULES
    terms, past = savings.classes[0], own.past.get(own.fund)
    segments = kernel_array([code_of(name) for name in ("", *case.basis.segments)])
    has_last_rate = ~np.isnan(terms["last_served_rate"])
    is_expected = _target_is_expected(case)
    has_law = any(each.lapse.dynamic for each in case.settings.assumptions.by_segment().values())
    reacts = case.decides("extra_lapse") or has_law
    return NO_OWN_RULES._replace(
        is_used=True,
        sets_lapses=case.decides("extra_lapse") or is_expected,
        target_is_expected=is_expected,
        needs_opening_target=bool(is_expected and reacts and has_last_rate.any()),
        elapsed=len(past.shown) - 1 if past else 0,
        segments=segments,
        class_segments=segments[segment_positions(case.basis, terms["segment"])],
        has_last_rate=kernel_array(has_last_rate),
        held_through=held_through(case),
    )


def _target_is_expected(case: Case) -> bool:
    return case.decides("target_rate") and case.settings.assumptions.lapse.expected_rate is None


def unused_fields() -> dict[str, Floats]:
    """Those of the state that only own rules need."""
    return dict.fromkeys(("opening_target", "gap", "answers", "ppe_decided", "shares"), _NONE) | {
        "shown": np.zeros((0, _WIDTH))
    }


def opening_fields(case: Case, savings: Pool, investment_funds: int, expected_rate: float) -> dict[str, Floats]:
    by_segment = np.zeros(1 + len(case.basis.segments))
    if not (own := case.own_rules):
        return unused_fields() | {"target": by_segment}
    past, served = own.past.get(own.fund), savings.classes[0]["last_served_rate"]
    so_far = past.shown if past else _at_the_valuation_date(case, savings, expected_rate)
    shown = np.pad(so_far, ((0, case.settings.horizon - SET_ASIDE), (0, 0)))
    shown[AT_TARGET] = past.at_target if past else 0.0
    shown[:, PLACES["maturity_asked"]] = np.nan
    return {
        "shown": shown,
        "rate": np.nan_to_num(served),
        **dict.fromkeys(("target", "opening_target"), by_segment),
        "gap": np.zeros(len(served) * case.decides("extra_lapse")),
        "answers": np.zeros(MEMORY),
        "ppe_decided": np.zeros(1),
        "shares": np.zeros(DIRECT + investment_funds),
    }


def _at_the_valuation_date(case: Case, savings: Pool, expected_rate: float) -> Floats:
    """The kernel adds the balance sheet. The last rate served stands in for the rates that the case does not give."""
    assert case.own_rules
    served, shown = _last_served_rate(case, savings), np.zeros(1, SHOWN)
    given: dict[str, Any] = {
        "fund": code_of(case.own_rules.fund),
        "memory": RuleModule.of(case.own_rules.file).opening_memory,
        "expected_rate": served if _target_is_expected(case) else expected_rate,
        **dict.fromkeys(("equity_index", "property_index", "price_index"), 1.0),
        **dict.fromkeys(("last_served_rate", "served_rate", "book_yield", "target_rate"), served),
    }
    for name, value in given.items():
        shown[name] = value
    return shown.view(np.float64)[None]


def _last_served_rate(case: Case, savings: Pool) -> float:
    """The mean of those given. Without any, what the case has policyholders expect, on the curve before any shock.

    A target that the rules replace has no part in it.
    """
    rates, reserves = savings.terms["last_served_rate"], savings.opening_reserve
    if (given := ~np.isnan(rates) & (reserves > 0)).any():
        return float(np.average(rates[given], weights=reserves[given]))
    target = None if case.decides("target_rate") else case.settings.fund.target_rate
    rule = case.settings.assumptions.lapse.expected_rate or target or MarketRate()
    curve = case.assets.targets[""].curve
    return float(reference_rates(rule, curve.forward_prices(0, case.scenarios.maturities)[None], curve)[0, 0])
