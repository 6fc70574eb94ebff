"""From a fund's assets and its settings to what the kernel needs to invest."""

import numpy as np

from alm.arrays import Floats
from alm.assets.derivatives import Hedges
from alm.assets.investment_funds import InvestmentFunds, investment_funds
from alm.assets.ladders import Ladders
from alm.assets.portfolio import CLASSES
from alm.case.case import Case
from alm.fund.book import kernel_array
from alm.fund.look_through import DIRECT, HeldThrough, look_through
from alm.fund.state import Investment
from alm.settings.fund import FundSettings, NewBonds


def ladders(case: Case) -> tuple[Ladders, Ladders]:
    """Of the bonds in euros, then of those that follow prices."""
    years = case.settings.horizon + case.scenarios.maturities + 1
    return case.assets.ladders(case.curve, years, case.settings.fund.bond_sales, case.settings.horizon)


def funds_held(case: Case) -> InvestmentFunds:
    return investment_funds(case.assets, case.curve, case.scenarios.maturities)


def kernel_investment(case: Case, hedges: Hedges) -> Investment:
    fund, models, horizon = case.settings.fund, case.settings.scenarios, case.settings.horizon
    targets, maturities, held = case.assets.targets[""], case.scenarios.maturities, funds_held(case)
    (in_euros, linked), (direct, of_funds) = ladders(case), np.hsplit(_shares(case, held), [DIRECT])
    discount = case.curve.price(np.arange(horizon + 1))
    later_flows = np.r_[(hedges.expected * discount)[:0:-1].cumsum()[::-1], 0.0] / discount

    def if_any(ladder: Floats) -> Floats:
        return ladder if ladder.any() else np.zeros((0, 0))

    return Investment(
        dividend_yield=kernel_array([models.equity.dividend_yield, models.property.dividend_yield]),
        bond_share=kernel_array(direct[:, 0]),
        index_share=kernel_array(np.hstack([direct[:, 1:3], of_funds])),
        maturity=fund.reinvestment_maturity,
        duration=targets.duration if fund.keep_duration else 0.0,
        solvent=kernel_array(targets.solvent[:maturities] if fund.keep_rating_mix else _solvent(fund, maturities)),
        floating=if_any(in_euros.floating),
        linked_flows=if_any(linked.flows),
        linked_book=linked.book,
        exposures=kernel_array(held.exposures),
        distributing=kernel_array(held.distributing),
        derivatives=kernel_array(later_flows),
        derivatives_book=hedges.book_values(case.assets.column("derivatives", "book_value"), horizon).sum(axis=0),
        automatic_gains=fund.automatic_gains,
        newest_lots_first=fund.equity_sales == "lifo",
        by_maturity=fund.bond_sales == "shortest_first",
        opening_rungs=len(case.assets.direct().bonds) if fund.bond_sales == "lifo" else -1,
    )


def _solvent(fund: FundSettings, maturities: int) -> Floats:
    mix = list(fund.new_bonds.values()) or [NewBonds(share=1)]
    return np.average([own.solvent(maturities) for own in mix], axis=0, weights=[own.share for own in mix])


def allocations(case: Case) -> Floats:
    """On (year, CLASSES)."""
    fund = case.settings.fund
    opening = fund.allocation.model_dump() if fund.allocation else case.assets.targets[""].mix
    shares = np.empty((case.settings.horizon + 1, len(CLASSES)))
    for year, given in [(0, opening), *sorted((y, a.model_dump()) for y, a in fund.allocation_from_year.items())]:
        shares[year:] = _as_shares(given)
    return shares


def _as_shares(amounts: dict[str, float]) -> Floats:
    held = np.maximum([amounts[name] for name in CLASSES], 0)
    return held / (held.sum() or 1)


def held_through(case: Case, held: InvestmentFunds | None = None) -> HeldThrough:
    held = funds_held(case) if held is None else held
    opening = _as_shares(case.assets.targets[""].mix)
    return HeldThrough(*map(kernel_array, (opening, held.target, np.reshape(held.mix, (-1, DIRECT)))))


def _shares(case: Case, held: InvestmentFunds) -> Floats:
    """On (year, holding)."""
    wanted, of_year = np.unique(allocations(case), axis=0, return_inverse=True)
    shares, through = np.empty((len(wanted), DIRECT + len(held.names))), held_through(case, held)
    for own, found in zip(wanted, shares, strict=True):
        look_through(own, through, found)
    return shares[of_year.ravel()]
