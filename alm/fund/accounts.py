"""The accounts of one year of one scenario: what the steps write, and what `cashflows.zarr` holds."""

from typing import Annotated, Literal, NamedTuple

from alm.arrays import Label
from alm.compiled import record_type


class Accounts:
    """The layout of a NumPy record. Flows are those of the year; stocks are at its end, before the final payout."""

    # Paid into and out of the euro fund.
    premiums: Annotated[float, Label("Premiums of savings")]
    cover_premiums: Annotated[float, Label("Premiums of covers")]
    deaths: Annotated[float, Label("Death benefits of savings")]
    lapses: Annotated[float, Label("Surrenders, net of penalties")]
    annuity_lapses: Annotated[float, Label("Surrenders and transfers of covers and deferred annuities")]
    mass_lapses: Annotated[float, Label("Paid at once to those who leave in a mass lapse")]
    expenses: Annotated[float, Label("Expenses")]
    commissions: Annotated[float, Label("Commissions")]
    investment_expenses: Annotated[float, Label("Investment expenses")]
    annuities_in_advance: Annotated[float, Label("Annuities counted at the start of the year")]
    annuities: Annotated[float, Label("Annuities counted at the year end")]
    death_claims: Annotated[float, Label("Death capital of covers and annuities")]
    maturities: Annotated[float, Label("Savings and capital paid at their term")]
    social_levies: Annotated[float, Label("Social levies withheld from savings")]
    terminal_payout: Annotated[float, Label("Paid to policyholders at the end: savings, later benefits, PPE and gains")]
    tax: Annotated[float, Label("Corporate tax")]
    terminal_tax: Annotated[float, Label("Tax on the reserves that later benefits do not need, at the end")]
    shareholder_flow: Annotated[float, Label("Paid to shareholders, or by them when negative")]
    own_funds_flow: Annotated[float, Label("The part of the shareholders' flow that their own funds earn")]
    own_funds_tax: Annotated[float, Label("The part of the tax that falls on the income of the own funds")]

    # Unit-linked contracts.
    unit_linked_premiums: Annotated[float, Label("Premiums paid into units")]
    unit_linked_deaths: Annotated[float, Label("Units paid on death")]
    unit_linked_lapses: Annotated[float, Label("Units surrendered")]
    unit_linked_mass_lapses: Annotated[float, Label("Units surrendered at once in a mass lapse")]
    unit_linked_maturities: Annotated[float, Label("Units paid at their term")]
    unit_linked_payout: Annotated[float, Label("Units paid at the horizon")]
    death_floor_cost: Annotated[float, Label("Cost of death floors")]
    maturity_floor_cost: Annotated[float, Label("Cost of maturity floors")]
    unit_linked_expenses: Annotated[float, Label("Expenses of unit-linked contracts")]
    unit_linked_commissions: Annotated[float, Label("Commissions on unit-linked contracts")]
    fund_charges: Annotated[float, Label("Charges kept by the managers of the units")]
    unit_linked_fees: Annotated[float, Label("Fees and rebates on units")]
    unit_linked_loadings: Annotated[float, Label("Loadings on the premiums paid into units")]
    unit_linked_return: Annotated[float, Label("Return on units and their premiums, less interest on costs advanced")]
    unit_linked_result: Annotated[float, Label("Result on unit-linked contracts")]

    # Reinsurance. What the fund receives is positive.
    ceded_at_start: Annotated[float, Label("From reinsurers at the start of the year: benefits less premiums")]
    ceded_mid_year: Annotated[float, Label("From reinsurers at mid-year: benefits and commissions, less premiums")]
    ceded_at_end: Annotated[float, Label("From reinsurers at the year end: benefits, and the deposit's account")]
    unit_linked_ceded: Annotated[float, Label("From reinsurers of units: floors and commissions, less fees")]
    ceded_payout: Annotated[float, Label("From reinsurers at the horizon, less the deposit")]
    ceded_commissions: Annotated[float, Label("Of those, the commissions on euro policies")]
    ceded_to_deposit: Annotated[float, Label("Ceded benefits less premiums that are charged to the deposit")]
    deposit_interest: Annotated[float, Label("Paid to reinsurers on their deposit")]
    ceded_risk: Annotated[float, Label("The reinsurers' share of the mortality result")]
    reinsurance_balance: Annotated[float, Label("Result of all the treaties")]

    # The result.
    investment_income: Annotated[
        float, Label("Coupons, amortisation, dividends, rents and interest, with all of derivatives")
    ]
    derivative_flows: Annotated[float, Label("Of that, received on derivatives")]
    realised_gains: Annotated[float, Label("Realised gains that the capitalisation reserve does not take")]
    gains_for_target: Annotated[float, Label("Of those, the gains realised to serve the target rate")]
    reserve_tax: Annotated[float, Label("Theoretical tax taken from the capitalisation reserve")]
    fees: Annotated[float, Label("Fees on reserves")]
    loadings: Annotated[float, Label("Loadings on premiums and conversions, and surrender penalties")]
    mortality_result: Annotated[float, Label("Gain on mortality and lapses against the reserves, less death riders")]
    pdd_added: Annotated[float, Label("Put into the PDD")]
    pre_added: Annotated[float, Label("Put into the PRE")]
    credited: Annotated[float, Label("Interest and profit sharing credited, net of fees")]
    legal_account: Annotated[float, Label("Balance of the legal profit-sharing account, 0 without the legal minimum")]
    ppe_released: Annotated[float, Label("Taken from the PPE")]
    ppe_paid: Annotated[float, Label("Of that, paid in cash for want of an account to credit")]
    ppe_added: Annotated[float, Label("Put into the PPE")]
    margin_given_up: Annotated[float, Label("Margin given up to serve the target rate")]
    result: Annotated[float, Label("Result before tax")]

    forced_sales: Annotated[float, Label("Assets sold because cash fell short")]

    # Rates.
    book_yield: Annotated[float, Label("Book yield, before gains realised for the target rate", "1")]
    target_rate: Annotated[float, Label("Target rate, 0 without one", "1")]
    served_rate: Annotated[float, Label("Mean rate served on savings, 0 when none are left", "1")]
    lapse_rate: Annotated[float, Label("Mean lapse rate on savings, 0 when none are left", "1")]

    # The balance sheet.
    savings_reserve: Annotated[float, Label("Reserve of savings")]
    annuity_reserve: Annotated[float, Label("Reserve of annuities and covers")]
    unit_linked_reserve: Annotated[float, Label("Units held for unit-linked contracts")]
    ceded_reserve: Annotated[float, Label("Reinsurers' share of the euro reserves and of the PPE")]
    deposit: Annotated[float, Label("Deposit owed to reinsurers of euro policies")]
    pdd: Annotated[float, Label("Write-downs for lasting losses (PDD), already taken off the book assets")]
    pre: Annotated[float, Label("Reserve for unrealised losses (PRE)")]
    ppe: Annotated[float, Label("Profit-sharing reserve (PPE)")]
    legal_debit: Annotated[float, Label("Debit balance of the legal profit-sharing account")]
    capitalisation_reserve: Annotated[float, Label("Capitalisation reserve")]
    book_equity: Annotated[float, Label("Book equity")]
    bonds: Annotated[float, Label("Bonds at market value")]
    equities: Annotated[float, Label("Equities at market value")]
    property: Annotated[float, Label("Property at market value")]
    investment_funds: Annotated[float, Label("Investment funds at market value")]
    derivatives: Annotated[float, Label("Derivatives, at the value that the valuation date expects of them")]
    cash: Annotated[float, Label("Cash")]
    book_assets: Annotated[float, Label("Assets of the euro fund at book value")]

    # Deflated closing value and income, less deflated opening value.
    rate_surprise: Annotated[float, Label("Deflated surprise on bonds and cash")]
    equity_surprise: Annotated[float, Label("Deflated surprise on equities")]
    property_surprise: Annotated[float, Label("Deflated surprise on property")]
    unit_linked_surprise: Annotated[float, Label("Deflated surprise on units")]
    derivative_surprise: Annotated[float, Label("Deflated surprise on derivatives")]


class Workings:
    """What one step of a year hands to the next: the layout of a NumPy record."""

    term_premiums: float  # of the covers that pay nothing on survival
    reserve_gains: float  # gains on bonds that the capitalisation reserve takes, before tax
    mid_year_outgo: float
    costed_reserves: float  # the opening reserves, each times its segment's rate of investment expenses
    savings_staying: float  # accounts left after deaths and lapses, before interest, with half the premiums
    savings_due: float  # those of them that reach their term at the year end, with all their premiums
    late_premiums: float  # the other half, which joins the accounts after crediting
    late_premiums_due: float
    annuities_participating: float  # reserves, before interest, of annuities that share in profits
    annuities_staying: float  # reserves, before interest, of all that stay in force
    mean_provisions: float
    # The provisions whose assets are with reinsurers: after the flows of the start of the year, and their mean.
    ceded_opening: float
    ceded_mean: float
    mean_deposit: float
    ceded_due: float  # what reinsurers are to pay at the year end, as far as it is known before crediting
    mean_book_assets: (
        float  # at least the mean provisions held, so that a yield is never paid on assets that are missing
    )
    shortfall: float  # from the contractual rates up to the target
    gains_share: float  # these three are what own rules have decided
    margin_share: float
    ppe_decided: float
    debit_recovered: float  # from the legal share, under the four-case rule
    bonus: float  # what is credited on top of the contractual rates
    share_of_shortfall: float  # of that, each savings account gets this share of its way up to the target
    flat_rate: float  # and this rate goes to all savings, and to the annuities that share in profits


class Flow(NamedTuple):
    """How a field of the accounts enters the best estimate."""

    kind: str
    timing: Literal["start", "mid_year", "end"]
    sign: int = 1


FLOWS = {
    "premiums": Flow("premiums", "mid_year", -1),
    "cover_premiums": Flow("premiums", "start", -1),
    "unit_linked_premiums": Flow("premiums", "mid_year", -1),
    "deaths": Flow("deaths", "mid_year"),
    "death_claims": Flow("deaths", "end"),
    "unit_linked_deaths": Flow("deaths", "mid_year"),
    "lapses": Flow("lapses", "mid_year"),
    "unit_linked_lapses": Flow("lapses", "mid_year"),
    "annuity_lapses": Flow("lapses", "end"),
    "mass_lapses": Flow("lapses", "start"),
    "unit_linked_mass_lapses": Flow("lapses", "start"),
    "maturities": Flow("maturities", "end"),
    "unit_linked_maturities": Flow("maturities", "end"),
    "annuities_in_advance": Flow("annuities", "start"),
    "annuities": Flow("annuities", "end"),
    "death_floor_cost": Flow("floors", "mid_year"),
    "maturity_floor_cost": Flow("floors", "end"),
    "social_levies": Flow("social_levies", "end"),
    "expenses": Flow("expenses", "mid_year"),
    "unit_linked_expenses": Flow("expenses", "mid_year"),
    "commissions": Flow("commissions", "mid_year"),
    "unit_linked_commissions": Flow("commissions", "mid_year"),
    "investment_expenses": Flow("investment_expenses", "mid_year"),
    "fund_charges": Flow("investment_expenses", "end"),
    "terminal_payout": Flow("terminal_payout", "end"),
    "unit_linked_payout": Flow("terminal_payout", "end"),
}
CEDED = {
    "ceded_at_start": "start",
    "ceded_mid_year": "mid_year",
    "ceded_at_end": "end",
    "unit_linked_ceded": "end",
    "ceded_payout": "end",
}
"""The timing of all that passes between the insurer and its reinsurers. None of it is in the best estimate."""
YEARS_EARLY = {"start": 1.0, "mid_year": 0.5, "end": 0.0}
KINDS = tuple(dict.fromkeys(flow.kind for flow in FLOWS.values()))
UNIT_LINKED_COSTS = ("death_floor_cost", "maturity_floor_cost", "unit_linked_expenses", "unit_linked_commissions")
"""What the insurer pays from its own pocket."""
UNIT_LINKED_FIELDS = tuple(
    name
    for name in Accounts.__annotations__
    if name.startswith("unit_linked") or name in (*UNIT_LINKED_COSTS, "fund_charges")
)
SURPRISES = ("rate_surprise", "equity_surprise", "property_surprise", "unit_linked_surprise", "derivative_surprise")
HOLDINGS = ("bonds", "equities", "property", "investment_funds", "derivatives", "cash")
"""The assets of the euro fund."""
ACCOUNTS, WORKINGS = record_type(Accounts), record_type(Workings)
