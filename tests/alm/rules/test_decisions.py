"""What each decision does to the fund, and what binds it."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import alm
from alm.loading.own_rules import with_rules
from alm.report.figure_names import describe
from alm.rolling.paths import YearEnd, path_through
from alm.rolling.roll import rolled
from alm.studies.closing.stages import central_valuation
from alm.valuation.supplier import pool_book
from tests.support.cases import EURO_FUND, EXAMPLE, central_path, close, project, small_case
from tests.support.planted import plant
from tests.support.random_cases import random_case
from tests.support.reference.own_rules import Deciding
from tests.support.rules import BUILT_IN, OTHERWISE, RESTATED, worked_examples, written

SAVER = {"reserve": 900, "guaranteed_rate": 0.0, "profit_share": 0.0, "fee": 0.0}


def ruled(case, folder, source):
    return with_rules(case, written(folder, source))


def assert_same_accounts(case, other):
    scenarios = case.scenarios.block(0, 19)
    ours, theirs = project(case, scenarios), project(other, scenarios)
    for name in ours.dtype.names:
        scale = 1 if name.endswith(("rate", "yield")) else case.opening_assets
        assert ours[name] == approx(theirs[name], rel=1e-9, abs=1e-10 * scale), name


def test_restated_rules_give_every_figure_of_a_closing_with_every_product_and_shock(tmp_path):
    small = {"scenarios.count": 32, "horizon": 12}
    built_in = close(alm.load_case(EXAMPLE, small | BUILT_IN))
    own = close(alm.load_case(EXAMPLE, small | OTHERWISE, rules=written(tmp_path, RESTATED)))
    assert own.figures.keys() == built_in.figures.keys() >= {"scr.life.lapse", "csm", "mcev"}
    for name in built_in.figures:
        scale = built_in["assets"] if describe(name).kind == "amount" else 10
        assert own[name] == approx(built_in[name], rel=1e-9, abs=1e-13 * scale), name


def test_the_first_lapses_follow_the_rules_target_where_a_last_rate_is_given(tmp_path):
    rows = [SAVER | {"last_served_rate": rate} for rate in (0.0, 0.06, None)]
    built_in, bare = (small_case(tmp_path, {"savings": rows}, given) for given in (BUILT_IN, OTHERWISE))
    assert_same_accounts(built_in, own := ruled(bare, tmp_path, RESTATED))
    assert alm.value(own).passed
    reacting = small_case(tmp_path, {"savings": rows}, BUILT_IN | {"fund.target_rate": 0.05})
    assert_same_accounts(built_in, ruled(reacting, tmp_path, RESTATED.partition("def allocation")[0]))


@pytest.mark.parametrize("crediting", ["target", "first_time_loss"])
def test_gains_and_margin_restate_their_keys(tmp_path, crediting):
    given = {"fund.automatic_gains": 0.2, "fund.crediting.margin_share": 0.3, "fund.target_rate": 0.05}
    bare = alm.load_case(EURO_FUND, {"fund.crediting": crediting, "fund.target_rate": 0.05})
    source = "def gains_to_realise(year): return 0.2\ndef margin_to_give_up(year): return 0.3"
    assert_same_accounts(alm.load_case(EURO_FUND, given), ruled(bare, tmp_path, source))


@pytest.mark.parametrize("crediting", [{"own_share_first": True}, {"rule": "four_case"}])
def test_the_ppe_moves_as_in_the_reference(tmp_path, crediting):
    source = "def ppe_to_release(year): return (0.3 * year.ppe, -2e5, 1e12, -1e12, 0.0)[year.number % 5]"
    case = alm.load_case(EURO_FUND, {"fund.crediting": crediting, "horizon": 14, "fund.target_rate": 0.02})
    scenarios = case.scenarios.block(0, 2)
    for number, accounts in enumerate(project(ruled(case, tmp_path, source), scenarios)):
        twin = Deciding(lambda t, ppe: (0.3 * ppe, -2e5, 1e12, -1e12, 0.0)[t % 5], case, scenarios, number).run()
        for name, values in twin.items():
            assert accounts[name][1:] == approx(values, abs=1e-10 * case.opening_assets), name


def test_an_extra_lapse_counts_in_the_year_that_it_is_asked_about(tmp_path):
    case = small_case(tmp_path, {"savings": [SAVER]}, {"assumptions.lapse.structural": 0.02})
    source = "def extra_lapse(gap, year): return {1: 0.1, 3: -5, 4: 7}.get(year.number, 0)"
    assert central_path(ruled(case, tmp_path, source))["lapse_rate"][1:5] == approx([0.12, 0.02, 0, 1])


def test_a_rule_tells_funds_and_segments_apart(tmp_path):
    rows = [SAVER | {"fund": fund, "code": code} for fund, code in (("a", "V"), ("a", "W"), ("b", "V"))]
    given = {
        "assets.cash": 0,
        "funds": {"a": {"cash": 2000}, "b": {"cash": 1000}},
        "assumptions.segments.wealth.where": {"code": ["W"]},
    }
    source = """
        TARGETS = {"wealth": 0.02}
        def target_rate(year):
            return TARGETS.get(year.segment, 0.01) + 0.005 * (year.fund in ["b", "c"])
        def extra_lapse(gap, year):
            return 0.5 if year.segment == "wealth" and year.number == 2 else 0
    """
    case = ruled(small_case(tmp_path, {"savings": rows}, given), tmp_path, source)
    assert central_path(case)["savings_reserve"][2] == approx(900 * (1.01**2 + 1.02**2 / 2 + 1.015**2))
    assert any("the case has no fund 'c'" in warning for warning in alm.value(case).warnings)


def test_year_shows_the_accounts_and_the_markets_of_its_own_path(tmp_path, monkeypatch):
    monkeypatch.setenv("ALM_PLAIN_RULES", "1")
    source = """
        def remember(year):
            if year.number == 3:
                before = year.ago(1)
                raise ValueError([year.zero_rate[5], before.zero_rate[5], year.ago(9).zero_rate[5], year.equity_index,
                    year.last_served_rate, year.served_rate, year.book_yield, year.ppe, before.ppe, year.bonds,
                    year.equities, year.book_assets, year.savings_reserve, year.ago(3).savings_reserve, year.memory[1]])
            return 0, year.memory[1] + year.number
    """
    case = alm.load_case(EURO_FUND)
    path = case.scenarios.block(5, 6)
    with pytest.raises(alm.InputError, match="remember failed in scenario 5, year 3") as stop:
        project(ruled(case, tmp_path, source), path)
    [a], rates = project(case, path), path.zero_price[0, :, 4] ** -0.2 - 1
    expected = [*rates[[3, 2, 0]], path.equity[0, 3], *a["served_rate"][2:4], a["book_yield"][3], *a["ppe"][[3, 2]]]
    expected += [a[name][3] for name in ("bonds", "equities", "book_assets", "savings_reserve")]
    shown = [float(number) for number in str(stop.value).partition("[")[2].rstrip("].").split(",")]
    assert shown == approx([*expected, a["savings_reserve"][0], 3], rel=1e-12)


def test_the_worked_rules_do_what_their_page_says(tmp_path):
    case, (target, allocation, lapses) = alm.load_case(EURO_FUND, {"scenarios.count": 64}), worked_examples()
    paths = case.scenarios.block(0, 20)
    a, rates = project(ruled(case, tmp_path, target), paths), paths.zero_price[:, :, 9] ** -0.1 - 1
    last, competitor = a["served_rate"][:, 4], rates[:, 3:6].mean(axis=1) - 0.008
    assert a["target_rate"][:, 5] == approx(np.maximum(0.6 * last + 0.4 * competitor, np.maximum(last - 0.005, 0)))

    a = project(ruled(case, tmp_path, allocation), paths)[:, 1:20]
    shares = 0.07 * a["equities"] / a["property"]
    assert (shares.min(), shares.max()) == approx((0.04, 0.12))

    poor = small_case(tmp_path, {"savings": [SAVER]}, {"assumptions.lapse.expected_rate": 0.008})
    assert central_path(ruled(poor, tmp_path, lapses))["lapse_rate"][1:5] == approx([0, 0, 4 * 0.012, 4 * 0.014])
    assert alm.value(case, rules=written(tmp_path, target + allocation + lapses)).passed


GRIEVANCE = """
def remember(year): return year.memory[0] + year.served_rate, year.equity_index
def extra_lapse(gap, year): return 0.2 * year.memory[0] + 0.01 * year.memory[1] + 0.001 * year.number - gap
"""


def test_a_fund_that_is_rolled_forward_keeps_its_past_and_its_memory(tmp_path):
    given = {"horizon": 12, "assumptions.lapse.expected_rate": 0.045}
    case = ruled(alm.load_case(EURO_FUND, given), tmp_path, worked_examples()[0] + GRIEVANCE)
    end = YearEnd.of(case.scenarios.block(3, 4), 0, None)
    end = end._replace(curve=type(case.curve)(case.curve.rates + 0.01))
    whole, later = project(case, path_through(case.scenarios, end))[0], rolled(case, pool_book(case), end).case
    later = rolled(later, pool_book(later), YearEnd.expected(later)).case
    forgetful = replace(later, own_rules=replace(later.own_rules, past={}))
    for name in ("target_rate", "lapse_rate"):
        assert central_path(later)[name][1:5] == approx(whole[name][3:7], rel=1e-6)
        assert central_path(forgetful)[name][1] != approx(whole[name][3], rel=1e-3)


def test_a_rolled_fund_remembers_the_target_that_savers_expected(tmp_path):
    source = """
        OPENING_MEMORY = (0.05,)
        def remember(year): return year.memory[0] - 0.005
        def target_rate(year): return year.memory[0] + year.reserves / 1e5 + year.ago(1).served_rate / 10
        def extra_lapse(gap, year): return -gap + year.ago(1).served_rate + year.ago(1).memory[0]
    """
    given = {"fund.crediting.margin_share": 0}
    later = ruled(small_case(tmp_path, {"savings": [SAVER | {"profit_share": 0.2}]}, given), tmp_path, source)
    whole = central_path(later)["lapse_rate"]
    for years in (1, 2):
        later = rolled(later, pool_book(later), YearEnd.expected(later)).case
        assert central_path(later)["lapse_rate"][1:4] == approx(whole[years + 1 : years + 4], rel=1e-9)


def test_a_target_that_the_file_replaces_moves_nothing(tmp_path):
    source = "def target_rate(year): return (year.last_served_rate + year.ago(1).expected_rate) / 2"
    cases = [
        ruled(small_case(tmp_path, {"savings": [SAVER]}, {"fund.target_rate": rate}), tmp_path, source)
        for rate in (0.01, 0.05)
    ]
    assert_same_accounts(*cases)
    assert central_path(cases[0])["target_rate"][1] == approx(cases[0].curve.rate(10))


def test_a_warning_says_what_stands_in_for_the_past(tmp_path):
    def said(source, row=SAVER, parts=("solvency",)):
        case = small_case(tmp_path, {"savings": [row]}, {"outputs.parts": list(parts)})
        file = written(tmp_path, f"def target_rate(year): return {source}")
        loaded = alm.load_case(tmp_path, {"outputs.parts": list(parts)}, rules=file)
        found = [[text for text in each.warnings if "board.py" in text] for each in (loaded, with_rules(case, file))]
        assert found[0] == found[1]
        return "".join(found[0])

    assert "no savings row has a last_served_rate" in said("year.last_served_rate")
    assert not said("year.last_served_rate", SAVER | {"last_served_rate": 0.02})
    both = "year.ago(1).zero_rate[1] * year.equity_index"
    assert "shows the shocked curve" in said(both) and "start at 1 after a shock" in said(both)
    assert not said(both, parts=["policies"])


RANDOM = """
    import math
    SEED, SCALE = 0.0, 1.0

    def noise(year, salt):
        x = math.sin(SEED + salt + 12.9898 * year.number + 780 * year.zero_rate[3] + year.memory[0]) * 43758.5453
        return 2 * (x - math.floor(x)) - 1

    def target_rate(year): return 0.03 + 0.05 * SCALE * noise(year, 1)
    def extra_lapse(gap, year): return 0.1 * SCALE * noise(year, 2) - gap
    def gains_to_realise(year): return SCALE * noise(year, 3)
    def margin_to_give_up(year): return SCALE * noise(year, 4)
    def ppe_to_release(year): return 0.01 * SCALE * noise(year, 5) * year.reserves
    def remember(year): return noise(year, 6)

    def allocation(year):
        weights = [max(noise(year, 7 + n), 0.0) ** min(SCALE, 9) + 1e-12 for n in range(4)]
        return [weight / sum(weights) for weight in weights]
"""


@pytest.mark.parametrize("seed", range(12))
def test_random_and_absurd_rules_break_neither_the_identity_nor_the_law(tmp_path, seed):
    case = random_case(tmp_path, seed, {"scenarios.count": 32})
    numbers = {"rules.SEED": seed, "rules.SCALE": (1, 10, 1e3, 1e200)[seed % 4], "scenarios.count": 32}
    case = alm.load_case(tmp_path, numbers, rules=written(tmp_path, RANDOM))
    results = alm.value(case, check=False)
    assert [control.name for control in results.controls if control.passed is False] in ([], ["martingale"])
    assert results["identity_error"] < 1e-10


def test_no_rule_takes_the_legal_minimum_or_an_old_vintage_from_the_policyholders(tmp_path):
    source = "def target_rate(year): return -1e9\ndef ppe_to_release(year): return 0"
    case = small_case(tmp_path, {"savings": [SAVER | {"reserve": 1000}]}, {"fund.legal_minimum": True})
    a = central_path(ruled(case, tmp_path, source))
    assert a["ppe_added"][1] == approx(0.85 * 0.03 * 1000)
    assert a["ppe_released"][1:10] == approx([0] * 8 + [a["ppe_added"][1]])


FAULTS = {
    "gap": ("ask_lapses", "load(savers.rate[c]) - expected", "expected - load(savers.rate[c])", "benefits"),
    "lapses": ("advance_accounts", "load(savers.extra_lapse[c])", "0.5 * load(savers.extra_lapse[c])", "benefits"),
    "target": ("set_savings_rates", "load(savers.target[", "0.01 + load(savers.target[", "profit_sharing"),
    "release": ("_released_first", "work.ppe_decided - expiring", "0.5 * work.ppe_decided", "profit_sharing"),
    "set aside": ("_set_aside", "-work.ppe_decided", "-0.5 * work.ppe_decided", "profit_sharing"),
}


@pytest.mark.parametrize("fault", [None, *FAULTS])
def test_the_controls_see_a_kernel_that_does_not_do_what_was_decided(tmp_path, monkeypatch, fault):
    source = """
        def target_rate(year): return 0.01
        def extra_lapse(gap, year): return 0.05 - gap
        def ppe_to_release(year): return 2 if year.number % 2 else -1
    """
    given = {"fund.ppe": [50], "assumptions.lapse.expected_rate": 0.02, "horizon": 5}
    case = ruled(small_case(tmp_path, {"savings": [SAVER]}, given), tmp_path, source)
    *change, control = FAULTS.get(fault, ("_set_aside", "added, 0.0", "added, 0", None))
    plant(monkeypatch, *change)
    failed = [each.name for each in central_valuation(case).controls if each.passed is False]
    assert control in failed if fault else not failed
