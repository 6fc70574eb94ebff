"""The PAF and the PGG at the valuation date (Code des assurances, R343-3, 4 and 5).

The methods are those of the former articles A331-2 and A331-1-1, which the accounting regulation took over in 2016.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.case import Case
from alm.case.markets import with_curves
from alm.case.stress import stressed, with_assumptions, with_expenses, with_setting
from alm.curves.curve import Curve
from alm.fund.accounts import FLOWS, UNIT_LINKED_FIELDS
from alm.fund.investment import ladders
from alm.fund.projection import Projection
from alm.liabilities.basis import Basis
from alm.liabilities.pooling import VECTORS, Pool
from alm.regulation import rules_of
from alm.settings.fund import PpeBounds
from alm.settings.stress import Stress
from alm.valuation.estimators import Estimate
from alm.valuation.in_cash import in_cash
from alm.valuation.present_values import deflators


def paf(case: Case, pool: Pool) -> dict[str, Estimate]:
    """Due when 80% of the asset yield is below the guaranteed rate: the reserves at 60% of the TME, less those held.

    That gap is the value, at the new rate j, of each year's (guaranteed rate - j) x the reserve once the flows of
    the year's start have passed. Savings do not lapse, and no group's reserve is lowered.
    """
    given, rules, of = case.settings.statutory, rules_of("statutory")["paf"], pool.terms
    assert given is not None
    horizon, rate, earned = case.settings.horizon, rules["share_of_tme"] * given.tme, given.asset_yield
    if earned is None:
        earned = float(
            Projection.prepare(case, pool).accounts(case.scenarios.certainty_equivalent())["book_yield"][0, 1]
        )

    def by_year(name: str) -> Floats:
        """On (group, year from 0), until nobody is left."""
        later = np.zeros((pool.size, pool.later.shape[2] - 1))
        later[~pool.is_account] = pool.later[:, list(VECTORS).index(name), 1:]
        return np.c_[pool.vectors[name], later]

    held = (of["premium_layer"] == 0) & (of["conversion_year"] == 0)
    reserves = by_year("reserve")[:, :-1] * held[:, None]  # (group, year from 1) opening
    reserves[pool.is_account, horizon:] = 0
    at_once = (by_year("premium") * (1 - of["premium_loading"][:, None]) - by_year("advance"))[:, 1:]
    year = np.arange(1, reserves.shape[1] + 1)
    of_savings = np.where(
        year <= of["guarantee_years"][:, None], of["guaranteed_rate"][:, None], of["later_guarantee"][:, None]
    )
    guaranteed = np.where(pool.is_account[:, None], of_savings, of["technical_rate"][:, None])
    reserves[pool.is_account, 1:] *= np.cumprod(1 + guaranteed[pool.is_account, :-1], axis=1)
    promised = float(reserves[:, 0] @ guaranteed[:, 0] / (reserves[:, 0].sum() or 1))
    working = reserves + at_once * (held & ~pool.is_account)[:, None]
    gaps = ((guaranteed - rate) * working) @ (1 + rate) ** -year.astype(float)
    return {
        "paf": Estimate(float(np.maximum(gaps, 0).sum()) if rules["share_of_yield"] * earned < promised else 0.0),
        "paf.asset_yield": Estimate(earned),
        "paf.guaranteed_rate": Estimate(promised),
    }


def for_the_pgg(case: Case) -> Case:
    """Gross of reinsurance, with 80% of the structural lapses, the tables of the reserves, and no free premiums."""

    def prudent(basis: Basis) -> Basis:
        premiums = basis.premiums.model_copy(update={"free": False})
        return replace(basis, premiums=premiums, annuitant_mortality=basis.reserving_mortality)

    case = stressed(case, Stress(lapse_multiplier=rules_of("statutory")["pgg"]["share_of_lapses"]))
    case = with_assumptions(replace(case, basis=case.basis.each(prudent)), "lapse", lambda *_: {"dynamic": None})
    case = with_assumptions(
        case, "expenses", lambda _, own: {"on_reserve": own.on_reserve + own.on_assets, "on_assets": 0.0}
    )
    case = replace(case, own_rules=case.own_rules and case.own_rules.without("extra_lapse"))
    return with_setting(case, "reinsurance", {})


def pgg(case: Case, pool: Pool, units: Floats | None) -> dict[str, Estimate]:
    """Of a case `for_the_pgg`: for each fund, product and segment, the future costs that its margins do not cover.

    On assets that earn the rate at which it is discounted, that is the group's value less its reserve. What guarantees
    cost beyond that yield is for the PAF, so a group that has no margin provides for its costs alone.
    """
    total = 0.0
    for position, (name, fund) in enumerate(case.ring_fenced().items()):
        own, curve = pool.where(pool.of_fund(name)), prudent_yields(fund)
        fund = with_curves(fund, curve, curve)
        free = replace(with_expenses(fund, 0.0), basis=fund.basis.each(lambda b: replace(b, commission_multiplier=0.0)))
        values = {"with_costs": _values(fund, own), "without": _values(free, own), "reserve": own.opening_reserve}
        groups = pd.DataFrame(values).groupby([own.terms["product"], own.terms["segment"]]).sum()
        total += float((groups["with_costs"] - groups[["without", "reserve"]].max(axis=1)).clip(0).sum())
        total += 0.0 if units is None else _on_units(case, units[position, 0])
    return {"pgg": Estimate(total)}


def prudent_yields(fund: Case) -> Curve:
    """Whose one-year forward rates are the yields of the PGG.

    Bonds keep their book yield to their term, and are then replaced at 75% of the TME, or at 60% after five years.
    The other assets earn 70% of today's bond yield, or of 75% of the TME where there is no bond.
    """
    given, rules, years = (
        fund.settings.statutory,
        rules_of("statutory")["pgg"],
        np.arange(1, fund.curve.last_maturity + 1),
    )
    assert given is not None
    new = given.tme * np.where(years <= rules["near_years"], rules["near_share_of_tme"], rules["later_share_of_tme"])

    def by_year(*amounts: Floats) -> Floats:
        total = sum(each.sum(axis=0) for each in amounts)
        return np.pad(total, (0, len(years) + 1))[: len(years) + 1]

    in_euros, linked = ladders(fund)
    book, flows = by_year(in_euros.book, linked.book), by_year(in_euros.flows, linked.flows)
    coupons = flows[1:] + by_year(in_euros.floating)[1:] * fund.curve.rates[0] + np.diff(book)
    on_others = rules["share_of_bond_yield"] * (coupons[0] / book[0] if book[0] > 0 else new[0])
    others = max(fund.assets.total("book_value") - book[0], 0.0 if book[0] > 0 else 1.0)
    yields = (coupons + (book[0] - book[:-1]) * new + others * on_others) / (book[0] + others)
    return Curve.from_prices(1 / np.cumprod(1 + yields))


def _values(fund: Case, pool: Pool) -> Floats:
    """On (group,). Policyholders get what their contracts and the law give them, and get it at once."""
    projection = in_cash(fund, pool, target_rate=None, ppe_bounds=PpeBounds(max=0.0))
    factors = projection.factors(fund.scenarios.certainty_equivalent(), np.ones(1))[0]
    return pool.worth(pool, factors, projection.later.factors).total().sum(axis=1)


def _on_units(case: Case, flows: Floats) -> float:
    """`flows` is on (year, UNIT_LINKED_FIELDS). The units of a fund are one group, on today's forward rates."""
    at, of = deflators(case.scenarios.certainty_equivalent()), dict(zip(UNIT_LINKED_FIELDS, flows.T, strict=True))
    costs = sum(at[FLOWS[name].timing][0] @ of[name] for name in ("unit_linked_expenses", "unit_linked_commissions"))
    return max(
        float(costs - at["end"][0] @ of["unit_linked_fees"] - at["mid_year"][0] @ of["unit_linked_loadings"]), 0.0
    )
