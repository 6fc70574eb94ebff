"""The guaranteed part of the best estimate."""

from dataclasses import replace

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.fund.projection import FundProjection, Projection
from alm.valuation.present_values import present_values

_NOTHING_DISCRETIONARY = {"target_rate": None, "legal_minimum": False, "ppe": (), "terminal_gain_share": 0.0}


def guaranteed_value(projection: Projection) -> float:
    """Of the euro funds, on the certainty-equivalent path, with guaranteed rates alone and no dynamic lapse.

    The opening PPE counts as discretionary.
    """
    total = 0.0
    for fund in projection.funds.values():
        path = fund.case.scenarios.certainty_equivalent()
        pool = replace(fund.pool, terms=fund.pool.terms.assign(profit_share=0.0))
        accounts = FundProjection.prepare(_without_discretion(fund.case), pool).accounts(path)
        total += float(present_values(accounts, path, fund.case.opening_assets)["best_estimate"][0])
    return total


def _without_discretion(case: Case) -> Case:
    case = with_setting(case, "fund", case.settings.fund.model_copy(update=_NOTHING_DISCRETIONARY))
    return with_setting(case, "assumptions.lapse.dynamic", None)
