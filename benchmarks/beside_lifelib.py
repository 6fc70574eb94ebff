"""A whole valuation beside lifelib's vectorised savings model, on as many model points, scenarios and steps."""

import tempfile
import time
from pathlib import Path

import numpy as np

import alm
from benchmarks.common import cpu_seconds, drawn_savings, euro_fund_with
from benchmarks.kernel import unpooled

MODEL_POINTS, SCENARIOS, STEPS = 900, 512, 49


def lifelib_seconds():
    """Four years of months, with the month of maturity, are 49 steps. Loading the model is not counted."""
    import lifelib
    import modelx

    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "savings" / "CashValue_ME_EX4")
    space = model.Projection
    table = space.model_point_table
    table = table.iloc[np.arange(MODEL_POINTS) % len(table)].assign(policy_term=4)
    space.model_point_table, space.scen_size = (
        table.set_axis(range(1, MODEL_POINTS + 1)).rename_axis("point_id"),
        SCENARIOS,
    )
    start = time.process_time()
    values = space.result_pv()
    seconds = time.process_time() - start
    assert (len(values), space.max_proj_len()) == (MODEL_POINTS * SCENARIOS, STEPS)
    model.close()
    return seconds


def our_seconds(savings):
    """Drawing the scenarios, pooling, projecting and the controls. Reading the files is not counted."""
    with tempfile.TemporaryDirectory() as folder:
        case = alm.load_case(euro_fund_with(folder, savings), {"scenarios.count": SCENARIOS, "horizon": STEPS})
    return cpu_seconds(lambda: alm.value(case))


def main():
    cells = MODEL_POINTS * SCENARIOS * STEPS
    try:
        theirs = lifelib_seconds()
    except ImportError:
        print("lifelib is not installed: pip install -c constraints.txt lifelib modelx")
        return
    print(f"{MODEL_POINTS} model points, {SCENARIOS} scenarios, {STEPS} steps, in cells a CPU second")
    print(f"  lifelib {cells / theirs:.1e}")
    for name, savings in (("nothing pools", unpooled(MODEL_POINTS)), ("pooled", drawn_savings(MODEL_POINTS))):
        ours = our_seconds(savings)
        print(f"  ours, {name}: {cells / ours:.1e}, {theirs / ours:.0f} times lifelib's")
