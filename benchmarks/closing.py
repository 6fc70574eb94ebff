"""`alm close` on large books, from the command to its reports, against the bare fund."""

import tempfile
from pathlib import Path

import alm
from benchmarks import two_levels
from benchmarks.books import real_shaped_book, savings_book
from benchmarks.common import bare_cells_per_second, euro_fund_with, measured
from benchmarks.kernel import unpooled

VALUATIONS, SCENARIOS, YEARS = 20, 4096, 50


def close(make, rows):
    with tempfile.TemporaryDirectory() as folder:
        case, out = make(Path(folder, "case"), rows), Path(folder, "run")
        cost, run = measured("close", case, "--out", out, "--workers", 2, out=out), alm.open_run(out)
        shocks = sum(name.startswith("cashflows/shock.") for name in run.stores)
        groups = run["liabilities"].sizes["group"]
        print(f"{rows:,} policies in {groups:,} groups, {shocks} shocks: {cost}")
    stages = ", ".join(f"{name} {seconds:.1f}" for name, seconds in cost.stages.items())
    print(f"  seconds: {stages}; reading, servers and reports {cost.seconds - sum(cost.stages.values()):.1f}")
    bare = VALUATIONS * rows * SCENARIOS * YEARS / bare_cells_per_second()
    print(
        f"  the bare fund would need {bare:,.0f} s for {VALUATIONS} valuations: {bare / cost.seconds:,.0f} times ours"
    )
    return groups, cost


def million():
    close(savings_book, 1_000_000)


def own_fee(rows=20_000):
    """Nothing pools. It takes the test case's 1,024 scenarios."""
    with tempfile.TemporaryDirectory() as folder:
        case, out = euro_fund_with(Path(folder, "case"), unpooled(rows)), Path(folder, "run")
        cost = measured("close", case, "--out", out, "--workers", 2, out=out)
    print(f"{rows:,} policies that each have their own fee: {cost}; seconds by stage: {cost.stages}")


def real_shaped(rows=1_000_000):
    """The yardstick's 15 runs stand on both sides of the closing, since a shared host is not always equally busy."""
    before = two_levels.seconds_on_two_cores(7, SCENARIOS)
    groups, cost = close(real_shaped_book, rows)
    timed = (before + two_levels.seconds_on_two_cores(8, SCENARIOS)) * groups / two_levels.COHORTS
    ideal = 15 * groups * SCENARIOS * YEARS / two_levels.cells_per_second() / 2
    for how, seconds in (("timed on two cores", timed), ("at twice its best speed on one core", ideal)):
        print(f"  15 runs of the yardstick, {how}: {seconds:.1f} s. Ours is {cost.seconds / seconds:.1f} times that")
    return cost


def ten_million():
    one, ten = real_shaped(), real_shaped(10_000_000)
    print(f"ten million real-shaped policies take {ten.seconds / one.seconds:.1f} times as long as one million")
