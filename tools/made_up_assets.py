"""The made-up assets of the examples. No real issuer or fund is behind them."""

from datetime import date

import numpy as np
import pandas as pd

from alm.assets.bonds import Bonds, plain_flows
from alm.assets.coupon_dates import years_until
from alm.assets.lines import new_lines
from alm.curves.curve import Curve

SPREADS = {"AAA": 0.002, "AA": 0.005, "A": 0.008, "BBB": 0.012}
TODAY = date(2025, 12, 31)


def bonds(
    random: np.random.Generator, rows: int, nominal: float, curve: Curve, sovereign: float = 0.45
) -> pd.DataFrame:
    maturity = np.minimum(np.ceil(random.gamma(2, 4, rows)), 30).astype(int)
    coupon = (np.clip(random.normal(0.027, 0.011, rows), 0.0025, 0.055) * 800).round() / 800
    government = random.random(rows) < sovereign
    rating = np.where(government, "AA", random.choice(list(SPREADS), rows, p=[0.08, 0.17, 0.45, 0.3]))
    size = random.lognormal(0, 0.5, rows)
    size = (size * nominal / size.sum()).round(-5)
    spread = pd.Series(rating).map(SPREADS).to_numpy()
    price = plain_flows(coupon, maturity).at(spread).value(curve)
    return pd.DataFrame(
        {
            "id": [f"B{n:03}" for n in range(1, rows + 1)],
            "nominal": size.astype(int),
            "coupon": coupon,
            "maturity": maturity,
            "market_value": (size * price).round().astype(int),
            "book_value": (size * random.normal(0.99, 0.01, rows)).round().astype(int),
            "issuer": np.where(government, "government", [f"Issuer {n}" for n in random.integers(1, 70, rows)]),
            "rating": rating,
        }
    )


def holdings(random: np.random.Generator, prefix: str, rows: int, book: float, gain: float) -> pd.DataFrame:
    size = random.lognormal(0, 0.6, rows)
    size *= book / size.sum()
    market = size * (1 + gain) * random.lognormal(-0.02, 0.2, rows)
    ids = [f"{prefix}{n:02}" for n in range(1, rows + 1)]
    values = {"market_value": market.round().astype(int), "book_value": size.round().astype(int)}
    return pd.DataFrame({"id": ids, **values, "issuer": [f"Holding {name}" for name in ids]})


def dated(whole_years: pd.DataFrame, curve: Curve, shortest: int = 1) -> pd.DataFrame:
    """The same lines with clean prices at the same spreads. Some companies' bonds float or can be called.

    Those from `shortest` to 25 years get a date. The others keep their years, and so fit any valuation date.
    """
    random, rows, company = np.random.default_rng(31), len(whole_years), whole_years["issuer"] != "government"
    days = pd.Timestamp(TODAY) + pd.to_timedelta(365 * whole_years["maturity"] + random.integers(-170, 170, rows), "D")
    has_date = whole_years["maturity"].between(shortest, 25)
    days = days.where(has_date, pd.to_datetime([TODAY.replace(TODAY.year + n) for n in whole_years["maturity"]]))
    draw, long = random.random(rows), whole_years["maturity"] > 6
    floating, callable_ = company & (draw < 0.1), company & long & (draw > 0.8)
    frequency = np.where(floating, 4, np.where(random.random(rows) < 0.2, 2, 1))
    margin, calls = whole_years["rating"].map(SPREADS).where(floating), (days - pd.DateOffset(years=4)).where(callable_)
    terms = {"frequency": frequency, "floating": floating.astype(int), "margin": margin}
    table = whole_years.drop(columns="maturity").assign(
        coupon=(margin + 0.02).round(4).fillna(whole_years["coupon"]), **terms
    )
    years = {name: years_until(own, TODAY, days, frequency) for name, own in (("maturity", days), ("call", calls))}
    lines, spreads = Bonds.of(new_lines("bonds", table.assign(**years)), np.zeros(0)), table["rating"].map(SPREADS)
    values = [
        lines._replace(called=callable_.to_numpy() & early).value(curve, spreads.to_numpy()) for early in (True, False)
    ]
    accrued = lines.accrued(curve).round().astype(int)
    return table.assign(
        market_value=np.minimum(*values).round().astype(int) - accrued,
        accrued_coupon=accrued,
        maturity=whole_years["maturity"].astype("Int64").mask(has_date),
        maturity_date=days.where(has_date).dt.date,
        call_date=calls.dt.date,
    )


def investment_funds() -> pd.DataFrame:
    """The first is given by its template."""
    columns = ["id", "market_value", "book_value", "equities", "property", "bonds", "cash", "duration", "rating"]
    rows = [
        ("DIVERSIFIED", 52_000_000, 47_000_000, None, None, None, None, None, None),
        ("CREDIT", 45_000_000, 46_000_000, None, None, 0.95, 0.05, 4.2, "BBB"),
        ("OFFICES", 14_000_000, 15_500_000, None, 0.9, None, 0.1, None, None),
        ("UNLISTED", 6_000_000, 5_000_000, 0, None, None, 0.05, None, None),
    ]
    return pd.DataFrame(rows, columns=columns)


def tripartite_template() -> pd.DataFrame:
    """Of a fund of 200 million, with the few fields that are read."""
    columns = {
        "12_CIC_code_of_the_instrument": ["FR11", "DE11", "FR21", "NL21", "FR31", "DE31", "US31", "XT72"],
        "14_Identification_code_of_the_instrument": [f"LINE{n}" for n in range(1, 9)],
        "19_Nominal_amount": [52e6, 25e6, 30e6, 20e6, None, None, None, None],
        "21_Quotation_currency_(A)": ["EUR"] * 6 + ["USD", "EUR"],
        "24_Market_valuation_in_portfolio_currency_(B)": [50e6, 25e6, 30e6, 20e6, 30e6, 20e6, 15e6, 10e6],
        "32_Interest_rate_type": ["Fixed", "Fixed", "Fixed", "Floating", None, None, None, None],
        "33_Coupon_rate": [2.75, 2.4, 3.5, 2.8, None, None, None, None],
        "37_Interest_rate_margin": [None, None, None, 0.8, None, None, None, None],
        "38_Coupon_payment_frequency": [1, 1, 1, 4, None, None, None, None],
        "39_Maturity_date": ["2034-05-25", "2030-11-15", "2031-03-10", "2029-06-20", None, None, None, None],
        "46_Issuer_name": [
            "State",
            "State",
            "Issuer 3",
            "Issuer 8",
            "Holding F1",
            "Holding F2",
            "Holding F3",
            "Bank A",
        ],
        "52_Issuer_country": ["FR", "DE", "FR", "NL", "FR", "DE", "US", "FR"],
        "59_Credit_quality_step": [1, 0, 2, 2, 9, 9, 9, 2],
    }
    head = {"1_Portfolio_identifying_data": "DIVERSIFIED", "3_Portfolio_name": "Made-up diversified fund"}
    return pd.DataFrame(head | columns).convert_dtypes()


def derivatives() -> pd.DataFrame:
    """Market values are near the prices that the example's scenarios give."""
    columns = [
        "id",
        "kind",
        "notional",
        "strike",
        "maturity",
        "tenor",
        "market_value",
        "book_value",
        "issuer",
        "rating",
    ]
    rows = [
        ("CAP", "cap", 250_000_000, 0.045, 10, 10, 2_100_000, 2_600_000, "Bank A", "A"),
        ("SWAP", "payer_swap", 50_000_000, 0.025, 7, 1, 480_000, 0, "Bank B", "AA"),
        ("PUT", "put", 60_000_000, 0.85, 3, None, 2_900_000, 3_200_000, "Bank A", "A"),
    ]
    return pd.DataFrame(rows, columns=columns).convert_dtypes()
