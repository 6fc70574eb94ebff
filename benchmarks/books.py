"""Large made-up books on the assets of the euro-fund case, written a million rows at a time."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import yaml

from benchmarks.common import EURO_FUND

CHUNK = 1_000_000
SOURCE = pd.read_csv(EURO_FUND / "savings.csv")
MEAN_RESERVE = 34_000


def policies(rows, first=0):
    """One row a policy, each term drawn from its column in the euro-fund case."""
    random = np.random.default_rng([1, first])
    terms = SOURCE.columns.drop(["id", "count", "reserve"])
    table = pd.DataFrame({name: random.choice(SOURCE[name].to_numpy(), rows) for name in terms})
    reserve = (MEAN_RESERVE * random.lognormal(-0.5, 1, rows)).round(2)
    return table.assign(id="P" + pd.Series(np.arange(first, first + rows)).astype("str"), count=1, reserve=reserve)


def _write(file, tables):
    with Path(file).open("wb") as out:
        for number, table in enumerate(tables):
            options = pyarrow.csv.WriteOptions(include_header=number == 0, quoting_style="none", quoting_header="none")
            pyarrow.csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), out, options)


def _case(folder, reserves, **assumptions):
    """The euro-fund case at 4,096 scenarios, its assets scaled to these reserves."""
    case, scale = yaml.safe_load((EURO_FUND / "case.yaml").read_text()), float(reserves / SOURCE["reserve"].sum())
    for name in ("bonds", "equities", "property"):
        lines = pd.read_csv(EURO_FUND / f"{name}.csv")
        amounts = lines.filter(["nominal", "market_value", "book_value"]) * scale
        lines.assign(**amounts).to_csv(folder / f"{name}.csv", index=False)
    case["scenarios"]["count"] = 4096
    case["assets"]["cash"] *= scale
    case["fund"]["capitalisation_reserve"] *= scale
    case["fund"]["ppe"] = [vintage * scale for vintage in case["fund"]["ppe"]]
    case["assumptions"] |= assumptions
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return folder


def savings_book(folder, rows):
    folder = Path(shutil.copytree(EURO_FUND, folder))
    _write(folder / "savings.csv", (policies(min(CHUNK, rows - first), first) for first in range(0, rows, CHUNK)))
    return _case(folder, MEAN_RESERVE * rows)


def real_shaped_policies(rows, first=0):
    """Forty products sold over 35 years. The guarantee follows the year of sale, and often ends with the eighth.

    A fifth of the savers pay premiums until 65, and half also hold units, with a floor below the age of 75.
    """
    shelf, random, products = np.random.default_rng(0), np.random.default_rng([2, first]), 40
    launched, fees = (
        np.sort(shelf.integers(3, 36, products)),
        shelf.choice([0.005, 0.006, 0.007, 0.008, 0.0096], products),
    )
    shares, served = (
        shelf.choice([0.85, 0.9, 0.95, 1], products),
        (0.033 - fees + shelf.normal(0, 0.002, products)).round(4),
    )
    for_life, sales = shelf.random(products) < 0.4, shelf.pareto(1.5, products) + 0.2

    product = random.choice(products, rows, p=sales / sales.sum())
    seniority = np.maximum(launched[product] - random.integers(0, 12, rows), 0)
    age = np.minimum(random.normal(48, 15, rows).round().clip(18, 85) + seniority, 100).astype(int)
    at_sale = (np.interp(seniority, [0, 5, 12, 20, 28, 35], [0.005, 0, 0.005, 0.02, 0.035, 0.045]) * 400).round() / 400
    guarantee, fee = at_sale * (for_life[product] | (seniority < 8)), fees[product]
    reserve = (MEAN_RESERVE * random.lognormal(-0.98, 1.4, rows)).round(2)
    units = (reserve * random.beta(2, 3, rows) * (random.random(rows) < 0.5)).round(2)
    columns = {
        "id": "P" + pd.Series(np.arange(first, first + rows)).astype("str"),
        "sex": random.choice(["M", "F"], rows),
        "age": age,
        "seniority": seniority,
        "reserve": reserve,
        "guaranteed_rate": guarantee,
        "guarantee_term": pd.Series(8 - seniority, dtype="Int64").where(~for_life[product] & (seniority < 8)),
        "profit_share": shares[product],
        "fee": fee,
        "commission": (0.4 * fee).round(5),
        "last_served_rate": np.maximum(served[product], guarantee),
        "premium": random.lognormal(6.8, 0.7, rows).round() * ((random.random(rows) < 0.2) & (age < 65)),
        "premium_loading": 0.02,
        "unit_linked_reserve": units,
        "unit_linked_fee": (fee + 0.002).round(5),
        "death_floor": (units * random.uniform(0.7, 1.1, rows) * (age < 75)).round(2),
    }
    return pd.DataFrame(columns)


def real_shaped_book(folder, rows):
    """Lapses depend on age and on seniority."""
    folder = Path(shutil.copytree(EURO_FUND, folder))
    chunks = (real_shaped_policies(min(CHUNK, rows - first), first) for first in range(0, rows, CHUNK))
    _write(folder / "savings.csv", chunks)
    age, seniority = np.indices((111, 31)).reshape(2, -1)
    by_seniority = np.array([0.03, 0.025, 0.07, 0.045, 0.035])[np.searchsorted([4, 8, 9, 15], seniority, "right")]
    by_age = np.array([1.4, 1.1, 0.9, 0.6, 0.8])[np.searchsorted([40, 55, 70, 80], age, "right")]
    rates = pd.DataFrame({"age": age, "seniority": seniority, "rate": (by_seniority * by_age).round(5)})
    rates.to_csv(folder / "lapse.csv", index=False)
    return _case(folder, MEAN_RESERVE * rows, premiums={"end_age": 65})
