"""From the settings of a fund to the rules that the kernel applies."""

import numpy as np

from alm.arrays import Floats
from alm.assets.bonds import Ladder, bond_ladder, is_linked, risk_neutral_flows, spreads
from alm.case.case import Case
from alm.fund.book import kernel_array
from alm.fund.state import FIRST_TIME_LOSS, FOUR_CASE, TARGET, Costs, Crediting, Investment, Rules, Taxes
from alm.liabilities.lapses import NO_DYNAMIC_LAPSES, LapseCorridor
from alm.liabilities.pooling import Pool

_CREDITING = {"target": TARGET, "four_case": FOUR_CASE, "first_time_loss": FIRST_TIME_LOSS}


def kernel_rules(case: Case, pool: Pool) -> Rules:
    settings, fund = case.settings, case.settings.fund
    law, expenses, losses = settings.assumptions.lapse.dynamic, settings.assumptions.expenses, fund.tax_losses
    per_policy = expenses.per_policy * (1 + expenses.inflation) ** np.arange(-1.0, settings.horizon)
    return Rules(
        horizon=settings.horizon,
        negligible=1e-12 * float(abs(case.assets.total("market_value")) + pool.opening_reserve.sum()),
        lapse_law=LapseCorridor(**law.model_dump()) if law else NO_DYNAMIC_LAPSES,
        costs=Costs(
            per_policy, expenses.indexation == "prices", expenses.on_reserve, expenses.on_benefits, expenses.on_assets
        ),
        investment=_investment(case),
        crediting=Crediting(
            _CREDITING[fund.crediting.rule],
            has_target=fund.target_rate is not None,
            legal_minimum=fund.legal_minimum,
            margin_share=getattr(fund.crediting, "margin_share", 0.0),
            release_cap=getattr(fund.crediting, "release_cap", 0.0),
        ),
        taxes=Taxes(
            fund.tax_rate, *((losses.threshold, losses.share) if losses else (0.0, 0.0)), fund.social_levy_rate
        ),
        pre_rate=1 / fund.pre.years if fund.pre else 0.0,
        mutual=fund.mutual,
        terminal_gain_share=fund.terminal_gain_share,
    )


def ladder(case: Case, linked: bool) -> Ladder:
    """Of the fixed-rate bonds, or of the inflation-linked ones in euros of the valuation date."""
    assets = case.assets
    lines = assets.bonds[is_linked(assets.bonds) == linked]
    flows = risk_neutral_flows(lines, case.curve, assets.expected_index)
    flows /= assets.expected_index[: flows.shape[1]] if linked else 1
    return bond_ladder(flows, lines["book_value"].to_numpy(), case.settings.horizon + case.scenarios.maturities + 1)


def _investment(case: Case) -> Investment:
    fund, models, shares = case.settings.fund, case.settings.scenarios, _shares(case)
    linked = ladder(case, linked=True) if is_linked(case.assets.bonds).any() else Ladder(np.zeros(0), np.zeros(0))
    return Investment(
        dividend_yield=kernel_array([models.equity.dividend_yield, models.property.dividend_yield]),
        bond_share=kernel_array(shares[:, 0]),
        index_share=kernel_array(shares[:, 1:]),
        maturity=fund.reinvestment_maturity,
        duration=_opening_duration(case) if fund.keep_duration else 0.0,
        solvent=_solvent_shares(case) if fund.keep_rating_mix else np.ones(case.scenarios.maturities),
        linked_flows=linked.flows,
        linked_book=linked.book,
        automatic_gains=fund.automatic_gains,
    )


def _shares(case: Case) -> Floats:
    """On (year, bonds | equities | property)."""
    fund = case.settings.fund
    opening = fund.allocation.model_dump() if fund.allocation else case.assets.by_class("market_value")
    shares = np.empty((case.settings.horizon + 1, 3))
    for year, given in [(0, opening), *sorted((y, a.model_dump()) for y, a in fund.allocation_from_year.items())]:
        held = np.maximum([given[name] for name in ("bonds", "equities", "property", "cash")], 0)
        shares[year:] = held[:3] / (held.sum() or 1)
    return shares


def _opening_duration(case: Case) -> float:
    """Of the fixed-rate bonds, on the curve; 0 without any."""
    flows = ladder(case, linked=False).flows
    values = flows * case.curve.price(np.arange(len(flows)))
    return float(values @ np.arange(len(flows)) / values.sum()) if values.any() else 0.0


def _solvent_shares(case: Case) -> Floats:
    """The mean of (1 + spread)^-m over the opening lines, by market value, on (maturity m from 1)."""
    bonds, maturities = case.assets.bonds, np.arange(1, case.scenarios.maturities + 1)
    if bonds.empty:
        return np.ones(len(maturities))
    spread = np.maximum(spreads(bonds, case.curve, case.assets.expected_index), 0)
    return np.average((1 + spread[:, None]) ** -maturities, axis=0, weights=bonds["market_value"].to_numpy())
