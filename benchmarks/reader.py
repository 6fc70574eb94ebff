"""Reading and checking French-style CSV, against PyArrow on the clean file: `python -m benchmarks.reader`."""

import tempfile
import timeit

import pyarrow.csv

import alm
from benchmarks.common import drawn_savings, euro_fund_with

ROWS = 1_000_000


def main():
    savings = drawn_savings(ROWS)
    savings["reserve"] = (savings["reserve"] * (1 + savings["id"] / ROWS)).round(2)
    with tempfile.TemporaryDirectory() as name:
        folder = euro_fund_with(name, savings)
        french = savings.assign(
            reserve=[f"{x:,.2f}".replace(",", "\u00a0").replace(".", ",") for x in savings["reserve"]]
        )
        french = french.replace({"sex": {"M": "H"}}).rename(
            columns={"reserve": "PM", "seniority": "Ancienneté", "sex": "Sexe"}
        )
        french.to_csv(folder / "french.csv", sep=";", decimal=",", index=False, encoding="cp1252")
        arrow = min(timeit.repeat(lambda: pyarrow.csv.read_csv(folder / "savings.csv"), number=1, repeat=3))
        ours = min(
            timeit.repeat(lambda: alm.load_case(folder, {"liabilities.savings": "french.csv"}), number=1, repeat=3)
        )
    print(f"{ROWS:,} rows: PyArrow {arrow:.2f} s, load_case {ours:.2f} s (target: at most {3 * arrow + 2:.2f} s)")


if __name__ == "__main__":
    main()
