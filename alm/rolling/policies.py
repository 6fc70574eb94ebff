"""Model points a year on. A row stands for its expected survivors, at the amounts that the year has made."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.arrays import Floats, Ints
from alm.case import layouts
from alm.files.columns import Layout
from alm.liabilities.annuities import bought_shares, spouse_ages
from alm.liabilities.basis import Basis
from alm.liabilities.covers import paid_up
from alm.liabilities.discontinuance import seniorities
from alm.liabilities.lapses import LapseShock
from alm.liabilities.mortality import Mortality
from alm.liabilities.pooling import Layer, Pool
from alm.liabilities.products import CONTRACT, TREATIES, UNIT_LINKED, Piece, by_segment, layers_of
from alm.liabilities.unit_amounts import premium_years
from alm.liabilities.unit_linked import UnitMarket

AMOUNTS = (
    "count",
    "reserve",
    "premium",
    "annuity",
    "death_capital",
    "survival_capital",
    "reserved_capital",
    "death_floor",
    "maturity_floor",
)
"""The columns that are a row's totals."""
_OTHER_SEX = {"M": "F", "F": "M"}
Tables = Iterator[tuple[str, pd.DataFrame]]


class Groups(NamedTuple):
    """The state of each group of a pool at the year end, on (group,)."""

    pool: Pool
    level: Floats  # what the year has made of one euro of its vectors
    persistence: Floats
    served_rate: Floats

    def of_rows(self, layer: Layer) -> tuple[Floats, Floats, Floats]:
        terms, group = layer.groups
        at = self.pool.positions(terms)[group]
        return self.level[at], self.persistence[at], self.served_rate[at]


def scaled(points: pd.DataFrame, factor: Floats | float) -> pd.DataFrame:
    return points.assign(**{name: points[name] * factor for name in AMOUNTS if name in points})


def stacked(tables: Tables) -> dict[str, pd.DataFrame]:
    """By product, without the rows that hold nothing."""
    held: dict[str, list[pd.DataFrame]] = {}
    for product, points in tables:
        if len(points := points[(points.filter(AMOUNTS) != 0).any(axis=1)]):
            held.setdefault(product, []).append(points)
    return {product: pd.concat(parts, ignore_index=True).fillna({TREATIES: ""}) for product, parts in held.items()}


def basis_a_year_on(basis: Basis) -> Basis:
    """What was to happen in the first year alone has happened."""
    tables = {
        name: replace(table, calendar_year=table.calendar_year + 1, first_year_extra=0.0)
        for name, table in vars(basis).items()
        if isinstance(table, Mortality)
    }
    return replace(basis, lapse_shock=LapseShock(*basis.lapse_shock[:2]), **tables)  # type: ignore[arg-type]


def aged(
    model_points: dict[str, pd.DataFrame], basis: Basis, groups: Groups, units: UnitMarket
) -> dict[str, pd.DataFrame]:
    """`units` is on the path of the year."""
    pooled = {"savings": _savings, "annuities": _annuities, "deferred_annuities": _deferred, "covers": _covers}

    def tables() -> Tables:
        for product, table in model_points.items():
            for _, piece in by_segment(Piece(product, table, basis)):
                if product == UNIT_LINKED:
                    yield product, _unit_linked(piece.points, piece.basis, units)
                else:
                    yield from pooled[product](piece.points, piece.basis, layers_of(piece), groups)

    later = stacked(tables())
    if "annuities" in later:  # or the widows and widowers of each year would stay apart for ever
        points = later["annuities"]
        amounts = [name for name in points if name in AMOUNTS]
        others = [name for name in points if name not in AMOUNTS]
        later["annuities"] = points.groupby(others, dropna=False, sort=False, as_index=False)[amounts].sum()
    return later


def _survive(table: Mortality | None, sex: pd.Series, age: pd.Series, seniority: Ints | None = None) -> Floats:
    assert table is not None
    return 1 - table.death_rates((sex == "F").to_numpy(), age.fillna(0).to_numpy().astype(int), 1, seniority)[:, 0]


def _older(points: pd.DataFrame) -> pd.DataFrame:
    points = points.fillna({"seniority": 0})
    rising = {name: points[name] + 1 for name in ("age", "seniority", "spouse_age") if name in points}
    left = ("term", "guarantee_term", "premium_term", "penalty_term")
    return points.assign(**rising, **{name: (points[name] - 1).clip(lower=0) for name in left if name in points})


def _in_first_year(layer: Layer, vector: str) -> Floats:
    """On (row of the layer,)."""
    return np.sum([part.size * part.unit[layer.profile, 1] for part in layer.parts if part.vector == vector], axis=0)


def _savings(points: pd.DataFrame, basis: Basis, layers: list[Layer], groups: Groups) -> Tables:
    _, persistence, served = groups.of_rows(layers[0])
    later, (reserve, annuity, annuitants) = _older(points), np.zeros((3, len(points)))
    for layer in layers:
        level, staying, _ = groups.of_rows(layer)
        if "conversion_year" not in layer.terms:
            reserve[layer.rows] += level * _in_first_year(layer, "reserve")
            continue
        count = _in_first_year(layer, "policies")
        [payment] = (part for part in layer.parts if part.vector == "payment")
        alive = _survive(basis_a_year_on(basis).annuitant_mortality, later["sex"], later["age"])[layer.rows]
        first = level * payment.size * payment.unit[layer.profile, 2] * (layer.terms["conversion_year"] == 1)
        annuity[layer.rows] += np.divide(first, alive, out=np.zeros(len(first)), where=alive > 0)
        annuitants[layer.rows] += staying * count
    stay = _survive(basis.mortality, points["sex"], points["age"]) * persistence * layers[0].staying
    stay *= (points["term"] != 1).to_numpy()
    yield "savings", scaled(later, stay).assign(reserve=reserve, last_served_rate=served)
    tariff = {"technical_rate": basis.annuitisation.technical_rate, "annuity": annuity, "count": annuitants}
    yield "annuities", _in_payment(later.assign(**tariff), layouts.SAVINGS)


def _in_payment(points: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Rows of another product as rows of annuities in payment, the user's own columns kept."""
    ours = {column.name: column.default for column in layouts.ANNUITIES}
    points = points.drop(
        columns=[CONTRACT, *(column.name for column in layout if column.name not in ours)], errors="ignore"
    )
    missing = {name: default for name, default in ours.items() if name not in points}
    return points.assign(**missing).assign(spouse_sex=points["sex"].map(_OTHER_SEX))


def _annuities(points: pd.DataFrame, basis: Basis, layers: list[Layer], groups: Groups) -> Tables:
    """A couple becomes three rows: both alive, the annuitant alone, and the spouse alone."""
    level, table = groups.of_rows(layers[0])[0], basis.annuitant_mortality
    own, couple = _survive(table, points["sex"], points["age"]), (points["reversion"] > 0).to_numpy()
    spouse = np.where(couple, _survive(table, points["spouse_sex"], points["spouse_age"]), 1.0)
    later = _older(points).assign(
        annuity=points["annuity"] * level * (1 + points["increase"]),
        reserved_capital=points["reserved_capital"] * level,
    )
    alone = later.assign(reversion=0.0, spouse_age=np.nan)
    widowed = alone.assign(
        sex=later["spouse_sex"],
        spouse_sex=later["sex"],
        age=later["spouse_age"].fillna(0).astype(np.int64),
        annuity=later["annuity"] * later["reversion"],
        reserved_capital=0.0,
    )
    yield "annuities", scaled(later, own * spouse)
    yield "annuities", scaled(alone, own * (1 - spouse))
    yield "annuities", scaled(widowed, (1 - own) * spouse * couple)


def _deferred(points: pd.DataFrame, basis: Basis, layers: list[Layer], groups: Groups) -> Tables:
    level = groups.of_rows(layers[0])[0]
    later = scaled(
        _older(points), _survive(basis.annuitant_mortality, points["sex"], points["age"]) * layers[0].staying
    )
    later = later.assign(annuity=later["annuity"] * level, reserved_capital=later["reserved_capital"] * level)
    retires = later["age"] >= later["retirement_age"]
    yield "deferred_annuities", later[~retires]
    if not retires.any():
        return
    retired, retirement = later[retires], basis.retirement
    spouse_age = spouse_ages((retired["sex"] == "F").to_numpy(), retired["age"].to_numpy(), basis).astype(float)
    shares = bought_shares(retired, basis_a_year_on(basis))
    for option, bought in zip(retirement.options, shares, strict=True):
        rows = retired.assign(
            annuity=retired["annuity"] * bought,
            count=retired["count"] * option.share * (1 - retirement.lump_sum),
            reserved_capital=retired["reserved_capital"] * option.share,
            reversion=option.reversion,
            spouse_age=spouse_age if option.reversion else np.nan,
        )
        yield "annuities", _in_payment(rows, layouts.DEFERRED_ANNUITIES)


def _covers(points: pd.DataFrame, basis: Basis, layers: list[Layer], groups: Groups) -> Tables:
    points = paid_up(points, basis)
    stay = _survive(basis.mortality, points["sex"], points["age"], seniorities(points))
    stay *= (points["term"] != 1).to_numpy() * layers[0].staying
    yield "covers", scaled(_older(points), stay * groups.of_rows(layers[0])[0]).assign(count=points["count"] * stay)


def _unit_linked(points: pd.DataFrame, basis: Basis, units: UnitMarket) -> pd.DataFrame:
    path = basis.lapses.path_of(points["age"].to_numpy(), points["seniority"].to_numpy(), 1)
    shock = basis.lapse_shock
    stay = _survive(basis.mortality, points["sex"], points["age"]) * (points["term"] != 1).to_numpy()
    stay *= (1 - shock.mass) * (1 - shock.rate(basis.lapses.paths(1)[0][path, 0]))
    later = scaled(_older(points), stay * (1 - shock.rate(basis.partial_surrender_rate)))
    growth = points["mix"].map({mix: value[0, 1] for mix, value in units.unit_value.items()})
    net = points["premium"] * stay * (1 - points["premium_loading"]) * (premium_years(points, basis) > 0)
    return later.assign(
        reserve=later["reserve"] * growth * (1 - points["fund_charge"]) * (1 - points["fee"])
        + net / units.half_year[0, 1],
        **{name: points[name] * stay for name in ("count", "premium")},
        **{name: later[name] + net * (points[name] > 0) for name in ("death_floor", "maturity_floor")},
    )
