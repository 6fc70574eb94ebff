"""Writes the made-up tables of the example `annuity-ruin`: `python -m tools.made_up_annuitants`.

The lives are drawn, then fitted to the statistics that Fargeon and Nissan (ENSAE, 2003) give of their book.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import fsolve

from alm.arrays import Floats, Ints
from alm.liabilities.mortality import MAX_AGE, annuity_factors
from alm.loading.life_tables import regulatory_table

FOLDER = Path(__file__).parents[1] / "configs" / "annuity-ruin"
YEAR, TECHNICAL_RATE = 2003, 0.015
LIVES, MEAN_AGE, AGED_55_TO_75 = 375, 62.7, 0.82
MEAN_ANNUITY, MEAN_RESERVE, RESERVE_DEVIATION = 5491, 107_325, 85_000


def shift(born: Ints) -> Ints:
    """A stand-in for the official shifts of TPRV 93: a year of age for each nine generations from 1950."""
    return np.round((1950 - born) / 9).astype(np.int64)


def generation_shifts() -> pd.DataFrame:
    born = np.arange(1900, 1991)
    bands = pd.DataFrame({"born": born, "shift": shift(born)}).groupby("shift", sort=False)["born"]
    table = bands.agg(born_from="min", born_to="max").reset_index().assign(table="TPRV93")
    return table[["table", "born_from", "born_to", "shift"]]


def ages(random: np.random.Generator) -> Ints:
    while True:
        drawn = np.round(random.normal(MEAN_AGE, 7, LIVES)).astype(np.int64)
        inside = ((drawn >= 55) & (drawn <= 75)).mean()
        if abs(drawn.mean() - MEAN_AGE) < 0.002 and abs(inside - AGED_55_TO_75) < 0.002:
            return drawn


def annuities(random: np.random.Generator) -> pd.DataFrame:
    """Lognormal amounts, whose level, spread and slope in age give the three published moments."""
    age, noise = ages(random), random.standard_normal(LIVES)
    rates = regulatory_table("TPRV93").death_rates(age + shift(YEAR - age), YEAR, MAX_AGE + 1)
    factors = annuity_factors(rates, TECHNICAL_RATE)[:, 0]

    def amounts(parameters: Floats) -> Floats:
        level, spread, slope = parameters
        return np.exp(level + spread * noise + slope * (age - MEAN_AGE))

    def gaps(parameters: Floats) -> Floats:
        annuity = amounts(parameters)
        moments = np.array([annuity.mean(), (annuity * factors).mean(), (annuity * factors).std(ddof=1)])
        return moments / [MEAN_ANNUITY, MEAN_RESERVE, RESERVE_DEVIATION] - 1

    return pd.DataFrame(
        {
            "id": [f"R{n:03}" for n in range(1, LIVES + 1)],
            "sex": random.choice(["F", "M"], LIVES, p=[0.9, 0.1]),
            "age": age,
            "count": 1,
            "annuity": amounts(fsolve(gaps, [8.4, 0.7, 0.0])).round(2),
            "technical_rate": TECHNICAL_RATE,
            "profit_share": 0,
            "indexation": "prices",
        }
    )


def history(random: np.random.Generator, years: int = 100) -> pd.DataFrame:
    returns = np.expm1(random.normal([0.04, 0.125], [0.1, 0.18], (years, 2)))
    return pd.DataFrame({"year": range(1, years + 1), "bonds": returns[:, 0], "equities": returns[:, 1]}).round(4)


if __name__ == "__main__":
    generator = np.random.default_rng(YEAR)
    tables = {"annuities": annuities(generator), "history": history(generator), "shifts": generation_shifts()}
    for name, table in tables.items():
        table.to_csv(FOLDER / f"{name}.csv", index=False)
