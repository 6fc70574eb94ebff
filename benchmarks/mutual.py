"""The embedded value of the mutual example, against the bare fund: `python -m benchmarks.mutual`."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import bare_cells_per_second

CASE = Path(__file__).parents[1] / "configs" / "mutual"
CELLS = 2841 * 1000 * 50
RUNS = {
    "base": [],
    "3.5% target": ["fund.target_rate=0.035"],
    "no savings premiums": ["assumptions.premiums.boundary=0"],
}


def main():
    bare = CELLS / bare_cells_per_second()
    print(f"bare fund, one valuation of 2,841 model points x 1,000 scenarios x 50 years: {bare:.2f} s")
    for name, sets in RUNS.items():
        with tempfile.TemporaryDirectory() as out:
            command = [sys.executable, "-m", "flows", "close", CASE, "--out", out, "--only", "embedded_value", "--json"]
            start = time.perf_counter()
            done = subprocess.run([*command, *(f"--set={text}" for text in sets)], capture_output=True, check=True)
            seconds = time.perf_counter() - start
        figures = json.loads(done.stdout)["figures"]
        amounts = ", ".join(f"{n} {figures[n]['value'] / 1e6:.0f}" for n in ("anr", "pvfp", "fcrc", "crnhr", "mcev"))
        print(f"{name}: {amounts} M EUR; {seconds:.1f} s from start to exit, {seconds / bare:.0f} times the bare fund")


if __name__ == "__main__":
    main()
