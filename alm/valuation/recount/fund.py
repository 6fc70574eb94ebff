"""The gaps between the kernel's accounts and their recount, by the name of the control that reads them."""

import numpy as np

from alm.arrays import Floats
from alm.fund.projection import Projection
from alm.scenarios.set import ScenarioSet
from alm.valuation.recount import assets
from alm.valuation.recount.path import Walked, rough
from alm.valuation.recount.policies import Recounted, recounted

_NEARLY_NOTHING = 1e3  # times the kernel's negligible amount: a yield on less than that is not recounted


def gaps(projection: Projection, central: ScenarioSet, units: Floats | None, roughly_too: bool) -> dict[str, float]:
    """On the certainty-equivalent path, and if asked on a rough one. A NaN stays a NaN."""
    found: list[dict[str, float]] = []
    for position, fund in enumerate(projection.funds.values()):
        found.append(_gaps(Walked.along(fund, central, None if units is None else units[position])))
        found += [_gaps(Walked.along(fund, rough(central), None))] if roughly_too else []
    return {name: float(np.max([each[name] for each in found])) for name in found[0]}


def _gaps(walked: Walked) -> dict[str, float]:
    a, before, policies = walked.accounts, walked.before, recounted(walked)
    expected = dict(policies.fields)
    expected["credited"] = expected["credited"] + a["ppe_paid"]

    kept, cash = assets.kept_after_mass_lapse(walked), assets.at_the_start(walked)
    book, market = assets.book_after_mass_lapse(walked) + cash, assets.market_value(before) * kept + cash
    owed = policies.working_reserve + before["ppe"]
    mean = owed + policies.mid_year_change / 2
    matters = np.minimum(mean, owed) > _NEARLY_NOTHING * walked.fund.rules.negligible
    backing = np.maximum(market, 0) * _share(owed, book)
    has_reserves = policies.working_reserve > _NEARLY_NOTHING * walked.fund.rules.negligible
    rate = policies.costed_reserve / np.where(has_reserves, policies.working_reserve, 1)
    expected["investment_expenses"] = np.where(matters & has_reserves, rate * backing, a["investment_expenses"])
    theirs = _share(mean, book - assets.mid_year_outgo(a) / 2)
    return {
        "benefits": walked.gap_to(expected | {"terminal_payout": _terminal_payout(walked)}),
        "profit_sharing": walked.gap(each * matters for each in _profit_sharing(walked, policies, mean, theirs)),
        "accounts": walked.gap_to(_accounts(walked)),
    }


def _share(provisions: Floats, book: Floats) -> Floats:
    return np.divide(provisions, np.maximum(book, provisions), out=np.zeros(len(book)), where=provisions > 0)


def _profit_sharing(walked: Walked, policies: Recounted, mean: Floats, theirs: Floats) -> list[Floats]:
    """Amounts that must be nil. `theirs` is the share of the assets that backs the `mean` provisions."""
    a, before, rules = walked.accounts, walked.before, walked.fund.case.settings.fund
    income = a["investment_income"] + a["realised_gains"] - a["pdd_added"] - a["pre_added"]
    financial = theirs * income - a["investment_expenses"]
    technical = a["fees"] + a["loadings"] + a["mortality_result"] - a["expenses"] - a["commissions"]
    kept = np.maximum(0.1 * technical, 0.045 * policies.term_premiums)
    account = (0.85 * financial + technical - kept - before["legal_debit"]) * rules.legal_minimum
    given = a["credited"] - a["ppe_released"] + a["fees"]
    due = np.maximum(np.maximum(account, 0) - given, 0) * rules.legal_minimum
    debit = np.maximum(-account, 0) if rules.legal_minimum else before["legal_debit"]
    beyond_the_law, expiring = a["ppe_added"] - due, walked.state("ppe")[:-1, 0]
    bonus, found = policies.bonus + a["ppe_paid"], a["ppe_released"] + a["gains_for_target"] + a["margin_given_up"]
    return [
        a["book_yield"] * mean - (financial - theirs * a["gains_for_target"]),
        policies.unpaid,
        np.maximum(beyond_the_law, 0) if getattr(rules.crediting, "recovers", False) else beyond_the_law,
        a["legal_debit"] - debit,
        np.maximum(expiring - a["ppe_released"], 0),
        bonus
        - np.clip(bonus, found, np.maximum(policies.shortfall, expiring) if rules.ppe_bounds.max is None else None),
    ]


def _later_benefits(walked: Walked) -> Floats:
    book = walked.fund.book
    return walked.state("revaluation")[1:] @ book.annuities.later_value + book.later_unallocated


def _terminal_payout(walked: Walked) -> Floats:
    a, share = walked.accounts, walked.fund.case.settings.fund.terminal_gain_share
    owed, gains = a["savings_reserve"] + a["ppe"], np.maximum(assets.market_value(a) - a["book_assets"], 0)
    annuities, provisions = walked.fund.pool.sides[1], owed + a["annuity_reserve"]
    outside = (annuities.terms["profit_share"] == 0) & (not walked.fund.case.settings.fund.legal_minimum)
    sharing = provisions - walked.state("revaluation")[-1] @ (annuities.vectors["reserve"][:, -1] * outside)
    held = np.maximum(a["book_assets"], provisions)
    behind = sharing / np.where(held > walked.fund.rules.negligible, held, np.inf)
    return a["ppe_paid"] + (owed + _later_benefits(walked) + share * gains * behind) * (walked.year == len(a))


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
    unneeded = np.maximum(a["annuity_reserve"] - _later_benefits(walked), 0) * (walked.year == len(a))
    return {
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
