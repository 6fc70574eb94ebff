"""Flexing: the monthly flows of a few pockets of savings on one path, times ratios that follow each scenario.

A pocket's benefits are scaled by its opening accounts over those of that path, and its surrenders also by its lapse
rate over that path's. Its premiums, riders and costs per policy are scaled by its share of policies that have not
lapsed. The kernel does exactly that to a cohort's vectors, so each pocket becomes one class, whose vectors are its
monthly flows. The assets and the profit sharing then answer to the flexed flows, and the identity still holds.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from alm.arrays import Floats, Ints
from alm.fund.book import cohort_order, kernel_book
from alm.fund.projection import FundProjection, Projection
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.pooling import OF_A_COHORT, TERMS, VECTORS, Pool, yearly
from alm.liabilities.vectors import Vectors
from alm.scenarios.set import ScenarioSet
from alm.valuation.figures import Projected, Valuation, within_rounding
from alm.valuation.monthly import Amounts, monthly_dataset, monthly_savings, share
from alm.valuation.present_values import Paths

_AVERAGED = ("guaranteed_rate", "later_guarantee", "profit_share", "fee", "commission", "surrender_penalty")
_LASTING = {"guarantee_years": "guaranteed_rate", "penalty_years": "surrender_penalty"}
_SHARED = [name for name in TERMS if name not in (*OF_A_COHORT, *_AVERAGED, *_LASTING, "last_served_rate")]


def pockets(fund: FundProjection) -> tuple[Columns, Ints]:
    """The terms of each pocket, and the pocket of each savings group. A term that does not part them is averaged."""
    savings, given = fund.pool.sides[0], fund.case.settings.outputs.flexing
    assert given is not None
    names = (*_SHARED, *given.pockets, *(("guarantee_years",) if "guaranteed_rate" in given.pockets else ()))
    keys, pocket = distinct({name: savings.terms[name] for name in names}, savings.size)

    def mean(values: Floats, counted: Floats | float = 1.0) -> Floats:
        weights = (savings.vectors["reserve"][:, 0] + fund.rules.negligible) * counted
        return share(np.bincount(pocket, weights * values), np.bincount(pocket, weights))

    of, known = savings.terms, ~np.isnan(savings.terms["last_served_rate"])
    terms = {name: none for name, (_, none) in TERMS.items()} | {name: mean(of[name]) for name in _AVERAGED}
    for name, rate in _LASTING.items():
        terms[name] = mean(np.minimum(of[name], fund.rules.horizon), np.abs(of[rate])).round().astype(np.int64)
    last = mean(np.nan_to_num(of["last_served_rate"]), known * 1.0)
    terms["last_served_rate"] = np.where(np.bincount(pocket, known) > 0, last, np.nan)
    ordered, place = distinct(terms | keys, len(last))
    return ordered, place[pocket]


def flexed(projection: Projection, path: ScenarioSet, units: Floats | None) -> Projection:
    """`path` is the certainty-equivalent one. Other products are fixed flows times one ratio already, or units."""
    funds = {
        name: _flexed(fund, path, None if units is None else units[position]) if fund.pool.is_account.any() else fund
        for position, (name, fund) in enumerate(projection.funds.items())
    }
    return replace(projection, funds=funds)


def monthly_projection(projection: Projection, path: ScenarioSet, units: Floats | None) -> xr.Dataset:
    return monthly_dataset(
        [
            monthly_savings(fund, path, None if units is None else units[position], pockets(fund)[1])
            for position, fund in enumerate(projection.funds.values())
            if fund.pool.is_account.any()
        ]
    )


def _flexed(fund: FundProjection, path: ScenarioSet, units: Floats | None) -> FundProjection:
    (terms, pocket), savings, horizon = pockets(fund), fund.pool.sides[0], fund.rules.horizon
    monthly = monthly_savings(fund, path, units, pocket)
    year = {name: amounts.sum(axis=2) for name, amounts in monthly.items()}  # (pocket, year from 1)
    partial = np.zeros(len(terms["product"]))
    partial[pocket] = fund.book.savings.classes["partial_rate"][savings.classes[1]]

    death, living = share(year["dying"], year["opening"]), year["opening"] - year["dying"]
    kept = living * (1 - partial[:, None])
    lapse = share(kept - year["staying"], kept)
    structural = lapse - share(year["lapsing"] - year["structural"], year["opening"])
    at_term = share(year["maturities"], year["maturities"] + monthly["reserve"][..., -1])
    in_force, left = _running(1 - lapse), _running((1 - death) * (1 - at_term))
    alive = left[:, :-1] * (1 - death)
    unit = {"reserve": left, "dying": yearly(left[:, :-1] * death), "maturing": yearly(alive * at_term)}

    accounts = {name: year["opening"][:, :1] * vector for name, vector in unit.items()}
    accounts["policies"] = np.pad(share(year["policy_years"], in_force[:, :-1]), ((0, 0), (0, 1)))
    accounts["rider"] = yearly(share(year["riders"], in_force[:, :-1]))
    for name in ("lapsing", "surrendered"):  # of a mass lapse
        accounts[name] = np.pad(np.bincount(pocket, savings.vectors[name][:, 0])[:, None], ((0, 0), (0, horizon)))
    layers = [_pool(fund, terms, accounts), *_premium_layers(fund, terms, year, unit, alive * in_force[:, 1:])]
    levels = {"growth": _running(share(year["credited"], living) + (living <= 0)), "persistence": in_force}
    pool = Pool.merged([*layers, _scheduled(fund, fund.states(path, units)[0], terms, pocket, levels)])

    book, new = kernel_book(fund.case, pool), pool.sides[0]
    book.savings.cohorts["lapse_rate"][1:] = structural[new.classes[1][cohort_order(new)]].T
    return FundProjection.prepare(fund.case, pool, book)


def _running(factors: Floats) -> Floats:
    return np.cumprod(np.pad(factors, ((0, 0), (1, 0)), constant_values=1), axis=1, dtype=np.float64)


def _pool(fund: FundProjection, terms: Columns, vectors: Amounts) -> Pool:
    return Pool(terms, Vectors.of(vectors["reserve"].shape, vectors), fund.pool.later[:0])


def _premium_layers(fund: FundProjection, terms: Columns, year: Amounts, unit: Amounts, paying: Floats) -> list[Pool]:
    """A cohort pays a level premium until some year. Steps up and down, one a year, add up to any pattern.

    A premium that leaves again within its year is left out, since in an annual step only those who stay pay.
    """
    paid = year["premiums"].sum(axis=1)
    loading, commission = (share(year[name].sum(axis=1), paid) for name in ("loadings", "on_premiums"))
    commission = commission / (fund.case.basis.commission_multiplier or 1)
    steps = -np.diff(share(year["paid_in"], paying * (1 - loading[:, None])), append=0)
    layer, ones = {"premium_loading": loading, "premium_commission": commission}, np.ones(len(paid), np.int64)
    return [
        _pool(
            fund,
            terms | layer | {"premium_layer": ones, "premium_years": last * ones},
            {name: step[:, None] * vector for name, vector in unit.items()},
        ).where(step != 0)
        for last, step in enumerate(steps.T, start=1)
    ]


def _scheduled(fund: FundProjection, states: Floats, terms: Columns, pocket: Ints, levels: Amounts) -> Pool:
    """Annuities and covers. One that savings will buy follows its pocket, from its amount on the central path."""
    pool, annuities = fund.pool.sides[1], fund.book.annuities
    bought = pool.terms["conversion_year"] > 0
    if not bought.any():
        return pool
    when, source = pool.terms["conversion_year"][bought], cohort_order(fund.pool.sides[0])[annuities.source[bought]]
    scale = np.ones((pool.size, len(VECTORS)))
    for name, columns in (("growth", slice(None)), ("persistence", [list(VECTORS).index("policies")])):
        ratio = share(fund.field(states, name)[when, source], levels[name][pocket[source], when])
        scale[np.ix_(bought, np.arange(len(VECTORS))[columns])] = ratio[:, None]
    theirs = {name: values.copy() for name, values in pool.terms.items()}
    for name in set(TERMS) - {"conversion_year", "technical_rate"}:
        theirs[name][bought] = terms[name][pocket[source]]
    held = {name: vector * scale[:, [list(VECTORS).index(name)]] for name, vector in pool.vectors.held.items()}
    return Pool(theirs, Vectors(pool.vectors.shape, held), pool.later * scale[..., None])


def flexing_figures(direct: Projected, paths: Paths, certainty_equivalent: Paths) -> Valuation:
    """Both runs are on the same scenarios, so the error of flexing has a small standard error of its own."""
    run, mean = direct._replace(paths=paths, certainty_equivalent=certainty_equivalent), direct.estimator()
    best_estimate, central = mean(paths["best_estimate"]), float(certainty_equivalent["best_estimate"][0])
    figures = {
        "flexing": best_estimate,
        "flexing.error": best_estimate - mean(direct.paths["best_estimate"]),
        "flexing.tvog": best_estimate - central,
        "flexing.tvog_error": best_estimate - central - direct.tvog(),
    }
    worst = np.max([run.worst("identity_gap"), run.worst("balance_gap")])
    return Valuation(figures, [within_rounding("flexing", "worst flexed path", worst)])
