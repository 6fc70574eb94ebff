"""The insurer's yearly result, line by line, and its present value."""

from dataclasses import dataclass

import numpy as np

from alm.arrays import Floats, Label
from alm.regulation.solvency_i import required_margin
from alm.studies.pricing.book import Book, pool
from alm.studies.pricing.inputs.assumptions import Tax
from alm.studies.pricing.inputs.case import PricingCase
from alm.studies.pricing.markets import Market, central_market
from alm.studies.pricing.projection import Projected, project

LINES = {
    "premium_loading": Label("Loading on premiums"),
    "annuity_loading": Label("Loading on annuities"),
    "euro_fee": Label("Fee on euro savings"),
    "unit_linked_fee": Label("Fee on units"),
    "annuity_fee": Label("Fee on annuity reserves"),
    "mortality_result": Label("Annuitants' mortality, against the tariff"),
    "rider_premiums": Label("Premiums of riders"),
    "rider_claims": Label("Claims of riders"),
    "undistributed_return": Label("Return that is not distributed"),
    "guarantee": Label("Paid to meet the guaranteed rates"),
    "rebate": Label("Rebate on units"),
    "premium_commissions": Label("Commissions on premiums"),
    "reserve_commissions": Label("Commissions on reserves"),
    "acquisition": Label("Acquisition cost"),
    "administration": Label("Administration"),
    "levy": Label("Levy on premiums"),
    "table_guarantee": Label("Cost of the table guarantee"),
    "reinsurance": Label("Result ceded"),
    "own_funds_return": Label("Return on the capital held"),
    "tax": Label("Corporate tax"),
    "capital_charge": Label("Return that shareholders ask of the capital"),
}
"""Income is positive and charges negative, so that the lines add up to the result."""

CAPITAL_AND_TAX = ("own_funds_return", "tax", "capital_charge")


@dataclass(frozen=True)
class Accounts:
    """On (scenario, year)."""

    book: Book
    market: Market
    flows: Projected
    capital: Floats
    lines: dict[str, Floats]
    early: dict[str, Floats]  # the part of a line that falls at the year's start

    def total(self, without: tuple[str, ...] = ()) -> Floats:
        return _sum(self.lines, without)

    def discounted(self, without: tuple[str, ...] = ()) -> Floats:
        return self._discounted(_sum(self.lines, without), _sum(self.early, without))

    def value_of(self, line: str) -> Floats:
        """On (scenario,)."""
        return self._discounted(self.lines[line], self.early.get(line, 0.0)).sum(axis=1)

    @property
    def nbv(self) -> Floats:
        return self.discounted().sum(axis=1)

    @property
    def nbm(self) -> Floats:
        return self.nbv / self.book.ape

    def _discounted(self, whole: Floats, early: Floats | float) -> Floats:
        return early * self.market.opening + (whole - early) * self.market.closing


def accounts(case: PricingCase, book: Book, market: Market, capital: Floats | None = None) -> Accounts:
    """`capital` is the Solvency I margin unless given."""
    flows, ceded, effect = project(case, book, market), case.settings.reinsurance.quota_share, market.effect
    if capital is None:
        euro = flows.euro.invested + flows.annuities.invested
        euro = euro + np.pad(effect.reserves[:, :-1], ((0, 0), (1, 0))) if effect else euro
        capital = required_margin(euro, flows.units.invested, flows.capital_at_risk, 1 - ceded, 1 - ceded)
    early, late = _at_start(case, book, flows), _at_end(case, book, market, flows)
    lines = late | {name: line + late.get(name, 0) for name, line in early.items()}
    if effect:
        lines["fund"], early["fund"] = effect.result, effect.early
    early["reinsurance"], lines["reinsurance"] = -ceded * _sum(early), -ceded * _sum(lines)
    lines["own_funds_return"] = market.own_funds_return * capital
    lines["tax"] = -corporate_tax(_sum(lines), case.settings.tax)
    lines["capital_charge"] = -market.required_return * capital
    whole = {name: np.broadcast_to(line, flows.deaths.shape) for name, line in lines.items()}
    return Accounts(book, market, flows, capital, whole, early)


def central_run(case: PricingCase, book: Book | None = None) -> Accounts:
    return accounts(case, book or pool(case), central_market(case))


def corporate_tax(result: Floats, tax: Tax) -> Floats:
    """With losses carried forward, a profit is taxed as far as it lifts the running total to a new high.

    Unlike a fund's tax, it has no legal limit on the losses offset: that limit bears on the insurer's whole result.
    """
    if tax.loss_relief == "carry_forward":
        result = np.diff(np.maximum.accumulate(np.maximum(result.cumsum(axis=1), 0), axis=1), prepend=0)
    return tax.rate * (np.maximum(result, 0) if tax.loss_relief == "none" else result)


def _at_start(case: PricingCase, book: Book, flows: Projected) -> dict[str, Floats]:
    tariff, costs, g = case.settings.tariff, case.settings.costs, case.settings.tariff.annuity_loading
    premiums, on_capital = book.payments + book.rider_premiums, tariff.annuity_loading_on == "capital"
    return {
        "premium_loading": tariff.premium_loading * book.payments,
        "annuity_loading": g / (1 + g) * flows.converted if on_capital else g * flows.annuities_at_start,
        "rider_premiums": book.rider_premiums,
        "rider_claims": -book.waiver_claims,
        "premium_commissions": -(costs.commission + costs.exceptional_commission) * premiums,
        "acquisition": -costs.acquisition * book.ape * (np.arange(len(premiums)) == 0),
        "levy": -costs.levy * premiums,
        "table_guarantee": -costs.table_guarantee * flows.converted,
    }


def _at_end(case: PricingCase, book: Book, market: Market, flows: Projected) -> dict[str, Floats]:
    tariff, costs = case.settings.tariff, case.settings.costs
    euro, units, annuities = flows.euro, flows.units, flows.annuities
    keys = np.array([costs.euro_key, costs.unit_linked_key, costs.annuity_key])
    return {
        "annuity_loading": tariff.annuity_loading * (tariff.annuity_loading_on == "payments") * flows.annuities_at_end,
        "euro_fee": euro.fee * euro.invested,
        "unit_linked_fee": units.fee * units.invested,
        "annuity_fee": annuities.fee * annuities.invested,
        "mortality_result": flows.mortality_gain,
        "rider_claims": -flows.death_claims,
        "undistributed_return": np.add(*((1 - p.distribution) * p.earned * p.invested for p in (euro, annuities))),
        "guarantee": -euro.shortfall - annuities.shortfall,
        "rebate": case.settings.savings.rebate * units.invested,
        "reserve_commissions": -costs.euro_commission * euro.invested
        - costs.unit_linked_commission * units.invested
        - costs.annuity_commission * annuities.invested,
        "administration": -costs.unit_cost * market.cost_index * (keys @ book.contracts),
    }


def _sum(lines: dict[str, Floats], without: tuple[str, ...] = ()) -> Floats:
    return sum((line for name, line in lines.items() if name not in without), np.zeros(1))
