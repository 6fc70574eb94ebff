"""One scenario of a closing, year by year through the fund's steps."""

import pandas as pd
import xarray as xr

from alm.curves.curve import zero_rate
from alm.fund.accounts import HOLDINGS

STEPS = {
    "Markets": ("deflator", "one_year_rate", "ten_year_rate", "equity_index", "property_index", "price_index"),
    "1 Start": ("mass_lapses", "cover_premiums", "annuities_in_advance"),
    "2 Mid-year": (
        "lapse_rate",
        "deaths",
        "lapses",
        "premiums",
        "loadings",
        "expenses",
        "commissions",
        "investment_expenses",
    ),
    "3 Year end": (
        "investment_income",
        "derivative_flows",
        "rate_surprise",
        "equity_surprise",
        "property_surprise",
        "derivative_surprise",
        "annuities",
        "death_claims",
        "annuity_lapses",
        "mortality_result",
    ),
    "4 Rebalancing": ("forced_sales", "realised_gains", "reserve_tax", "pdd_added", "pre_added"),
    "5 Profit sharing": (
        "book_yield",
        "target_rate",
        "served_rate",
        "fees",
        "credited",
        "ppe_released",
        "ppe_paid",
        "ppe_added",
        "gains_for_target",
        "margin_given_up",
        "legal_debit",
    ),
    "6 Terms": ("maturities", "social_levies"),
    "7 Result": ("unit_linked_result", "result", "tax", "shareholder_flow", "terminal_payout", "terminal_tax"),
    "Reserves": (
        "savings_reserve",
        "annuity_reserve",
        "unit_linked_reserve",
        "ppe",
        "pre",
        "capitalisation_reserve",
        "book_equity",
    ),
    "Assets": (*HOLDINGS, "pdd", "book_assets"),
}


def trace(flows: xr.Dataset, markets: xr.Dataset) -> pd.DataFrame:
    """From one scenario of each store. One row a line that is not always nil, and one column a year."""
    rates = {
        name: zero_rate(markets["zero_price"].sel(maturity=m, drop=True), m)
        for name, m in (("one_year_rate", 1), ("ten_year_rate", 10))
    }
    indices = {
        "equity_index": "equity",
        "property_index": "property",
        "price_index": "inflation",
        "deflator": "deflator",
    }
    lines = flows.assign(rates | {name: markets[source] for name, source in indices.items()})
    rows = {(step, name): lines[name].to_series() for step, names in STEPS.items() for name in names if name in lines}
    table = pd.DataFrame(rows).T.rename_axis(index=["step", "line"], columns=None)
    return table[table.any(axis=1)]
