"""Portfolios that are transferred or ceded on the valuation date."""

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.case.stress import with_setting
from alm.errors import InputError
from alm.regulation import solvency_rules
from alm.rolling.policies import scaled, stacked
from alm.rolling.transfers import (
    Book,
    reserves_by_fund,
    scaled_book,
    with_assets,
    with_fund,
    with_model_points,
    with_more_policies,
)
from alm.settings.orsa import QuotaShare, TransferOut
from alm.settings.solvency import Counterparty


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


def ceded(case: Case, terms: QuotaShare) -> Case:
    """The insurer net of the treaty. The reinsurer becomes a counterparty."""
    reserves, premium = reserves_by_fund(case, case.model_points), {}
    for name, own in case.ring_fenced().items():
        provisions, book = reserves[name] + sum(own.settings.fund.ppe), own.assets.total("book_value")
        backing = own.assets.total("market_value") * min(provisions / book, 1) if book > 0 else 0.0
        premium[name] = terms.share * backing
    lost = solvency_rules("current")["default"]["reinsurance"]["lost"] * (1 - terms.collateral)
    reinsurer = Counterparty(
        loss_given_default=lost * (sum(premium.values()) + terms.share * case.unit_linked_assets), rating=terms.rating
    )
    case = with_setting(
        case, "solvency.counterparties", case.settings.solvency.counterparties | {"quota share": reinsurer}
    )
    commission = terms.commission * terms.share * (reserves + reserves_by_fund(case, case.model_points, units=True))
    case = with_model_points(case, scaled_book(case.model_points, 1 - terms.share))
    return _without(case, pd.Series(terms.share, reserves.index), pd.Series(premium) - commission)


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
