"""Made-up lines of every kind of asset."""

import numpy as np
import pandas as pd

import alm
from alm.solvency.market_shocks import market_variants
from tests.support.random_cases import random_case

TPT = {
    "portfolio": "1_Portfolio_identifying_data",
    "cic": "12_CIC_code_of_the_instrument",
    "nominal": "19_Nominal_amount",
    "currency": "21_Quotation_currency_(A)",
    "quoted": "22_Market_valuation_in_quotation_currency_(A)",
    "value": "24_Market_valuation_in_portfolio_currency_(B)",
    "weight": "26_Valuation_weight",
    "rate_type": "32_Interest_rate_type",
    "coupon": "33_Coupon_rate",
    "margin": "37_Interest_rate_margin",
    "frequency": "38_Coupon_payment_frequency",
    "maturity": "39_Maturity_date",
    "option": "42_Callable_putable",
    "call_date": "43_Call_put_date",
    "issuer": "46_Issuer_name",
    "country": "52_Issuer_country",
    "step": "59_Credit_quality_step",
}


def tpt(rows, portfolio="F"):
    return [{TPT[name]: cell for name, cell in ({"portfolio": portfolio} | row).items()} for row in rows]


def real_case(folder, seed, changes=()):
    """A random case that also holds dated, floating and callable bonds, investment funds and derivatives."""
    random, plain = np.random.default_rng([seed, 1]), random_case(folder, seed)
    funds = list(plain.settings.funds) or [""]

    def pick(*values):
        return values[random.integers(len(values))]

    def day(most_years):
        return (
            pd.Timestamp(plain.settings.valuation_date) + pd.Timedelta(days=random.integers(2, 365 * most_years))
        ).date()

    def bond():
        call, maturity = sorted([day(12), day(20)])
        terms = {"coupon": pick(0.01, 0.05), "frequency": pick(1, 2, 4), "maturity_date": maturity}
        terms |= pick({}, {"floating": 1, "margin": 0.006}, {"indexation": "prices"})
        terms |= pick({}, {"call_date": call, "call_price": pick(1, 101)})
        values = {"market_value": random.uniform(2.7e4, 3.1e4), "book_value": random.uniform(2.7e4, 3.1e4)}
        return terms | values | {"nominal": 3e4, "issuer": pick("government", "A", "B"), "rating": "BBB"}

    def held(name):
        shares = pick(
            {}, {"equities": 0.5, "cash": 0.2}, {"bonds": 0.7, "property": 0.3, "duration": 4.4, "rating": "A"}
        )
        values = {"market_value": random.uniform(1e4, 4e4), "book_value": random.uniform(1e4, 4e4), "pdd": pick(0, 4e3)}
        return (
            {"id": name, "distributing": pick(0, 1), "currency": pick("", "USD")}
            | values
            | ({} if name == "F" else shares)
        )

    def derivative(kind):
        on_equities, sign = kind in ("put", "call"), pick(1, 1, -1)
        terms = {"strike": 0.9} if on_equities else {"strike": 0.03, "tenor": pick(1, 10)}
        values = {
            "notional": sign * 3e4,
            "market_value": sign * random.uniform(200, 2000),
            "book_value": pick(None, 900),
        }
        return {"kind": kind, "maturity": pick(1, 3, 8, 30), "rating": "A"} | terms | values

    lines = [
        {"cic": "FR11", "value": 40, "nominal": 41, "coupon": 2, "maturity": day(45), "country": "FR"},
        {"cic": "FR21", "value": 20, "nominal": 20, "rate_type": "Floating", "maturity": day(6), "step": 2},
        {"cic": "US31", "value": 35, "currency": "USD", "issuer": "A"},
        {"cic": "XT93", "value": 10},
        {"cic": "XT72", "value": -5},
    ]
    kinds = ("cap", "floor", "payer_swap", "receiver_swap", "put", "call")
    tables = {
        "bonds": pd.read_csv(folder / "bonds.csv").to_dict("records")
        + [bond() | {"fund": pick(*funds)} for _ in range(12)],
        "investment_funds": [held(name) | {"fund": fund} for fund in funds for name in "FGH"],
        "derivatives": [derivative(kind) | {"fund": pick(*funds)} for kind in kinds],
        "look_through": tpt(lines),
    }
    for name, rows in tables.items():
        pd.DataFrame(rows).to_csv(folder / f"real {name}.csv", index=False)
    given = {f"assets.{name}": f"real {name}.csv" for name in tables} | {
        "fund.bond_sales": ("pro_rata", "shortest_first")[seed % 2]
    }
    return alm.load_case(folder, given | dict(changes))


def spread_falls(case):
    """The share of each bond line that the spread shock takes."""
    before = case.assets.bonds["market_value"]
    shocked = {variant.name: variant.case for variant in market_variants(case)}.get("spread", case)
    return (1 - shocked.assets.bonds["market_value"] / before).to_numpy()
