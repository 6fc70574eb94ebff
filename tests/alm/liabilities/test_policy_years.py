"""Covers by policy year: select mortality, commissions, costs and instalments."""

import numpy as np
import pytest
from pytest import approx

import alm
from alm.errors import InputError
from alm.rolling.paths import YearEnd
from alm.rolling.roll import rolled
from alm.studies.closing.figures import limited_to
from alm.valuation.supplier import pool_book
from tests.support.cases import CASES, NO_VOLATILITY, central_path, close, shocked_best_estimate, small_case

COVER = {"death_capital": 1000, "term": 4, "premium": 100}
WIDE = "age,q_year_1,q_year_2,q_ultimate\n" + "".join(f"{x},{x / 1e4},{x / 5e3},{x / 1e3}\n" for x in range(40, 61))
LONG = "âge;ancienneté;qx\n" + "".join(
    f"{x};{s};{x / by}\n" for x in range(40, 61) for s, by in enumerate((1e4, 5e3, 1e3))
)
SELECT = {"assumptions.mortality": {"male": "select.csv", "female": "select.csv"}}


def select_case(folder, tables, settings=(), table=WIDE):
    (folder / "select.csv").write_text(table, encoding="utf-8")
    return small_case(folder, tables, SELECT | dict(settings), rate=0.0)


def deaths(*q):
    return 1000 * np.cumprod([1, *(1 - np.array(q[:-1]))]) * q


@pytest.mark.parametrize("table", [WIDE, LONG])
@pytest.mark.parametrize(
    ("seniority", "q"),
    [(0, (0.005, 0.0102, 0.052, 0.053)), (1, (0.01, 0.051, 0.052, 0.053)), (9, (0.05, 0.051, 0.052, 0.053))],
)
def test_a_cover_takes_the_rate_of_its_attained_age_and_policy_year(tmp_path, table, seniority, q):
    case = select_case(tmp_path, {"covers": [COVER | {"seniority": seniority}]}, table=table)
    assert central_path(case)["death_claims"][1:5] == approx(deaths(*q))
    shocked = deaths(*1.15 * np.array(q))
    premiums = 100 * (4 - np.cumsum(shocked[:-1]).sum() / 1000)
    assert shocked_best_estimate(case, "mortality") == approx(shocked.sum() - premiums)


def test_other_products_take_the_ultimate_rates_and_say_so(tmp_path):
    case = select_case(tmp_path, {"savings": [{"reserve": 1000}]})
    assert central_path(case)["deaths"][1] == approx(50)
    assert "select rates are for covers alone" in " ".join(case.warnings)


def test_the_last_age_of_a_select_table_keeps_its_rate_and_a_cover_that_outlives_it_is_reported(tmp_path):
    case = select_case(tmp_path, {"covers": [COVER | {"age": 57, "seniority": 5}]})
    assert central_path(case)["death_claims"][1:5] == approx(deaths(0.057, 0.058, 0.059, 0.06))
    assert not any("everybody dies" in warning for warning in case.warnings)
    assert "reach age 61" in " ".join(select_case(tmp_path, {"covers": [COVER | {"age": 58}]}).warnings)


def test_a_missing_policy_year_is_refused(tmp_path):
    with pytest.raises(InputError, match="give every policy year from the first"):
        select_case(tmp_path, {"covers": [COVER]}, table=WIDE.replace("q_year_2", "q_year_3"))


BY_YEAR = {"per_policy": 10, "inflation": 0.1, "cover_costs": [300, 20, 0], "cover_commissions": [1, 0.05]}


def test_commissions_and_costs_follow_the_policy_year_and_rise_under_the_expense_shock(tmp_path):
    rows = [COVER | {"seniority": seniority, "premium_commission": 0.01} for seniority in (0, 1)]
    case = small_case(tmp_path, {"covers": rows}, {"assumptions.expenses": BY_YEAR}, rate=0.0)
    year, costs, commissions = central_path(case)[1:5], np.array([340, 40, 20, 20]), np.array([107, 12, 12, 12])
    assert year["expenses"] == approx(costs * 1.1 ** np.arange(4)) and year["commissions"] == approx(commissions)
    dearer = 1.1 * (costs @ 1.11 ** np.arange(4) + commissions.sum())
    figures = close(limited_to(case, "solvency"))
    assert figures["bscr.life.expense"] == approx(dearer - 800 - figures["best_estimate"])


def test_a_year_later_the_cover_is_in_its_second_policy_year(tmp_path):
    case = select_case(tmp_path, {"covers": [COVER | {"frequency": 12}]}, {"assumptions.expenses": BY_YEAR})
    now, later = central_path(case), central_path(rolled(case, pool_book(case), YearEnd.expected(case)).case)
    for name in ("cover_premiums", "death_claims", "expenses", "commissions"):
        assert later[name][1:4] == approx(now[name][2:5], rel=1e-12), name


def test_annual_steps_come_within_one_percent_of_lifelibs_monthly_term_book():
    figures = alm.value(alm.load_case(CASES / "lifelib-term", NO_VOLATILITY))
    assert -figures["best_estimate.premiums"] == approx(99_647_591.58, rel=0.01)
    assert figures["best_estimate.deaths"] == approx(66_431_712.07, rel=0.01)
    assert figures["best_estimate.commissions"] == approx(9_469_234.82, rel=0.01)


@pytest.mark.parametrize("last", ["qx", "ult", "Ultimate rate", "taux_ultime", "Années suivantes", "Year 3 and over"])
def test_the_ultimate_rates_under_other_names(tmp_path, last):
    case = select_case(tmp_path, {"covers": [COVER]}, table=WIDE.replace("q_ultimate", last))
    assert central_path(case)["death_claims"][1:5] == approx(deaths(0.005, 0.0102, 0.052, 0.053))


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("age,q_year_1,q_year_2,afterwards", "what is 'afterwards'"),
        ("age,q[x],q[x]+1,qx+2", "by age at entry"),
        ("issue_age,q_year_1,q_year_2,q_ultimate", "by age at entry"),
        ("Rates by age at entry\nage,q_year_1,q_year_2,q_ultimate", "by age at entry"),
        ("age,lower,qx (‰),upper", "the header says '‰'"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        select_case(tmp_path, {"covers": [COVER]}, table=header + WIDE[WIDE.index("\n") :])
