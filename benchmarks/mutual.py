"""The embedded value of the mutual example, against the bare fund: `python -m benchmarks.mutual`."""

import tempfile
from pathlib import Path

from benchmarks.common import bare_cells_per_second, measured

CASE = Path(__file__).parents[1] / "configs" / "mutual"
CELLS = 2841 * 1000 * 50


def main():
    bare = CELLS / bare_cells_per_second()
    print(f"bare fund, one valuation of 2,841 model points x 1,000 scenarios x 50 years: {bare:.2f} s")
    with tempfile.TemporaryDirectory() as out:
        cost = measured("close", CASE, "--out", out, "--only", "embedded_value", out=out)
    print(f"embedded value: {cost}; {cost.seconds / bare:.0f} times the bare fund")


if __name__ == "__main__":
    main()
