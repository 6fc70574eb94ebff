"""`alm close` on large books, from the command to its reports, against the bare fund."""

import tempfile
from pathlib import Path

import alm
from benchmarks.books import mixed_book, savings_book
from benchmarks.common import bare_cells_per_second, measured

VALUATIONS, SCENARIOS, YEARS = 20, 4096, 50


def close(make, rows):
    with tempfile.TemporaryDirectory() as folder:
        case, out = make(Path(folder, "case"), rows), Path(folder, "run")
        cost, run = measured("close", case, "--out", out, "--workers", 2, out=out), alm.open_run(out)
        shocks = sum(name.startswith("cashflows/shock.") for name in run.stores)
        print(f"{rows:,} policies in {run['liabilities'].sizes['group']:,} groups, {shocks} shocks: {cost}")
    stages = ", ".join(f"{name} {seconds:.1f}" for name, seconds in cost.stages.items())
    print(f"  seconds: {stages}; reading, servers and reports {cost.seconds - sum(cost.stages.values()):.1f}")
    bare = VALUATIONS * rows * SCENARIOS * YEARS / bare_cells_per_second()
    print(
        f"  the bare fund would need {bare:,.0f} s for {VALUATIONS} valuations: {bare / cost.seconds:,.0f} times ours"
    )


def million():
    close(savings_book, 1_000_000)


def ten_million():
    close(savings_book, 10_000_000)


def mixed():
    close(mixed_book, 1_000_000)
