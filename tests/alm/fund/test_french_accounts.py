"""The French accounts against examples worked by hand from the Code des assurances."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support.cases import central_path, project, small_case

ACCOUNT = {"savings": [{"reserve": 1000}]}
LEGAL = {"fund.legal_minimum": True}


def on_equity_path(case, levels):
    """The accounts when the equity index takes these levels from year 1, and then stays."""
    path = case.scenarios.certainty_equivalent()
    index = np.r_[1.0, levels, np.full(10 - len(levels), levels[-1])]
    return project(case, replace(path, equity=index[None]))[0]


@pytest.mark.parametrize("sales", ["pro_rata", "fifo"])
def test_r343_10_a_lasting_loss_is_written_down_line_by_line(tmp_path, sales):
    lots = [{"market_value": value, "book_value": 100} for value in (70, 90)]
    settings = {"assets.cash": 0, "fund.equity_sales": sales, "fund.mutual": True}
    year = central_path(small_case(tmp_path, ACCOUNT | {"equities": lots}, settings, rate=0))[1]
    assert (year["pdd"], year["pre"], year["result"]) == approx((30, 10 / 3, -100 / 3))


@pytest.mark.parametrize("sales", ["pro_rata", "fifo"])
def test_r343_10_an_opening_write_down_comes_back_when_the_line_recovers(tmp_path, sales):
    tables = ACCOUNT | {"equities": [{"market_value": 70, "book_value": 70, "pdd": 30}]}
    settings = {"assets.cash": 0, "fund.equity_sales": sales, "fund.mutual": True, "fund.pre": "none"}
    path = on_equity_path(small_case(tmp_path, tables, settings, rate=0), [1, 80 / 70, 60 / 70])
    assert path["pdd"][:4] == approx([30, 30, 0, 40])
    assert path["result"][1:4] == approx([0, 30, -40], abs=1e-9)


def test_r343_5_the_pre_is_on_by_default_and_grows_by_thirds(tmp_path):
    tables = ACCOUNT | {"equities": [{"market_value": 100, "book_value": 100}]}
    case = small_case(tmp_path, tables, {"assets.cash": 0, "fund.pdd": "none", "fund.mutual": True}, rate=0)
    assert on_equity_path(case, [0.7, 0.7, 0.7, 0.85])["pre"][1:5] == approx([10, 20, 30, 15])


@pytest.mark.parametrize(
    ("book_value", "reserve", "expected"),
    [(900, 0, {"capitalisation_reserve": 75, "tax": 25, "shareholder_flow": 0, "realised_gains": 0}),
     (1100, 40, {"capitalisation_reserve": 10, "realised_gains": -60, "reserve_tax": -10})],
)  # fmt: skip
def test_a343_3_1_the_capitalisation_reserve_moves_net_of_tax(tmp_path, book_value, reserve, expected):
    """A bond worth 1,000 is sold after a year, when its amortised cost is `book_value`."""
    opening = book_value**2 / 1000
    bond = {"nominal": 1000, "coupon": 0, "maturity": 2, "market_value": 1000, "book_value": opening}
    settings = {"fund.allocation": {"cash": 1}, "fund.tax_rate": 0.25, "fund.capitalisation_reserve": reserve}
    year = central_path(small_case(tmp_path, ACCOUNT | {"bonds": [bond]}, settings, rate=0))[1]
    amortised = book_value - opening
    expected["tax"], expected["shareholder_flow"] = (
        (25 + 0.25 * amortised, 0.75 * amortised) if book_value < 1000 else (0, amortised - 70)
    )
    assert {name: year[name] for name in expected} == approx(expected, abs=1e-9)


def test_a132_11_the_debit_balance_is_charged_to_the_next_year(tmp_path):
    """The financial result is -100, then 200: the second minimum is 170 - 85."""
    case = small_case(tmp_path, ACCOUNT, LEGAL, rate=0)
    path = case.scenarios.certainty_equivalent()
    path.zero_price[0, :2, 0] = 1 / 0.9, 1 / 1.2
    accounts = project(case, path)[0]
    assert accounts["investment_income"][1:3] == approx([-100, 200])
    assert (*accounts["legal_debit"][1:3], *accounts["ppe_added"][1:3]) == approx((85, 0, 0, 85))


def test_a132_11_an_opening_debit_counts_and_a_costly_guarantee_makes_none(tmp_path):
    assert central_path(small_case(tmp_path, ACCOUNT, LEGAL | {"fund.legal_debit": 20}))["ppe_added"][1] == approx(5.5)
    costly = {"savings": [{"reserve": 1000, "guaranteed_rate": 0.05}]}
    assert not central_path(small_case(tmp_path, costly, LEGAL))["legal_debit"].any()


@pytest.mark.parametrize(("survival_capital", "minimum"), [(0, 55), (1e-9, 90)])
def test_a132_11_the_insurer_keeps_4_5_percent_of_the_premiums_of_term_covers(tmp_path, survival_capital, minimum):
    cover = {"death_capital": 9000, "premium": 1000, "term": 1, "survival_capital": survival_capital}
    year = central_path(small_case(tmp_path, {"covers": [cover]}, LEGAL, rate=0, death_rate=0.1))[1]
    assert year["ppe_added"] == approx(minimum)


def test_a132_11_margin_given_up_cuts_no_later_minimum_unless_asked(tmp_path):
    settings = LEGAL | {"fund.crediting": "four_case", "fund.target_rate": 0.028}
    lawful = small_case(tmp_path, ACCOUNT, settings)
    assert central_path(lawful)["margin_given_up"][1:3] == approx([2.5, 2.5 * 1.028])
    assert "A132-11" not in " ".join(lawful.warnings)
    asked = small_case(tmp_path, ACCOUNT, settings | {"fund.crediting": {"rule": "four_case", "debit": 1}})
    assert "A132-11" in " ".join(asked.warnings)
