"""Writes the made-up tables of the default example: `python -m configs.made_up`. No real insurer is behind them."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from alm.assets.bonds import bond_flows, present_value
from alm.case.readers.curves import read_curve
from alm.case.readers.folder import CaseFolder
from alm.case.settings.sources import CurveSource, SwapCurve
from alm.curves.curve import Curve

FOLDER = Path(__file__).parent / "default"
SPREADS = {"AAA": 0.002, "AA": 0.005, "A": 0.008, "BBB": 0.012}


def savings(random: np.random.Generator, rows: int) -> pd.DataFrame:
    """Older contracts have the higher guarantees, as in the French market."""
    seniority = np.minimum(random.gamma(2.2, 6, rows), 38).astype(int)
    age = np.clip(random.normal(52, 14, rows) + 0.7 * seniority, 20 + seniority, 95).astype(int)
    guarantee = np.select([seniority >= 31, seniority >= 26, seniority >= 18], [0.035, 0.02, 0.005], 0.0)
    count = np.ceil(random.lognormal(2.8, 0.8, rows)).astype(int)
    has_term = random.random(rows) < 0.1
    return pd.DataFrame(
        {
            "id": [f"S{n:04}" for n in range(1, rows + 1)],
            "sex": random.choice(["M", "F"], rows),
            "age": age,
            "seniority": seniority,
            "count": count,
            "reserve": (count * random.lognormal(10.2, 0.8, rows)).round(2),
            "guaranteed_rate": guarantee,
            "profit_share": random.choice([0.85, 0.9, 1.0], rows, p=[0.3, 0.5, 0.2]),
            "fee": random.choice([0.006, 0.0075, 0.009], rows),
            "term": pd.Series(random.integers(1, 21, rows), dtype="Int64").where(has_term),
        }
    )


def annuities(random: np.random.Generator, rows: int) -> pd.DataFrame:
    age, count = np.clip(random.normal(74, 8, rows), 60, 97).astype(int), random.integers(2, 25, rows)
    reversion = random.choice([0, 0.6, 1], rows, p=[0.55, 0.3, 0.15])
    return pd.DataFrame(
        {
            "id": [f"A{n:04}" for n in range(1, rows + 1)],
            "sex": random.choice(["M", "F"], rows),
            "age": age,
            "count": count,
            "annuity": (count * random.lognormal(7.7, 0.6, rows)).round(2),
            "technical_rate": np.select([age >= 84, age >= 74], [0.025, 0.0125], 0.0),
            "profit_share": 0.9,
            "fee": 0.006,
            "reversion": reversion,
            "spouse_age": pd.Series(age + random.integers(-5, 6, rows), dtype="Int64").where(reversion > 0),
        }
    )


def bonds(random: np.random.Generator, rows: int, nominal: float, curve: Curve) -> pd.DataFrame:
    maturity = np.minimum(np.ceil(random.gamma(2, 4, rows)), 30).astype(int)
    coupon = (np.clip(random.normal(0.027, 0.011, rows), 0.0025, 0.055) * 800).round() / 800
    government = random.random(rows) < 0.45
    rating = np.where(government, "AA", random.choice(list(SPREADS), rows, p=[0.08, 0.17, 0.45, 0.3]))
    size = random.lognormal(0, 0.5, rows)
    size = (size * nominal / size.sum()).round(-5)
    spread = pd.Series(rating).map(SPREADS).to_numpy()[:, None]
    flows = bond_flows(coupon, maturity)
    price = present_value(flows * np.exp(-spread * np.arange(1, flows.shape[1] + 1)), curve)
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
    return pd.DataFrame({"id": ids, "market_value": market.round().astype(int), "book_value": size.round().astype(int)})


def main() -> None:
    random = np.random.default_rng(2025)
    curve = read_curve(CaseFolder(FOLDER), CurveSource(swaps=SwapCurve(file="swaps.csv")), date(2025, 12, 31))
    tables = {
        "savings": savings(random, 3000),
        "annuities": annuities(random, 600),
        "bonds": bonds(random, 240, 2.72e9, curve),
        "equities": holdings(random, "E", 45, 2.9e8, 0.3),
        "property": holdings(random, "P", 15, 1.9e8, 0.2),
    }
    for name, table in tables.items():
        table.to_csv(FOLDER / f"{name}.csv", index=False)


if __name__ == "__main__":
    main()
