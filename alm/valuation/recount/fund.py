"""The gaps between the kernel's accounts and their recount, by the name of the control that reads them."""

from dataclasses import replace

import numpy as np

from alm.arrays import Floats
from alm.errors import RuleError
from alm.fund.projection import FundProjection, Projection
from alm.scenarios.set import ScenarioSet
from alm.valuation.recount import assets, decided
from alm.valuation.recount.path import Walked, rough
from alm.valuation.recount.policies import Recounted, recounted
from alm.valuation.recount.treaties import Ceded

_NEARLY_NOTHING = 1e3  # times the kernel's negligible amount: a yield on less than that is not recounted


def gaps(projection: Projection, central: ScenarioSet, units: Floats | None, roughly_too: bool) -> dict[str, float]:
    """On the certainty-equivalent path, and if asked on a rough one. A NaN stays a NaN."""
    found: list[dict[str, float]] = []
    for position, fund in enumerate(projection.funds.values()):
        found.append(_gaps(Walked.along(fund, central, None if units is None else units[position])))
        found += [_rough_gaps(fund, rough(central))] if roughly_too else []
    return {name: float(np.max([each[name] for each in found])) for name in found[0]}


def _rough_gaps(fund: FundProjection, path: ScenarioSet) -> dict[str, float]:
    """A user's rule need not have an answer on a path that no scenario takes. The case's rules are then recounted."""
    try:
        return _gaps(Walked.along(fund, path, None))
    except RuleError:
        return _gaps(Walked.along(FundProjection.prepare(replace(fund.case, own_rules=None), fund.pool), path, None))


def _gaps(walked: Walked) -> dict[str, float]:
    a, before, policies = walked.accounts, walked.before, recounted(walked)
    expected = dict(policies.fields)
    expected["credited"] = expected["credited"] + a["ppe_paid"]

    kept, cash = assets.kept_after_mass_lapse(walked), assets.at_the_start(walked)
    book, market = assets.book_after_mass_lapse(walked) + cash, assets.market_value(before) * kept + cash
    ceded, owed = Ceded.of(walked, policies), policies.working_reserve + before["ppe"]
    mean = owed + policies.mid_year_change / 2
    held, mean_held = owed - ceded.in_cash.opening, mean - ceded.in_cash.mean
    matters = np.minimum(mean_held, held) > _NEARLY_NOTHING * walked.fund.rules.negligible
    backing = np.maximum(market, 0) * _share(held, book)
    has_reserves = policies.working_reserve > _NEARLY_NOTHING * walked.fund.rules.negligible
    rate = policies.costed_reserve / np.where(has_reserves, policies.working_reserve, 1)
    expected["investment_expenses"] = np.where(matters & has_reserves, rate * backing, a["investment_expenses"])
    theirs, reach = _share(mean_held, book - assets.mid_year_outgo(a) / 2), mean / np.where(matters, mean_held, np.inf)
    income = a["investment_income"] + a["realised_gains"] - a["pdd_added"] - a["pre_added"]
    financial = reach * (theirs * income - a["investment_expenses"])
    interest = np.where(matters, financial * ceded.deposited.mean / np.where(matters, mean, 1), a["deposit_interest"])
    mean_book = np.where(matters, np.maximum(book - assets.mid_year_outgo(a) / 2, mean_held), np.inf)
    on_reserve = income * np.minimum(before["capitalisation_reserve"], mean_book - mean_held) / mean_book
    sharing = _profit_sharing(walked, policies, financial, on_reserve, reach * a["gains_for_target"], ceded.risk)
    sharing.append(a["book_yield"] * mean - (financial - reach * theirs * a["gains_for_target"]))
    return {
        "benefits": walked.gap_to(expected | ceded.fields(walked, interest) | _at_the_horizon(walked, ceded)),
        "profit_sharing": walked.gap(each * matters for each in sharing),
        "accounts": walked.gap_to(_accounts(walked)),
    }


def _share(provisions: Floats, book: Floats) -> Floats:
    return np.divide(provisions, np.maximum(book, provisions), out=np.zeros(len(book)), where=provisions > 0)


def _profit_sharing(
    walked: Walked, policies: Recounted, financial: Floats, on_reserve: Floats, gains: Floats, ceded_risk: Floats
) -> list[Floats]:
    """Amounts that must be nil.

    `financial` is the provisions' income, `on_reserve` the capitalisation reserve's, and `gains` serve the target.
    """
    a, before, rules = walked.accounts, walked.before, walked.fund.case.settings.fund
    technical = a["fees"] + a["loadings"] + a["mortality_result"] - a["expenses"] - a["commissions"]
    kept = np.maximum(0.1 * technical, 0.045 * policies.term_premiums)
    shared = financial + on_reserve * rules.share_reserve_income
    account = (0.85 * shared + technical - kept - ceded_risk - before["legal_debit"]) * rules.legal_minimum
    given = a["credited"] - a["ppe_released"] + a["fees"]
    due = np.maximum(np.maximum(account, 0) - given, 0) * rules.legal_minimum
    debit = np.maximum(-account, 0) if rules.legal_minimum else before["legal_debit"]
    bonus, found = policies.bonus + a["ppe_paid"], a["ppe_released"] + gains + a["margin_given_up"]
    deferred = policies.deferred - np.maximum(bonus - found, 0) * (rules.ppe_bounds.max is not None)  # at the least
    due = np.clip(a["ppe_added"], np.maximum(due, deferred), np.maximum(due, policies.deferred))
    beyond_the_law, expiring = a["ppe_added"] - due, walked.state("ppe")[:-1, 0]
    if walked.fund.case.decides("ppe_to_release"):
        set_aside, expiring = decided.ppe_moves(walked, beyond_the_law, financial + technical - given - due)
        beyond_the_law = beyond_the_law - set_aside
    most = np.maximum(policies.shortfall + expiring * getattr(rules.crediting, "expiring_on_top", False), expiring)
    return [
        policies.unpaid,
        np.maximum(deferred - a["ppe_added"], 0),
        a["legal_account"] - account,
        np.maximum(beyond_the_law, 0) if getattr(rules.crediting, "recovers", False) else beyond_the_law,
        a["legal_debit"] - debit,
        np.maximum(expiring - a["ppe_released"], 0),
        bonus - np.clip(bonus, found, most if rules.ppe_bounds.max is None else None),
    ]


def _later_benefits(walked: Walked) -> Floats:
    book = walked.fund.book
    return walked.state("revaluation")[1:] @ book.annuities.later_value + book.later_unallocated


def _ceded_unneeded(walked: Walked) -> Floats:
    """What the reinsurers' later payments leave of their share of the reserves."""
    annuities = walked.fund.book.annuities
    return walked.state("revaluation")[1:] @ (
        annuities.cessions["share"] * annuities.reserve[-1] - annuities.later_ceded
    )


def _at_the_horizon(walked: Walked, ceded: Ceded) -> dict[str, Floats]:
    a, rules = walked.accounts, walked.fund.case.settings.fund
    owed, gain = a["savings_reserve"] + a["ppe"], assets.market_value(a) - a["book_assets"]
    annuities, provisions = walked.fund.pool.sides[1], owed + a["annuity_reserve"]
    outside = (annuities.terms["profit_share"] == 0) & (not rules.legal_minimum)
    sharing = provisions - walked.state("revaluation")[-1] @ (annuities.vectors["reserve"][:, -1] * outside)
    held = np.maximum(a["book_assets"], provisions - ceded.in_cash.closing)
    on_a_euro = gain / np.where(held > walked.fund.rules.negligible, held, np.inf)
    shared, last = rules.terminal_gain_share * np.maximum(on_a_euro, 0) * sharing, walked.year == len(a)
    theirs = (ceded.in_cash.of_ppe + ceded.deposited.of_ppe) * shared - ceded.deposited.closing * on_a_euro
    return {
        "terminal_payout": a["ppe_paid"] + (owed + _later_benefits(walked) + shared) * last,
        "ceded_payout": (ceded.in_cash.closing - _ceded_unneeded(walked) + theirs) * last,
    }


def _accounts(walked: Walked) -> dict[str, Floats]:
    a, before, rules = walked.accounts, walked.before, walked.fund.case.settings.fund
    rate, reserved, losses = (
        rules.tax_rate,
        assets.reserve_gains(walked),
        walked.fund.balances(walked.states)["tax_losses"],
    )
    profit, offset = a["result"] - a["reserve_tax"] + reserved, 0.0
    if limits := rules.tax_losses:
        allowed = np.minimum(profit, limits.threshold + limits.share * (profit - limits.threshold))
        offset = np.clip(allowed, 0, losses[:-1])
        carried = losses[:-1] - offset + np.maximum(-profit, 0)
        offset = offset + losses[1:] - carried  # losses that are not carried forward show as a gap in the tax
    unneeded = np.maximum(a["annuity_reserve"] - _later_benefits(walked) - _ceded_unneeded(walked), 0) * (
        walked.year == len(a)
    )
    lots = walked.state("lot_value")[1:]
    by_lot = dict(zip(("equities", "property"), lots.sum(axis=2).T, strict=True)) if lots.size else {}
    return by_lot | {
        "investment_income": assets.investment_income(walked),
        "derivative_flows": assets.derivative_flows(walked),
        "capitalisation_reserve": before["capitalisation_reserve"] + (1 - rate) * reserved,
        "reserve_tax": rate * reserved,
        "pdd": assets.pdd(walked),
        "pre": assets.pre(walked),
        "tax": rate * (np.maximum(profit, 0) - offset),
        "terminal_tax": rate * unneeded,
        "book_equity": before["book_equity"] + (a["result"] - a["tax"]) * rules.mutual,
    }
