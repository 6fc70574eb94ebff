"""The statutory account, built from flows and reserves, and its reconciliation to the analytical lines."""

import numpy as np

from alm.arrays import Floats, Label
from alm.studies.pricing.accounts import Accounts

STATUTORY = {
    "premiums": Label("Premiums"),
    "benefits": Label("Benefits"),
    "opening_reserve": Label("Opening reserves"),
    "closing_reserve": Label("Closing reserves"),
    "technical_interest": Label("Technical interest"),
    "profit_sharing": Label("Profit sharing credited, before fees, and the change in the value of units"),
    "technical_margin": Label("1. Technical margin before expenses"),
    "expenses": Label("Expenses and commissions, less the rebate"),
    "technical_result": Label("2. Technical margin after expenses and commissions"),
    "investment_income": Label("Investment income"),
    "financial_margin": Label("3. Financial margin"),
    "gross_result": Label("4. Gross result"),
    "reinsurance_result": Label("5. Reinsurance result"),
    "operating_result": Label("6. Operating result"),
    "net_result": Label("7. Net result"),
}

_LOADINGS = ("premium_loading", "annuity_loading", "euro_fee", "unit_linked_fee", "annuity_fee")
_RISK_RESULT = ("mortality_result", "rider_premiums", "rider_claims")
_EXPENSES = (
    "premium_commissions", "reserve_commissions", "acquisition", "administration", "levy", "table_guarantee", "rebate",
)  # fmt: skip


def statutory_account(run: Accounts) -> dict[str, Floats]:
    """On (scenario, year). No line is a balancing item: closing reserves come from the accounts and the tables."""
    flows, lines, book = run.flows, run.lines, run.book
    phases = flows.euro, flows.units, flows.annuities
    premiums = np.broadcast_to(book.payments + book.rider_premiums, flows.deaths.shape)
    benefits = (
        flows.deaths + flows.annuities_at_start + flows.annuities_at_end + flows.death_claims + book.waiver_claims
    )
    opening = np.pad(flows.closing_reserve[:, :-1], ((0, 0), (1, 0)))
    interest = sum(p.invested * p.guaranteed for p in phases)
    sharing = sum(p.invested * (p.credited + p.fee - p.guaranteed) for p in phases)
    income, expenses = sum(p.invested * p.earned for p in phases), -sum(lines[name] for name in _EXPENSES)
    technical_margin = premiums - benefits + opening - flows.closing_reserve + interest + sharing
    financial_margin = income - interest - sharing + lines.get("fund", 0)
    gross = technical_margin - expenses + financial_margin
    operating = gross + lines["reinsurance"] + lines["own_funds_return"]
    values = (
        *(premiums, benefits, opening, flows.closing_reserve, interest, sharing, technical_margin),
        *(expenses, technical_margin - expenses, income, financial_margin, gross, lines["reinsurance"]),
        *(operating, operating + lines["tax"]),
    )
    return dict(zip(STATUTORY, map(np.asarray, values), strict=True))


def gaps(run: Accounts) -> dict[str, Floats]:
    """The worst year of each path, as a share of that year's reserves or of the APE, whichever is larger.

    `technical_margin`: premiums - benefits + opening - closing reserves + interest + profit sharing credited, against
    the loadings and the result on risks. `statutory_result`: the net result, against the analytical lines.
    """
    account = statutory_account(run)
    scale = np.maximum(np.maximum(account["opening_reserve"], account["closing_reserve"]), run.book.ape)
    differences = {
        "technical_margin": account["technical_margin"] - sum(run.lines[name] for name in _LOADINGS + _RISK_RESULT),
        "statutory_result": account["net_result"] - run.total(without=("capital_charge",)),
    }
    return {name: np.abs(difference / scale).max(axis=1) for name, difference in differences.items()}


def leak(run: Accounts, fund_charge: float) -> Floats:
    """The present value of what comes in, less all that goes out or is left. Its risk-neutral mean is zero."""
    flows, market, book = run.flows, run.market, run.book
    at_start = book.payments + book.rider_premiums - book.waiver_claims - flows.annuities_at_start
    at_end = flows.deaths + flows.annuities_at_end + flows.death_claims + fund_charge * flows.units.invested
    cash = (at_start * market.opening - at_end * market.closing).sum(axis=1)
    kept = sum(run.value_of(name) for name in (*_LOADINGS, *_RISK_RESULT, "undistributed_return", "guarantee"))
    return cash - kept - flows.closing_reserve[:, -1] * market.closing[:, -1]
