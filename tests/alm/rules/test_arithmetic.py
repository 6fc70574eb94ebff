"""Compiled rules give what plain Python gives, or they stop."""

import re
from types import SimpleNamespace

import numba
import numpy as np
import pytest
from pytest import approx

import alm
from alm.loading.own_rules import with_rules
from alm.rules.arithmetic import rounded
from tests.support.cases import EURO_FUND, central_path, project, run_alm
from tests.support.rules import written

ALIKE = """
import math
from typing import NamedTuple
DECAY, FLOORS = -1, {1: 0.0, 2: 0.01}

class Policy(NamedTuple):
    floor: float
    spread: float = 0.004

def target_rate(year):
    n = year.number
    rates, counts, before = [0] * 3, [0, 0], [0.01, 0.02]
    rates[0], rates[1] = n / 1000, 0.002
    rates[2] += 0.003
    counts[1] += 1
    kept = tuple(before)
    before[0] = 0.03
    halved = 2 + (0.5 in counts)
    halved **= -n
    found = sum(rates) + kept[counts[1] - 1] + 0.02 * (n**DECAY + pow(2, -n) + halved + kept[(n**2) % 2])
    found += 0.01 * (10 * n) ** 12 / (10**20 + (10 * n) ** 12) + round((0.0415 + 0.0001 * n) / 2, 4)
    found += {1: 0.01, 2: 0.02, 2: 0.025}.get(n, 0.0) + (FLOORS.get(n) or 0.02) + Policy(0.0).spread
    found += max(0, n / 1000, 0.002) + min(rates) + max((0, 0.001 * n)) + min(0.001, math.nan) + round(25 * n, -1) / 1e4
    return found + (0.1 if year.segment else 0.001) + 0.002 * (not year.fund) + int(n / 2) / 1000
"""


@pytest.fixture(scope="module")
def case():
    return alm.load_case(EURO_FUND, {"horizon": 6, "scenarios.count": 32})


def test_whole_numbers_powers_and_tables_are_pythons(case, tmp_path):
    exec(ALIKE, names := {})
    expected = [names["target_rate"](SimpleNamespace(number=n, segment="", fund="")) for n in range(1, 7)]
    found = project(with_rules(case, written(tmp_path, ALIKE)), case.scenarios.block(0, 2))
    assert found["target_rate"][0, 1:] == approx(expected, rel=1e-14)


def test_rounding_is_pythons_at_every_half():
    compiled = numba.njit(lambda x, decimals: rounded(x, decimals))
    for decimals in (-2, 0, 2, 4, 7):
        halves = (np.arange(-500, 500) + 0.5) / 10.0**decimals
        numbers = np.r_[halves, np.nextafter(halves, np.inf), np.nextafter(halves, -np.inf), 1e300, np.inf].tolist()
        assert [compiled(x, decimals) for x in numbers] == [round(x, decimals) for x in numbers]


HIDDEN = """
    import math
    import numpy as np
    HOW = 0
    def target_rate(year):
        nil = year.number - 1.0
        if HOW == 0: return max(0.0, (nil - 1) ** 0.5)
        if HOW == 1: return max(0.01, math.log10(nil))
        if HOW == 2: return min(0.01, nil**-1)
        if HOW == 3: return min(0.01, math.exp(1000 + nil))
        if HOW == 4: return max(0.01, math.floor(nil * math.inf))
        if HOW == 5: return max(np.log(nil - 1), 0.01)
        return min(0.01, year.number * 10**10 * 10**10)
"""
STOPS = ["TypeError", "ValueError", "ZeroDivisionError", "OverflowError", "ValueError", "returned NaN", "19 digits"]


@pytest.mark.parametrize("how", range(len(STOPS)))
def test_a_bound_hides_no_error(tmp_path, how):
    case = alm.load_case(EURO_FUND, {"rules.HOW": how, "horizon": 2}, rules=written(tmp_path, HIDDEN))
    with pytest.raises(alm.InputError, match=f"target_rate failed in scenario 0, year 1: .*{STOPS[how]}"):
        project(case, case.scenarios.block(0, 2))


@pytest.mark.parametrize("line", ["r[0][0] = 0.5", "r[0] += [0.5]", "r[0][:1] = [0.5]", "d = {1: 0, 2: 0.5}"])
def test_a_float_is_never_cut_to_fit(case, tmp_path, line):
    with pytest.raises(alm.InputError, match=r"board\.py, line 3: target_rate cannot be compiled: it would cut"):
        with_rules(case, written(tmp_path, f"def target_rate(year):\n    r = [[0]]\n    {line}\n    return 0"))


def test_a_rule_that_differs_once_compiled_is_refused(case, tmp_path):
    """Python's whole numbers have no limit."""
    file = written(tmp_path, "def target_rate(year):\n    return 0.01 if (1 << 60 + year.number) > 0 else 0.02")
    said = "year 3: it gives 0.01 in plain Python, and 0.02 once compiled"
    for _ in range(10):
        with pytest.raises(alm.InputError, match=f"line 1: target_rate failed in .*{re.escape(said)}"):
            central_path(with_rules(case, file))
    done = run_alm("check", EURO_FUND, "--rules", file)
    assert done.returncode == 2 and said in done.stderr


def test_a_changed_class_is_compiled_again(case, tmp_path):
    source = "from collections import namedtuple\nTerms = namedtuple('Terms', '{}')\n"
    source += "def target_rate(year): return Terms(0.01, 0.02).floor"
    for fields, floor in (("floor cap", 0.01), ("cap floor", 0.02)):
        ruled = with_rules(case, written(tmp_path, source.format(fields)))
        assert project(ruled, case.scenarios.block(0, 2))["target_rate"][0, 1] == floor
