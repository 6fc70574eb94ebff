"""The accounts of one year of one scenario: what the steps write, and what `cashflows.zarr` holds."""

from typing import Annotated

from alm.arrays import Label


class Accounts:
    """The layout of a NumPy record. Flows are those of the year; stocks are at its end, before the final payout."""

    # Paid out of the fund.
    deaths: Annotated[float, Label("Death benefits")]
    lapses: Annotated[float, Label("Surrenders")]
    expenses: Annotated[float, Label("Expenses")]
    annuities: Annotated[float, Label("Annuities paid")]
    maturities: Annotated[float, Label("Savings paid at their term")]
    terminal_payout: Annotated[float, Label("Reserves, PPE and gains paid to policyholders at the end")]
    tax: Annotated[float, Label("Corporate tax")]
    shareholder_flow: Annotated[float, Label("Paid to shareholders, or by them when negative")]
    own_funds_flow: Annotated[float, Label("The part of the shareholders' flow that their own funds earn")]

    # The result.
    investment_income: Annotated[float, Label("Coupons, amortisation, dividends, rents and interest")]
    realised_gains: Annotated[float, Label("Realised gains that the capitalisation reserve does not take")]
    fees: Annotated[float, Label("Fees on reserves")]
    mortality_result: Annotated[float, Label("Gain on annuitants' mortality against the reserving table")]
    credited: Annotated[float, Label("Interest and profit sharing credited, net of fees")]
    ppe_released: Annotated[float, Label("Taken from the PPE")]
    ppe_added: Annotated[float, Label("Put into the PPE")]
    margin_given_up: Annotated[float, Label("Margin given up to serve the target rate")]
    result: Annotated[float, Label("Result before tax")]

    # Rates.
    book_yield: Annotated[float, Label("Book yield, before gains realised for the target rate", "1")]
    target_rate: Annotated[float, Label("Target rate, 0 without one", "1")]
    served_rate: Annotated[float, Label("Mean rate served on savings, 0 when none are left", "1")]
    lapse_rate: Annotated[float, Label("Mean lapse rate on savings, 0 when none are left", "1")]

    # The balance sheet.
    savings_reserve: Annotated[float, Label("Reserve of savings")]
    annuity_reserve: Annotated[float, Label("Reserve of annuities")]
    ppe: Annotated[float, Label("Profit-sharing reserve (PPE)")]
    capitalisation_reserve: Annotated[float, Label("Capitalisation reserve")]
    book_equity: Annotated[float, Label("Book equity")]
    bonds: Annotated[float, Label("Bonds at market value")]
    equities: Annotated[float, Label("Equities at market value")]
    property: Annotated[float, Label("Property at market value")]
    cash: Annotated[float, Label("Cash")]
    book_assets: Annotated[float, Label("Assets at book value")]

    # Deflated closing value and income, less deflated opening value.
    rate_surprise: Annotated[float, Label("Deflated surprise on bonds and cash")]
    equity_surprise: Annotated[float, Label("Deflated surprise on equities")]
    property_surprise: Annotated[float, Label("Deflated surprise on property")]


class Workings:
    """What one step of a year hands to the next: the layout of a NumPy record."""

    mid_year_outgo: float
    savings_staying: float  # accounts left after deaths and lapses, before interest
    savings_due: float  # those of them that reach their term at the year end
    annuities_participating: float  # reserves, before interest, of annuities that share in profits
    mean_provisions: float
    mean_book_assets: float  # at least the mean provisions, so that a yield is never paid on assets that are missing
    shortfall: float  # from the contractual rates up to the target


BEST_ESTIMATE_FLOWS = ("deaths", "lapses", "maturities", "annuities", "expenses", "terminal_payout")
MID_YEAR_FLOWS = ("deaths", "lapses", "expenses")
SURPRISES = ("rate_surprise", "equity_surprise", "property_surprise")
