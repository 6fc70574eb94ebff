"""Life annuities, in payment or deferred."""

from typing import Any

import numpy as np
import pandas as pd

from alm.arrays import Bools, Floats, Ints
from alm.liabilities.basis import Basis
from alm.liabilities.discontinuance import exit_paths, with_lapses
from alm.liabilities.distinct import Columns, distinct
from alm.liabilities.life_annuity import Life, Schedule, share_at_start
from alm.liabilities.mortality import MAX_AGE, prospective_reserve, survival
from alm.liabilities.pooling import Layer, Part

_DEFERRED = "deferred_annuities"


def annuity_layers(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """Annuities in payment: the annuitant's own, and `reversion` times the spouse's."""
    reversion = points["reversion"].to_numpy()
    couple = {
        "spouse_female": (points["spouse_sex"] == "F").to_numpy() & (reversion > 0),
        "spouse_age": np.where(reversion > 0, points["spouse_age"], MAX_AGE).astype(int),
    }
    profiles, profile = distinct(_profile(points) | couple | {"start": 0}, len(points))
    life, schedule = _life_and_schedule(profiles, basis)
    spouse = Life.of(basis, profiles["spouse_female"], profiles["spouse_age"])

    annuity, count = points["annuity"].to_numpy(), points["count"].to_numpy()
    parts = _parts(schedule.on(life), annuity, count)
    parts += _parts(schedule.reverting(life, spouse), annuity * reversion, count * (reversion > 0))
    parts += _reserved_capital(points, life, schedule)
    return [Layer(np.arange(len(points)), _terms(points, "annuities"), profile, parts)]


def deferred_annuity_layers(points: pd.DataFrame, basis: Basis) -> list[Layer]:
    """Until retirement, the reserve is that of a single-life annuity.

    It is then split over a lump sum and the options; each option pays the annuity that its share of it buys.
    Before that, rights may be surrendered or transferred: by default for their whole reserve.
    """
    start = np.maximum(points["retirement_age"].to_numpy() - points["age"].to_numpy(), 1)
    exit_share = points["surrender_share"].fillna(1.0).to_numpy()
    exits = {"path": exit_paths(points, basis, _DEFERRED), "has_exit": exit_share > 0}
    profiles, profile = distinct(_profile(points) | {"start": start} | exits, len(points))
    life, schedule = _life_and_schedule(profiles, basis)
    single, reverting = _single_and_reverting(profiles, life, schedule, basis)

    retirement = basis.retirement
    year, capital = np.arange(schedule.years + 1), schedule.at_start(single["reserve"])
    saving = year < schedule.start[:, None]
    unit = {name: vector * saving for name, vector in single.items()}
    for option, part in zip(retirement.options, _bought(schedule, single, reverting, basis), strict=True):
        share, bought = option.share * (1 - retirement.lump_sum), part[:, None]
        for name in unit:
            size, spouses = (share, option.reversion > 0) if name == "policies" else (bought, option.reversion)
            unit[name] = unit[name] + size * (single[name] + spouses * reverting[name]) * ~saving
    unit["maturing"] = retirement.lump_sum * capital[:, None] * (year == schedule.start[:, None])

    parts = _parts(unit, points["annuity"].to_numpy(), points["count"].to_numpy())
    parts += _reserved_capital(points, life, schedule)
    layer = Layer(np.arange(len(points)), _terms(points, _DEFERRED), profile, parts)
    can_leave = saving & profiles["has_exit"][:, None]
    return [with_lapses(layer, basis, _DEFERRED, profiles["path"], can_leave, exit_share)]


def spouse_ages(is_female: Bools, ages: Ints, basis: Basis) -> Ints:
    """Of the spouses that deferred annuitants are taken to have."""
    return ages + np.where(is_female, 1, -1) * basis.retirement.spouse_age_gap


def bought_shares(points: pd.DataFrame, basis: Basis) -> list[Floats]:
    """For each option, the annuity that one euro of deferred annuity buys for rows that retire today."""
    profiles, profile = distinct(_profile(points) | {"start": 0}, len(points))
    life, schedule = _life_and_schedule(profiles, basis)
    return [part[profile] for part in _bought(schedule, *_single_and_reverting(profiles, life, schedule, basis), basis)]


def _single_and_reverting(
    profiles: Columns, life: Life, schedule: Schedule, basis: Basis
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    female = profiles["female"]
    spouse = Life.of(basis, ~female, spouse_ages(female, profiles["age"], basis))
    return schedule.on(life), schedule.reverting(life, spouse)


def _bought(schedule: Schedule, single: dict[str, Floats], reverting: dict[str, Floats], basis: Basis) -> list[Floats]:
    capital, retirement, shares = schedule.at_start(single["reserve"]), basis.retirement, []
    for option in retirement.options:
        cost = capital + option.reversion * schedule.at_start(reverting["reserve"])
        share = option.share * (1 - retirement.lump_sum)
        shares.append(share * np.divide(capital, cost, out=np.zeros_like(cost), where=cost > 0))
    return shares


def _profile(points: pd.DataFrame) -> dict[str, Any]:
    return {
        "female": (points["sex"] == "F").to_numpy(),
        "share_at_start": share_at_start(points["frequency"], points["timing"] == "advance"),
        **{name: points[name].to_numpy() for name in ("age", "technical_rate", "increase")},
    }


def _life_and_schedule(profiles: Columns, basis: Basis) -> tuple[Life, Schedule]:
    life = Life.of(basis, profiles["female"], profiles["age"])
    terms = {name: profiles[name] for name in ("start", "technical_rate", "increase", "share_at_start")}
    return life, Schedule(**terms, years=life.expected.shape[1])


def _terms(points: pd.DataFrame, product: str) -> dict[str, Any]:
    return {
        "product": product,
        "indexed": (points["indexation"] == "prices").to_numpy().astype(int),
        "in_advance": (points["timing"] == "advance").to_numpy().astype(int),
        **{name: points[name] for name in ("fund", "technical_rate", "profit_share", "fee", "frequency")},
    }


def _parts(unit: dict[str, Floats], annuity: Floats, count: Floats) -> list[Part]:
    return [Part(name, count if name == "policies" else annuity, u) for name, u in unit.items()]


def _reserved_capital(points: pd.DataFrame, life: Life, schedule: Schedule) -> list[Part]:
    """A capital paid at the end of the year of the annuitant's death, whenever that is."""
    capital, alive = points["reserved_capital"].to_numpy(), survival(life.expected)
    if not capital.any():
        return []
    reserve = alive * prospective_reserve(life.reserving, schedule.technical_rate, on_death=1)
    return _parts({"reserve": reserve, "dying": -np.diff(alive, prepend=1.0)}, capital, capital)
