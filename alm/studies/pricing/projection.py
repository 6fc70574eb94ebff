"""The members' reserves, from the first contribution to the last annuity."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm.arrays import Floats
from alm.scenarios.indices import compounded
from alm.studies.pricing.annuities import Payout
from alm.studies.pricing.book import Book
from alm.studies.pricing.cohorts import REGULAR, TRANSFER, Cohorts
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import Market

_HELD = slice(REGULAR, TRANSFER + 1)


@dataclass(frozen=True)
class Phase:
    """Euro savings, units or annuities, on (scenario, year)."""

    invested: Floats  # after the flows of the year's start: the base of returns, fees and capital
    earned: Floats  # the return of the assets
    credited: Floats  # the rate added to the reserve, net of the fee
    guaranteed: float
    distribution: float
    fee: float

    @property
    def shortfall(self) -> Floats:
        """What the insurer adds to reach the guarantee."""
        return self.invested * (self.credited - (self.distribution * self.earned - self.fee))


@dataclass(frozen=True)
class Projected:
    """On (scenario, year)."""

    euro: Phase
    units: Phase
    annuities: Phase
    converted: Floats  # at the year's start
    deaths: Floats  # accounts paid, at its end
    annuities_at_start: Floats
    annuities_at_end: Floats
    mortality_gain: Floats
    closing_reserve: Floats
    death_claims: Floats
    capital_at_risk: Floats

    @property
    def invested(self) -> Floats:
        return self.euro.invested + self.units.invested + self.annuities.invested


class UnitAccounts(NamedTuple):
    """On (year, stream, cohort, scenario), for a first payment of 1. After retirement they are 0."""

    euro: Floats  # invested at the year's start
    units: Floats
    closing: Floats

    def at_retirement(self, cohorts: Cohorts) -> Floats:
        """On (stream, cohort, scenario); 0 for those who retire after the horizon."""
        last, cohort = cohorts.years_left - 1, np.arange(len(cohorts.years_left))
        inside = last < len(self.closing)
        return (self.closing[last * inside, :, cohort] * inside[:, None, None]).swapaxes(0, 1)


def credited_rate(earned: Floats, distribution: float, fee: float, guaranteed: float) -> Floats:
    return np.maximum(guaranteed, distribution * earned - fee)


def unit_accounts(case: PricingCase, cohorts: Cohorts, market: Market) -> UnitAccounts:
    """Each year: the payment comes in, net of its loading; the account is split; each part is credited.

    Unlike a fund's units, these are bought at the year's start, and may be switched to euros or to an annuity.
    """
    tariff, years = case.settings.tariff, min(cohorts.payments.shape[1], case.settings.horizon)
    euro_growth = 1 + credited_rate(market.euro_return, tariff.distribution, tariff.asset_fee, tariff.guaranteed_rate)
    unit_growth = 1 + market.unit_linked_return - tariff.of("unit_linked_fee")
    shape = len(cohorts.payments), len(cohorts.years_left), len(euro_growth)
    accounts, euro, units = UnitAccounts(*np.zeros((3, years, *shape))), np.zeros(shape), np.zeros(shape)
    for t in range(years):
        saving = slice(np.count_nonzero(cohorts.years_left > t))
        share, paid = cohorts.unit_linked_share[saving, t, None], cohorts.payments[:, t, None, None]
        paid = paid * (1 - tariff.premium_loading)
        whole = euro[:, saving] + units[:, saving] + paid
        units = np.where(cohorts.rebalanced[saving, None], share * whole, units[:, saving] + share * paid)
        euro = whole - units
        accounts.euro[t, :, saving], accounts.units[t, :, saving] = euro, units
        euro, units = euro * euro_growth[:, t], units * unit_growth[:, t]
        accounts.closing[t, :, saving] = euro + units
    return accounts


def project(case: PricingCase, book: Book, market: Market) -> Projected:
    tariff, horizon, technical = case.settings.tariff, case.settings.horizon, case.settings.annuity.technical_rate
    accounts = unit_accounts(case, book.cohorts, market)
    years = len(accounts.closing)

    def to_horizon(values: Floats) -> Floats:
        return np.pad(values.T, ((0, 0), (0, horizon - years)))

    def total(weights: Floats, unit: Floats) -> Floats:
        by_year = weights[..., :years].reshape(-1, years).T[:, None]
        return to_horizon((by_year @ unit[:, _HELD].reshape(years, -1, unit.shape[-1]))[:, 0])

    def phase(invested: Floats, earned: Floats, distribution: float, fee: float, guaranteed: float) -> Phase:
        return Phase(
            invested, earned, credited_rate(earned, distribution, fee, guaranteed), guaranteed, distribution, fee
        )

    terms = tariff.of("annuity_distribution"), tariff.of("annuity_fee"), technical
    capital = accounts.at_retirement(book.cohorts)[_HELD]
    payout = _revalued(
        book,
        capital / (1 + tariff.annuity_loading),
        (1 + credited_rate(market.annuity_return, *terms)) / (1 + technical),
    )
    reserved = 1 + tariff.annuity_loading * (tariff.annuity_loading_on == "payments")
    retires = book.cohorts.years_left[:, None] == np.arange(horizon)
    unit_fee, unit_return = tariff.of("unit_linked_fee"), market.unit_linked_return
    claims, at_risk = np.zeros((2, years, 1))
    if book.death_cover:
        claims, at_risk = book.death_cover.cost(accounts.closing, tariff.annuity_loading)
    return Projected(
        euro=phase(
            total(book.saving, accounts.euro),
            market.euro_return,
            tariff.distribution,
            tariff.asset_fee,
            tariff.guaranteed_rate,
        ),
        units=Phase(total(book.saving, accounts.units), unit_return, unit_return - unit_fee, 0.0, 1.0, unit_fee),
        annuities=phase(reserved * payout.invested, market.annuity_return, *terms),
        converted=np.einsum("kc,kcs->sc", book.retiring, capital) @ retires,
        deaths=total(book.dying, accounts.closing),
        annuities_at_start=payout.at_start,
        annuities_at_end=payout.at_end,
        mortality_gain=reserved * payout.mortality_gain,
        closing_reserve=total(book.saving - book.dying, accounts.closing) + reserved * payout.closing,
        death_claims=to_horizon(claims),
        capital_at_risk=np.maximum(to_horizon(at_risk), 0),
    )


def _revalued(book: Book, capital: Floats, revaluation: Floats) -> Payout:
    """Every annuity in payment rises by the same factor, before the payment at the year's end."""
    index = compounded(revaluation)
    at_purchase = index[:, np.minimum(book.cohorts.years_left, revaluation.shape[1])]
    bought = (capital.transpose(2, 0, 1) / at_purchase[:, None]).reshape(len(index), -1)
    flat = Payout(*(bought @ vectors.reshape(bought.shape[1], -1) for vectors in book.payout))
    before, after = index[:, :-1], index[:, 1:]
    return Payout(
        flat.at_start * before,
        flat.at_end * after,
        flat.invested * before,
        flat.closing * after,
        flat.mortality_gain * after,
    )
