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


def _case(folder, reserves, changes=()):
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
    case["liabilities"] |= dict(changes)
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return folder


def savings_book(folder, rows):
    folder = Path(shutil.copytree(EURO_FUND, folder))
    _write(folder / "savings.csv", (policies(min(CHUNK, rows - first), first) for first in range(0, rows, CHUNK)))
    return _case(folder, MEAN_RESERVE * rows)


def mixed_book(folder, rows):
    """A tenth are annuitants. Of the savers, a fifth pay premiums until 65, and a ninth also hold units with a floor.

    Lapses depend on each year of age.
    """
    folder, random = Path(shutil.copytree(EURO_FUND, folder)), np.random.default_rng(2)
    savers, lives = policies(rows - rows // 10), rows // 10
    pays, holds = (random.random(len(savers)) < share for share in (0.2, 1 / 9))
    units = (savers["reserve"] * random.uniform(0.2, 1, len(savers))).round(2).where(holds)
    savers = savers.assign(
        premium=1200 * (pays & (savers["age"] < 65)),
        premium_term=(65 - savers["age"]).clip(lower=0),
        premium_loading=0.02,
        unit_linked_reserve=units,
        death_floor=(units * random.uniform(0.7, 1.1, len(savers))).round(2),
    )
    age, reversion = random.integers(60, 96, lives), random.choice([0, 0.6, 1], lives)
    annuitants = pd.DataFrame(
        {"id": [f"A{n}" for n in range(lives)], "sex": random.choice(["M", "F"], lives), "age": age}
    )
    annuitants = annuitants.assign(
        count=1,
        annuity=random.lognormal(7.5, 0.6, lives).round(2),
        technical_rate=random.choice([0, 0.01, 0.02], lives),
        profit_share=0.9,
        reversion=reversion,
        spouse_age=age + random.integers(-5, 6, lives),
    )
    ages = np.arange(101)
    pd.DataFrame({"age": ages, "rate": (0.025 + 0.03 * np.exp(-(((ages - 58) / 20) ** 2))).round(5)}).to_csv(
        folder / "lapse.csv", index=False
    )
    _write(folder / "savings.csv", [savers])
    _write(folder / "annuities.csv", [annuitants])
    return _case(folder, savers["reserve"].sum() + 13 * annuitants["annuity"].sum(), {"annuities": "annuities.csv"})
