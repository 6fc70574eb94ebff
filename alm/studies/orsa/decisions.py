"""Portfolios that are transferred or ceded on the valuation date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.case.treaties import ceded_rows, key_of
from alm.errors import InputError
from alm.fund.opening import ceded_balances
from alm.fund.projection import Projection
from alm.liabilities.products import TREATIES
from alm.rolling.policies import scaled, stacked
from alm.rolling.transfers import (
    Book,
    reserves_by_fund,
    with_assets,
    with_cash,
    with_fund,
    with_model_points,
    with_more_policies,
)
from alm.settings.orsa import QuotaShare, TransferOut
from alm.settings.reinsurance import Treaty
from alm.valuation.supplier import pool_book

DECIDED = "quota_share"
"""The name of the treaty that a decision makes."""


def transferred_in(case: Case, book: Book, price: float) -> Case:
    return with_assets(with_more_policies(case, book), _shared(price, reserves_by_fund(case, book)))


def transferred_out(case: Case, terms: TransferOut, place: str) -> Case:
    """The PPE leaves in proportion to the reserves."""
    leaving = {
        product: terms.share * _chosen(points.assign(product=product), terms)
        for product, points in case.model_points.items()
    }
    if not any(share.any() for share in leaving.values()):
        raise InputError(f"{place}: no policy matches `where`. Your own columns count once in outputs.group_by.")
    gone = reserves_by_fund(case, {name: scaled(case.model_points[name], share) for name, share in leaving.items()})
    shares = (gone / reserves_by_fund(case, case.model_points)).fillna(0)
    price = _shared(terms.price, gone)
    if any(price[name] >= sum(own.assets.looked_through().values()) for name, own in case.ring_fenced().items()):
        raise InputError(f"{place}.price: {terms.price:,.0f} is more than the assets that the policies leave.")
    left = stacked((name, scaled(case.model_points[name], 1 - share)) for name, share in leaving.items())
    return _without(with_model_points(case, left), shares, price)


def ceded(case: Case, sales: Book, terms: QuotaShare, place: str) -> tuple[Case, Book]:
    """Under one more treaty, on all policies and sales. Its premium is the assets behind the provisions ceded."""
    if DECIDED in case.settings.reinsurance:
        raise InputError(f"{place}: the case already has a treaty called {DECIDED}. Give that one another name.")
    treaty = Treaty(share=terms.share, rating=terms.rating, collateral=terms.collateral)
    later = with_setting(case, "reinsurance", case.settings.reinsurance | {DECIDED: treaty})
    later, sales = (
        with_model_points(replace(later, sales=dict(_covered(case.sales))), _covered(case.model_points)),
        _covered(sales),
    )
    for points in (*later.model_points.values(), *sales.values()):
        if (total := ceded_rows(later.settings, points)["share"].max(initial=0)) > 1 + 1e-12:
            raise InputError(f"{place}.share: with the case's own treaties, it cedes {total:g} of some rows.")
    pools, premium = (pool_book(case), pool_book(later)), {}
    for name, own in later.ring_fenced().items():
        before, after = (ceded_balances(own, pool.where(pool.of_fund(name)))["ceded_reserve"] for pool in pools)
        book = own.assets.total("book_value")
        premium[name] = own.assets.total("market_value") * min((after - before) / book, 1) if book > 0 else 0.0
    reserves = sum(reserves_by_fund(case, case.model_points, units) for units in (False, True))
    return with_assets(later, dict(terms.commission * terms.share * reserves - pd.Series(premium))), sales


def taxed(before: Case, after: Case) -> Case:
    """What decisions add to a fund's statutory own funds is a profit of that day, and a loss saves tax at once."""

    def own_funds(case: Case) -> pd.Series:
        funds = Projection.prepare(case, pool_book(case)).funds
        return pd.Series({name: float(fund.balances(fund.opening)["own_funds"]) for name, fund in funds.items()})

    rates = pd.Series({name: own.settings.fund.tax_rate for name, own in after.ring_fenced().items()})
    return with_cash(after, dict(rates * (own_funds(before) - own_funds(after)))) if rates.any() else after


def _covered(book: Book) -> Book:
    def key(before: str) -> str:
        return key_of(filter(None, [before, DECIDED]))

    return {
        product: points.assign(**{TREATIES: points[TREATIES].map(key) if TREATIES in points else DECIDED})
        for product, points in book.items()
    }


def _chosen(points: pd.DataFrame, terms: TransferOut) -> np.ndarray:
    chosen = np.ones(len(points), dtype=bool)
    for column, values in terms.where.items():
        texts = [value if isinstance(value, str) else f"{value:.15g}" for value in values]
        chosen &= points[column].isin([*values, *texts]).to_numpy() if column in points else False
    return chosen


def _shared(price: float, reserves: pd.Series) -> pd.Series:
    """Between the funds, by their euro reserves; equally without any."""
    weights = reserves if reserves.any() else reserves + 1
    return price * weights / weights.sum()


def _without(case: Case, share_of_ppe: pd.Series, assets: pd.Series) -> Case:
    for name, own in case.ring_fenced().items():
        case = with_fund(case, name, ppe=tuple(float(v * (1 - share_of_ppe[name])) for v in own.settings.fund.ppe))
    return with_assets(case, dict(-assets))
