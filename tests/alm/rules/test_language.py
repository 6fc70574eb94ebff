"""What a file of rules may hold, and what is said of one that is wrong."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import alm
from alm.loading.own_rules import with_rules
from alm.rules import program
from tests.support.cases import EURO_FUND, central_path, project, run_alm
from tests.support.rules import written

MANY_IDIOMS = '''
    """A docstring."""
    from __future__ import annotations

    import math
    from dataclasses import dataclass
    from math import exp

    import numpy as np

    FLOOR: float = 0
    WEIGHTS = [1, 0.5, 0.25]
    STEPS = ((1, 0.001), (5, 0), (10, 0.002))
    TABLE = np.linspace(0, 0.01, 60)
    LAW = {"alpha": -0.05, "top": 1, "bands": {"low": 0.1}}
    MIXES = {1: (0.8, 0.2, 0, 0), 2: (0.7, 0.2, 0.1, 0)}
    LONG = 10

    @dataclass(frozen=True)
    class Board:
        margin: float = 0.002

    BOARD = Board()

    def bounded(x: float, low=FLOOR, *, high: float = 0.06) -> float:
        """Another."""
        return min(max(x, low), high)

    def mean_of(curve, maturities):
        return sum(curve[m] for m in maturities) / len(maturities)

    def making(share):
        return lambda year: share if year.unrealised_gains > 0 else 0

    gains_to_realise = making(0.1)

    def target_rate(year) -> float:
        rate: float = 0
        for n, weight in enumerate(WEIGHTS):
            rate += weight * year.ago(n).zero_rate[LONG] / sum(WEIGHTS)
        for first, step in STEPS:
            if year.number >= first:
                bonus = step
        assert rate < 1, f"{rate} is too high"
        rate += bonus + TABLE[year.number] + 2 ** -year.number / 100 - BOARD.margin
        rate += np.clip(year.ppe / 1e9, 0, 0.001) + np.mean([year.zero_rate[1], year.zero_rate[2]]) / 10
        rate += math.log(year.equity_index) / 1000 + round(mean_of(year.zero_rate, (1, 5)), 3) / 10
        return bounded(rate) if all(w > 0 for w in WEIGHTS) else bounded(rate, 0.01, high=1)

    def extra_lapse(gap, year):
        import math as m
        shape = np.interp(gap, [LAW["alpha"], 0, 0.02], [LAW["bands"]["low"], 0, -0.01])
        return float(np.where(gap < 0, shape * LAW["top"], shape)) + 0.01 / (1 + exp(gap)) + m.tanh(abs(gap)) ** 2

    def mix(equities):
        if equities > 0.1:
            return [1 - equities, equities, 0, np.sum([0.0, 0.0])]
        return 1, 0, 0, 0

    def allocation(year):
        if year.number in MIXES:
            return MIXES[year.number]
        if year.number == 3:
            return mix(0.1 * year.equity_index)
        if year.number == 4:
            return np.array([6, 2, 1, 1]) / 10
        if year.number == 5:
            raw = [3, year.equity_index, 0.5, 0]
            return tuple(x / sum(raw) for x in raw)
        equities = np.minimum(0.1 * math.sqrt(year.equity_index), 0.3)
        return [1 - equities, equities, 0, 0] if year.number % 2 else (0.9 - equities, equities, 0, 0.1)
'''


@pytest.fixture(scope="module")
def case():
    return alm.load_case(EURO_FUND, {"horizon": 8, "scenarios.count": 48})


def test_compiled_rules_mean_what_they_mean_in_python(case, tmp_path, monkeypatch):
    ruled, paths = with_rules(case, written(tmp_path, MANY_IDIOMS)), case.scenarios.block(0, 18)
    compiled = project(ruled, paths)
    monkeypatch.setenv("ALM_PLAIN_RULES", "1")
    assert project(ruled, paths).view(np.float64) == approx(compiled.view(np.float64), rel=1e-10, abs=1e-5)


REFUSED = {
    "def target_rate(year):\n    return (": "line 2: '(' was never closed",
    "X = 1\nY = X / 0": "line 2: ZeroDivisionError",
    "import pandas": "line 1: the file travels alone",
    "from numpy import random": "line 1: a rule must give the same answer each time",
    "X = 1": "it takes no decision. Define one or more of: target_rate",
    "def target_rates(year): return 0": "line 1: target_rates is no decision, and nothing calls it. Did you mean 'tar",
    "def allocation(year): return 1, 0, 0, 0\ndef lapse(gap, year): return 0": "Did you mean 'extra_lapse'?",
    "def extra_lapse(year, gap): return 0": "line 1: write def extra_lapse(gap, year)",
    "target_rate = 0.02": "target_rate must be a function",
    "def target_rate(year):\n    year.ppe = 0": "line 2: year is read-only",
    "def target_rate(year):\n    global X": "line 2: paths share nothing",
    "def f(y):\n    y.ppe = 0\ndef target_rate(year): return f(year)": "line 2: what a rule is given is read-only",
    "def f(y):\n    return y.bond\ndef target_rate(year): return f(year)": (
        "line 2: target_rate cannot be compiled: year has no 'bond'. Did you mean 'bonds'?"
    ),
    "def target_rate(year):\n    return RATE": "line 2: RATE is not defined",
    "def target_rate(year):\n    return open('x')": "line 2: target_rate cannot be compiled: Numba does not know open",
    "def target_rate(year):\n    return 'high'": "cannot be compiled: it must return a number, not text",
    "def target_rate(year):\n    breakpoint()": "line 2: breakpoint works only when the rules run as plain Python",
    "OPENING_MEMORY = [0] * 9\ndef remember(year): return 0": "OPENING_MEMORY must be a tuple of 8 numbers at most",
}


@pytest.mark.parametrize("source", REFUSED)
def test_a_file_that_cannot_run_is_refused_with_its_line(case, tmp_path, source):
    with pytest.raises(alm.InputError, match=f"^board.py.*{re.escape(REFUSED[source])}"):
        with_rules(case, written(tmp_path, source))


FAILING = """
    import math
    HOW = 0
    RATES = (0.01, 0.02)

    def target_rate(year):
        if year.number < 3 or HOW > 10: return 0.01
        if HOW == 0: return float("nan")
        if HOW == 1: return 1e308 * year.ppe
        if HOW == 2: return 1 / (year.number - 3)
        if HOW == 3: return RATES[year.number]
        if HOW == 4: return year.zero_rate[year.number - 3]
        if HOW == 5: return year.zero_rate[year.number * 20]
        if HOW == 6: return year.ago(-1).ppe
        if HOW == 7: return max(0, year.served_rate)
        if HOW == 8: raise KeyError(f"year {year.number}")
        if year.number > 3:
            rate = 0.02
        if HOW == 9: return rate

    def allocation(year):
        if year.number < 3 or HOW < 11: return 1, 0, 0, 0
        if HOW == 11: return 0.5, 0.4, 0, 0
        if HOW == 12: return 1.5, -0.5, 0, 0
        if HOW == 13: return math.nan, 0, 0, 0
        return 0.5, 0.5
"""
STOPS = [
    (5, "it returned NaN"),
    (5, "it returned inf"),
    (9, "ZeroDivisionError"),
    (10, "IndexError"),
    (11, "year.zero_rate[0]: maturities are whole years from 1 to 30"),
    (12, "year.zero_rate[60]"),
    (13, "cannot see the future"),
    (14, "year.served_rate is not known yet"),
    (15, "KeyError: 'year 3'"),
    (18, "UnboundLocalError"),
    (5, "it returned None, and must return a number"),
    (20, "the shares 0.5, 0.4, 0, 0 add up to 0.9, not 1"),
    (20, "one is negative"),
    (20, "it returned NaN, 0, 0, 0"),
    (20, "must return the four shares"),
]


@pytest.mark.parametrize("how", range(len(STOPS)))
def test_a_rule_that_fails_names_its_line_the_scenario_and_the_year(tmp_path, how):
    case, (line, why) = alm.load_case(EURO_FUND, {"rules.HOW": how}, rules=written(tmp_path, FAILING)), STOPS[how]
    start = f"board.py, line {line}: {'allocation' if how > 10 else 'target_rate'} failed in scenario 4, year 3: "
    with pytest.raises(alm.InputError, match=f"^{start}.*{re.escape(why)}"):
        project(case, case.scenarios.block(4, 6))


def test_the_scenario_named_is_the_one_that_fails(case, tmp_path):
    levels = case.scenarios.block(0, 48).equity[:, 2]
    source = (
        f"def extra_lapse(gap, year): return 1 / (year.number != 3 or year.equity_index < {levels.max() - 1e-9}) - 1"
    )
    given = "--set", "horizon=8", "--set", "scenarios.count=48", "--set", "execution.scenario_block=20"
    done = run_alm("value", EURO_FUND, "--rules", written(tmp_path, source), *given)
    assert done.returncode == 2
    assert f"extra_lapse failed in scenario {levels.argmax()}, year 3: ZeroDivisionError" in done.stderr


def test_numbers_vary_with_what_follows_from_them_and_compile_once_in_each_thread(tmp_path):
    source = """
        LOW, OTHER = 0.01, 5
        RATES = (LOW, 2 * LOW)
        def target_rate(year): return RATES[year.number % 2] + LOW
    """
    file = written(tmp_path, source)

    def targets(low):
        return central_path(alm.load_case(EURO_FUND, {"rules.LOW": low}, rules=file))["target_rate"][1:3]

    assert targets(0.02) == approx([0.06, 0.04])
    compiled = len(program._COMPILED)
    assert [*targets(0), *targets("3e-3")] == approx([0, 0, 0.009, 0.006])
    assert len(program._COMPILED) == compiled
    with ThreadPoolExecutor(1) as other:
        assert other.submit(targets, 0.02).result() == approx([0.06, 0.04])
    with pytest.raises(
        alm.InputError, match=r"rules\.LO: board\.py has no such number at its top\. Did you mean 'LOW'"
    ):
        alm.load_case(EURO_FUND, {"rules.LO": 1}, rules=file)
    with pytest.raises(alm.InputError, match="Give one with --rules"):
        alm.load_case(EURO_FUND, {"rules.LOW": 1})


def test_a_key_that_a_rule_replaces_is_named(tmp_path):
    file = written(tmp_path, "def allocation(year): return 1, 0, 0, 0\ndef gains_to_realise(year): return 0")
    said = [warning for warning in alm.load_case(EURO_FUND, rules=file).warnings if "board.py" in warning]
    assert said == ["board.py takes the place of fund.allocation, in the case and in any variant of it."]


def test_scenarios_reach_a_maturity_that_the_file_names(tmp_path):
    case = alm.load_case(EURO_FUND, rules=written(tmp_path, "def target_rate(year): return year.zero_rate[40]"))
    assert central_path(case)["target_rate"][2] == approx((case.curve.price(2) / case.curve.price(42)) ** (1 / 40) - 1)


def test_check_tries_the_file_and_a_case_cannot_name_one(tmp_path):
    file = written(tmp_path, "RATE = 0.0123\ndef target_rate(year): return RATE\ndef spare(): pass")
    done = run_alm("check", EURO_FUND, "--rules", file)
    assert done.returncode == 0 and "1.23%" in done.stdout and "line 3: spare is no decision" in done.stderr
    failing = run_alm("check", EURO_FUND, "--rules", written(tmp_path, "def allocation(year): return 1, 1, 0, 0"))
    assert failing.returncode == 2 and "allocation failed in scenario 0, year 1" in failing.stderr
    assert "a case never names code" in run_alm("value", EURO_FUND, "--set", f"rules={file}").stderr
    assert "no such file" in run_alm("value", EURO_FUND, "--rules", tmp_path / "other.py").stderr
    assert "does not take own rules" in run_alm("price", "plan", "--rules", file, "--out", tmp_path / "run").stderr
    assert "is a ruin case" in run_alm("value", "configs/annuity-ruin", "--rules", file).stderr
