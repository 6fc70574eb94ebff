"""What the example costs before any real work: imports, compilation and servers."""

import os
import tempfile
from datetime import date
from pathlib import Path

import alm
from alm.loading.simbel.convert import convert
from benchmarks.common import EURO_FUND, cpu_seconds, measured
from flows.new_folder import write_new

EXAMPLE = Path(__file__).parents[1] / "configs" / "default"


def simbel(folder):
    """Its published sample, if ALM_TEST_DATA names the folder of public data. Its scenarios are 45 wide files."""
    if not (sample := Path(os.getenv("ALM_TEST_DATA", ""), "field", "simbel")).is_dir():
        return
    write_new(case := Path(folder, "simbel"), convert(sample, date(2016, 12, 31)).files)
    seconds = cpu_seconds(lambda: alm.load_case(case))
    print(f"loading SimBEL's sample, scenarios included: {seconds:.2f} CPU s, the best of three")


def main():
    with tempfile.TemporaryDirectory() as folder:
        out, cold = Path(folder, "run"), os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "compiled"))}
        first = measured("close", EXAMPLE, "--out", out, out=out, env=cold)
        compilations = len(list(Path(folder, "compiled").rglob("*project_block*.nbc")))
        print(f"first closing of the example, compilation included: {first}; {compilations} compiled kernel on disk")
        measured("value", EXAMPLE)
        for arguments in (["value", EXAMPLE], ["--help"]):
            print(f"alm {arguments[0]}: {min(measured(*arguments).seconds for _ in range(3)):.2f} s, the best of three")
        simbel(folder)
        print(
            f"closing of the example: {measured('close', EXAMPLE, '--out', out.with_name('b'), out=out.with_name('b'))}"
        )

        written = {store: store.stat().st_mtime_ns for store in out.glob("progress/*/*.json")}
        again = measured("close", EXAMPLE, "--out", out, "--force", "--set", "fund.tax_rate=0.3", out=out)
        kept = [
            store.parent.name for store, time in written.items() if store.exists() and store.stat().st_mtime_ns == time
        ]
        print(f"again with another tax rate: {again.seconds:.1f} s, reusing {', '.join(sorted(kept))}")

        tiny = "--only", "central", "--set", "scenarios.count=2", "--set", "horizon=2"
        fixed = measured("close", EURO_FUND, "--out", out.with_name("c"), *tiny)
        print(f"fixed cost of a flow, with its reports (2 scenarios, 2 years, no shock): {fixed.seconds:.1f} s")
