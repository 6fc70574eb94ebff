"""Writes the made-up tables of the examples: `python -m tools.made_up`. No real insurer is behind them."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from alm.assets.bonds import plain_flows
from alm.curves.curve import Curve
from alm.files.folder import CaseFolder
from alm.loading.curves import read_curve
from alm.settings.sources import CurveSource, SwapCurve
from tools.made_up_assets import bonds, dated, derivatives, holdings, investment_funds, tripartite_template
from tools.made_up_tutorial import write_tutorial

FOLDER = Path(__file__).parents[1] / "configs"


def _curve_of(example: str) -> Curve:
    return read_curve(CaseFolder(FOLDER / example), CurveSource(swaps=SwapCurve(file="swaps.csv")))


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


def lives(random: np.random.Generator, prefix: str, rows: int, ages: tuple[int, int]) -> pd.DataFrame:
    ids, sex = [f"{prefix}{n:04}" for n in range(1, rows + 1)], random.choice(["M", "F"], rows)
    return pd.DataFrame(
        {"id": ids, "sex": sex, "age": random.integers(*ages, rows), "count": random.integers(5, 40, rows)}
    )


def unit_linked(random: np.random.Generator, rows: int) -> pd.DataFrame:
    table = lives(random, "U", rows, (30, 80))
    reserve = (table["count"] * random.lognormal(10, 0.7, rows)).round(2)
    floor = (reserve * random.uniform(0.7, 1.05, rows)).round(2).where(random.random(rows) < 0.4)
    terms = {"fee": 0.009, "commission": 0.004, "rebate": 0.003, "mix": random.choice(["dynamic", "prudent"], rows)}
    return table.assign(seniority=random.integers(0, 15, rows), reserve=reserve, death_floor=floor, **terms)


def deferred_annuities(random: np.random.Generator, rows: int, ages: tuple[int, int], size: float) -> pd.DataFrame:
    table = lives(random, "D", rows, ages)
    annuity = (table["count"] * size * random.lognormal(0, 0.5, rows)).round(2)
    return table.assign(
        annuity=annuity, retirement_age=ages[1], technical_rate=0.005, profit_share=0.9, fee=0.006, frequency=4
    )


def covers(random: np.random.Generator, rows: int) -> pd.DataFrame:
    table = lives(random, "C", rows, (30, 60))
    capital, term, is_endowment = table["count"] * 20_000, random.integers(3, 16, rows), random.random(rows) < 0.3
    premium = capital * (2e-4 * np.exp(0.075 * (table["age"] + term / 2 - 18)) + is_endowment * 0.5 / term)
    return table.assign(
        death_capital=capital,
        survival_capital=capital * is_endowment,
        term=term,
        premium=premium.round(2),
        premium_loading=0.1,
        technical_rate=0,
        profit_share=0,
    )


def default_fund() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(2025)
    curve = _curve_of("default")
    savers = savings(random, 3000)
    pays = (savers["seniority"] < 8) & (savers["age"] < 60) & (savers["profit_share"] == 0.9)
    return {
        "savings": savers.assign(premium=savers["count"] * 900 * pays, premium_loading=0.02, commission=0.002),
        "annuities": annuities(random, 600).assign(frequency=4),
        "bonds": dated(bonds(random, 240, 2.81e9, curve), curve, shortest=7),
        "equities": holdings(random, "E", 45, 2.9e8, 0.3),
        "property": holdings(random, "P", 15, 1.9e8, 0.2),
        "unit_linked": unit_linked(random, 600),
        "deferred_annuities": deferred_annuities(random, 200, (40, 64), 900).assign(surrender_share=1),
        "covers": covers(random, 100).assign(seniority=np.arange(100) % 3),
        "investment_funds": investment_funds(),
        "tpt": tripartite_template(),
        "derivatives": derivatives(),
    }


def mutual() -> dict[str, pd.DataFrame]:
    """Sized to the totals that Cochain (2014) publishes."""
    random = np.random.default_rng(2013)
    curve = read_curve(CaseFolder(FOLDER / "mutual"), CurveSource(file="curve.csv"))
    savers = savings(random, 2841)[["id", "sex", "age", "count", "reserve", "term"]]
    reserve, has_term = (savers["reserve"] * 2e9 / savers["reserve"].sum()).round(2), savers["term"].notna()
    premiums = {
        "premium": (reserve * np.where(has_term, 0.05, 0.03)).round(2),
        "free_premium_rate": np.where(has_term, 0.055, 0.06),
    }
    tables = {
        "savings": savers.assign(reserve=reserve, seniority=0, guaranteed_rate=0, profit_share=0, **premiums),
        "annuities": annuities(random, 300).assign(profit_share=0.85, fee=0),
        "deferred_annuities": deferred_annuities(random, 200, (30, 55), 950).assign(profit_share=0.85, fee=0),
        "covers": covers(random, 40),
        "bonds": bonds(random, 150, 2.12e9, curve, sovereign=0.105),
        "equities": holdings(random, "E", 30, 3.6e8, 0.36),
        "property": holdings(random, "P", 10, 1.15e8, 0.6),
    }
    for name in ("annuities", "deferred_annuities"):
        tables[name]["annuity"] = (tables[name]["annuity"] * 1.1).round(2)
    book = 2_362.3e6 + 53_021_000 + 33_042_000 + 144e6  # these policies' reserves, the PPE, the two own funds
    for name, share in (("bonds", 0.767), ("equities", 0.169), ("property", 0.064)):
        amounts = tables[name].filter(["nominal", "market_value", "book_value"])
        tables[name][amounts.columns] = (amounts * share * (book + 269e6) / amounts["market_value"].sum()).round()
    costs = [tables[name]["book_value"] for name in ("equities", "property")]
    scale = (book - tables["bonds"]["book_value"].sum()) / sum(cost.sum() for cost in costs)
    for name, cost in zip(("equities", "property"), costs, strict=True):
        tables[name]["book_value"] = (cost * scale).round()
    return {name: table.convert_dtypes() if "market_value" in table else table for name, table in tables.items()}


def fund_of_2014() -> dict[str, pd.DataFrame]:
    """Government bonds with the book and market values that Savidan (2015) publishes, on one coupon."""
    source = CurveSource(swaps=SwapCurve(file="swaps.csv", ufr=0.042))
    curve, maturity = read_curve(CaseFolder(FOLDER / "ifrs-2014"), source), np.arange(1, 18)
    bare, full = (plain_flows(np.full(17, coupon), maturity).value(curve) * 5e6 for coupon in (0.0, 1.0))
    coupon = (104_702_069 - bare.sum()) / (full - bare).sum()
    values = {"market_value": (bare + coupon * (full - bare)).round(2), "book_value": 5_000_000}
    lines = {
        "id": [f"B{m:02}" for m in maturity],
        "nominal": 5_000_000,
        "coupon": round(coupon, 6),
        "maturity": maturity,
    }
    return {"bonds": pd.DataFrame(lines | values | {"issuer": "government"})}


def two_quarters() -> dict[str, pd.DataFrame]:
    """In the quarter, rates rise by 15 bp, equities fall by 4%, surrenders run high, and 30 model points are sold."""
    random, folder = np.random.default_rng(2026), CaseFolder(FOLDER / "two-quarters")
    swaps = pd.read_csv(folder.root / "swaps.csv")
    curve = _curve_of("two-quarters")
    savers = savings(random, 430)
    savers["guaranteed_rate"] = savers["guaranteed_rate"].clip(upper=0.005)
    old, sold = savers[:400], savers[400:].assign(seniority=0, guaranteed_rate=0.0)
    sold = sold.assign(reserve=(sold["reserve"] / 4).round(2), count=sold["count"] / 4)
    exits = random.uniform(0.005, 0.035, len(old))
    left = old.assign(
        reserve=(old["reserve"] * (1 - exits) * 1.006).round(2), count=(old["count"] * (1 - exits)).round(2)
    )
    total, paid = old["reserve"].sum(), (old["reserve"] * exits).sum()
    lines, shares = bonds(random, 60, 0.95 * total, curve), holdings(random, "E", 15, 0.11 * total, 0.25)
    growth = 1.007 + (sold["reserve"].sum() - paid) / lines["market_value"].sum()
    later = lines.assign(
        **{name: (lines[name] * growth).round() for name in ("nominal", "book_value")},
        market_value=(lines["market_value"] * growth * (1 - 0.0013 * lines["maturity"])).round(),
    )
    flows = {
        "lapses": 0.7 * paid,
        "deaths": 0.27 * paid,
        "maturities": 0.03 * paid,
        "new_premiums": sold["reserve"].sum(),
    }
    return {
        "savings": old,
        "bonds": lines,
        "equities": shares,
        "next-swaps": swaps.assign(rate=(swaps["rate"] + 0.0015).round(6)),
        "next-savings": pd.concat([left, sold]),
        "next-bonds": later,
        "next-equities": shares.assign(market_value=(shares["market_value"] * 0.96).round()),
        "flows": pd.Series(flows).round().rename_axis("kind").reset_index(name="amount"),
    }


def starter() -> dict[str, pd.DataFrame]:
    """The sheets of a small workbook, with only the columns that most funds have."""
    random = np.random.default_rng(7)
    savers, curve = savings(random, 100), _curve_of("starter")
    savers["guaranteed_rate"] = savers["guaranteed_rate"].clip(upper=0.005)
    total = savers["reserve"].sum()
    return {
        "savings": savers,
        "bonds": bonds(random, 20, 0.96 * total, curve),
        "equities": holdings(random, "E", 8, 0.11 * total, 0.25),
    }


def main() -> None:
    examples = {"default": default_fund, "mutual": mutual, "ifrs-2014": fund_of_2014, "two-quarters": two_quarters}
    for example, make in examples.items():
        for name, table in make().items():
            table.to_csv(FOLDER / example / f"{name}.csv", index=False)
    with pd.ExcelWriter(FOLDER / "starter" / "portfolio.xlsx", engine="xlsxwriter") as workbook:
        workbook.book.set_properties({"title": "Made-up portfolio", "created": datetime(2025, 12, 31)})
        for name, table in starter().items():
            table.to_excel(workbook, sheet_name=name, index=False)
    write_tutorial(FOLDER / "tutorial", savings(np.random.default_rng(5), 130), _curve_of("starter"))


if __name__ == "__main__":
    main()
