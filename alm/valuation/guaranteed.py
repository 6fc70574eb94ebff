"""The guaranteed part of the best estimate."""

from dataclasses import replace

import numpy as np

from alm.arrays import Bools
from alm.case.case import Case
from alm.case.stress import with_assumptions, with_setting
from alm.fund.book import kernel_book
from alm.fund.projection import FundProjection, Projection
from alm.valuation.present_values import present_values

_NOTHING_DISCRETIONARY = {
    "target_rate": None,
    "legal_minimum": False,
    "ppe": (),
    "terminal_gain_share": 0.0,
    "leavers_rate": "guarantee",
}


Guaranteed = dict[str, list[float]]
"""By fund, in euros: the best estimate with no profit sharing, and the value of its treaties."""


def guaranteed_values(projection: Projection) -> Guaranteed:
    """On the certainty-equivalent path, with guaranteed rates alone and no dynamic lapse.

    The opening PPE counts as discretionary. Empty when no fund has anything to share: all is then guaranteed, whatever
    options and dynamic lapses cost.
    """
    found = {}
    for name, fund in projection.funds.items() if any(map(_shares_anything, projection.funds.values())) else ():
        path, bare = fund.case.scenarios.certainty_equivalent(), guarantees(fund)
        values = present_values(bare.accounts(path), path, fund.case.opening_assets)
        on_the_ppe = fund.balances(fund.opening)["deposit"] - bare.balances(bare.opening)["deposit"]  # is owed anyway
        found[name] = [float(values["best_estimate"][0]), float(values["pv_reinsurance"][0] - on_the_ppe)]
    return found


def _shares_anything(fund: FundProjection) -> bool:
    rules, invested = fund.case.settings.fund, fund.rules.investment
    has_gains = (
        rules.terminal_gain_share
        and fund.pool.is_account.any()
        and (fund.case.decides("allocation") or invested.bond_share.any() or invested.index_share.any())
    )
    return bool(_has_discretion(fund.case) or has_gains or fund.pool.terms["profit_share"].any())


def _has_discretion(case: Case) -> bool:
    rules = case.settings.fund
    gives_more = rules.legal_minimum or any(rules.ppe) or rules.leavers_rate != "guarantee"
    return gives_more or case.has_target or case.decides("ppe_to_release")


def guaranteed_without_profits(projection: Projection) -> float:
    """The part of that value held by the groups that share in no profit."""
    total = 0.0
    for fund in projection.funds.values():
        factors = (bare := guarantees(fund)).factors(fund.case.scenarios.certainty_equivalent(), np.ones(1))[0]
        total += float(fund.pool.worth(fund.pool, factors, bare.later.factors).total()[without_profits(fund)].sum())
    return total


def without_profits(fund: FundProjection) -> Bools:
    """The groups that share in no profit."""
    return (fund.pool.terms["profit_share"] == 0) & ~(fund.pool.is_account & _has_discretion(fund.case))


def guarantees(fund: FundProjection) -> FundProjection:
    case = with_setting(fund.case, "fund", fund.case.settings.fund.model_copy(update=_NOTHING_DISCRETIONARY))
    if own := case.own_rules:
        case = replace(case, own_rules=own.without_discretion().without("target_rate", "extra_lapse"))
    book = kernel_book(case := with_assumptions(case, "lapse", lambda *_: {"dynamic": None}), fund.pool)
    book.savings.classes["profit_share"] = book.annuities.profit_share[:] = 0
    return FundProjection.prepare(case, fund.pool, book)
