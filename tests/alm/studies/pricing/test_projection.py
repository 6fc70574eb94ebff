from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from alm.studies.pricing import projection
from alm.studies.pricing.accounts import CAPITAL_AND_TAX, accounts, central_run, corporate_tax
from alm.studies.pricing.annuities import annuities
from alm.studies.pricing.book import pool
from alm.studies.pricing.inputs.assumptions import Tax
from alm.studies.pricing.markets import central_market, with_returns
from alm.studies.pricing.members import contribution, members_of
from alm.studies.pricing.statutory import gaps, statutory_account
from alm.studies.pricing.study import value_quote
from tests.support.plans import IMMORTAL_SAVERS, example, small_plan
from tests.support.reference.retirement import gross_results

TEN_PERCENT = {"mortality.annuitants": {"male": "q.csv", "female": "q.csv"}}
FULL = {
    "contributions": {"band_a": 0.03, "band_b": 0.06, "band_c": 0.09},
    "members.salary_growth": 0.015,
    "members.spouse_age_gap": 3,
    "tariff": {
        **{"premium_loading": 0.03, "annuity_loading": 0.02, "asset_fee": 0.006, "unit_linked_fee": 0.009},
        **{"annuity_fee": 0.004, "distribution": 0.9, "annuity_distribution": 0.95, "guaranteed_rate": 0.005},
    },
    "costs": {
        **{"acquisition": 0.19, "commission": 0.02, "exceptional_commission": 0.01, "euro_commission": 0.001},
        **{"unit_linked_commission": 0.002, "annuity_commission": 0.0005, "unit_cost": 20, "unit_linked_key": 2},
        **{"annuity_key": 0.6, "levy": 0.0016, "table_guarantee": 0.0015},
    },
    "central": {"reduction": 0.06, "inflation": 0.02},
    "savings": {
        **{"unit_linked": 0.3, "rebate": 0.009},
        "profiles": {
            "bold": {"unit_linked": 0.8, "management": "profiled"},
            "horizon": {"unit_linked": 0.7, "management": "glide", "glide_years": 8},
        },
    },
    "annuity": {"tme": 0.04, "technical_rate": 0.01, "reversion": 0.6},
}
VARIANTS = [
    {},
    {"annuity.frequency": 4, "annuity.guaranteed_years": 12, "tariff.annuity_loading_on": "capital"},
    {"annuity.steps": {1: 200, 11: 100, 21: 80}, "annuity.frequency": 12, "riders.death_lump_sum": {}},
    {"annuity.increase": 0.02, "mortality.tariff": {"male": "TGF05", "female": "TGF05"}, "riders.death_annuity": {}},
    {
        "riders": {
            "death_annuity": {"replaces_account": True},
            "waiver": {"incidence": 0.02, "recovery": 0.2, "end_age": 60},
        }
    },
]


def drawn_members(count=14):
    random = np.random.default_rng(3)
    return [
        {
            **{"sex": random.choice(["M", "F"]), "age": random.choice([24, 45, 61]), "count": random.integers(1, 4)},
            **{"salary": random.uniform(2e4, 4e5), "transfer": random.choice([0, 1]) * random.uniform(0, 3e5)},
            **{
                "married": random.integers(2),
                "spouse_age": random.choice([None, 30, 58]),
                "retirement_age": random.choice([62, 65]),
            },
            "profile": random.choice(["", "bold", "horizon"]),
        }
        for _ in range(count)
    ]


def wild_market(case, paths):
    random = np.random.default_rng(1)
    return with_returns(case, random.normal(0.03, 0.05, (paths, 120)), random.normal(0.05, 0.2, (paths, 120)))


@pytest.mark.parametrize("variant", VARIANTS)
def test_pooled_members_give_the_results_of_each_member_projected_alone(tmp_path, variant):
    case = small_plan(tmp_path, drawn_members(), FULL | variant)
    market = wild_market(case, 3)
    run = accounts(case, pool(case), market)
    expected = gross_results(case, members_of(case), market.euro_return[2], market.unit_linked_return[2])
    assert run.total(without=CAPITAL_AND_TAX)[2] == approx(expected, rel=1e-9, abs=1e-6)
    assert run.flows.closing_reserve[:, -1] == approx(0)
    assert max(gap.max() for gap in gaps(run).values()) < 1e-13


def test_the_lump_sum_is_exact_when_one_cohort_mixes_transfers_of_every_size(tmp_path):
    members = [{"age": 45, "transfer": transfer} for transfer in (0, 10, 300, 1_000, 4_000, 20_000, 1e6)]
    case = small_plan(tmp_path, members, FULL | {"riders.death_lump_sum": {}, "savings.unit_linked": 1})
    market = wild_market(case, 4)
    results = accounts(case, pool(case), market).total(without=CAPITAL_AND_TAX)
    for path, ours in enumerate(results):
        expected = gross_results(case, members_of(case), market.euro_return[path], market.unit_linked_return[path])
        assert ours == approx(expected, rel=1e-9, abs=1e-6)


def test_the_technical_margin_is_the_loadings_in_each_year_of_each_path():
    case = example({"savings.unit_linked": 0.4, "annuity.frequency": 4})
    run = accounts(case, pool(case), wild_market(case, 50))
    a, flows = statutory_account(run), run.flows
    margin = a["premiums"] - a["benefits"] + a["opening_reserve"] - a["closing_reserve"]
    margin += a["technical_interest"] + a["profit_sharing"]
    loadings = 0.035 * a["premiums"] + 0.02 * (flows.annuities_at_start + flows.annuities_at_end)
    loadings += 0.006 * (flows.euro.invested + flows.units.invested + flows.annuities.invested)
    assert margin == approx(loadings, abs=1e-6)


def test_a_cent_lost_from_the_reserves_fails_the_controls(monkeypatch):
    def leaking(*arguments):
        flows = projection.project(*arguments)
        return replace(flows, closing_reserve=flows.closing_reserve - 0.01 * (np.arange(120) == 30))

    monkeypatch.setattr("alm.studies.pricing.accounts.project", leaking)
    failed = {
        control.name for control in value_quote(example({"scenarios.count": 2})).controls if control.passed is False
    }
    assert failed == {"technical_margin", "statutory_result"}


def test_contributions_follow_the_salary_bands(tmp_path):
    case = small_plan(
        tmp_path, settings={"contributions": {"band_a": 0.01, "band_b": 0.02, "band_c": 0.04, "ceiling": 40_000}}
    )
    assert contribution(case, np.array([30e3, 100e3, 200e3, 900e3])) == approx([300, 1_600, 4_400, 9_200])


def test_the_ape_takes_a_tenth_of_transfers_and_all_of_the_riders(tmp_path):
    case = small_plan(tmp_path, [{"transfer": 5_000}], {"riders.death_annuity": {}})
    assert pool(case).ape == approx(1_000 + 50 + 500)


def test_the_insurer_pays_for_the_guarantee(tmp_path):
    case = small_plan(
        tmp_path, settings={"central.euro_return": -0.05, "tariff": {"asset_fee": 0.01, "distribution": 0.9}}
    )
    run = central_run(case)
    assert run.total(without=CAPITAL_AND_TAX)[0, 0] == approx(-50)
    assert run.lines["guarantee"][0, 0] == approx(-55)


@pytest.mark.parametrize(
    ("terms", "factor"),
    [  # each year is lived with chance 0.9 and discounted by 1.02, so r = 0.9 / 1.02 and a = r / (1 - r) = 7.5
        ({}, 7.5),
        ({"frequency": 4}, 7.5 + 3 / 8),
        ({"reversion": 0.6}, 7.5 + 0.6 * (7.5 - 0.81 / 0.21)),
        ({"guaranteed_years": 3}, (1 - 1.02**-3) / 0.02 + (0.9 / 1.02) ** 3 * 7.5),
        ({"steps": {1: 200, 11: 100, 21: 80}}, 7.5 * (1 - 0.5 * (0.9 / 1.02) ** 10 - 0.1 * (0.9 / 1.02) ** 20)),
        ({"increase": 0.02}, 9 / 1.02),
    ],
)
def test_annuity_factors_have_their_closed_form(tmp_path, terms, factor):
    """The table ends at 120, which cuts 0.9^70 = 0.06% off the longest sum."""
    settings = TEN_PERCENT | {"members.retirement_age": 50, "annuity": {"tme": 0.06, "technical_rate": 0.02} | terms}
    case = small_plan(tmp_path, [{"age": 49}], settings)
    assert annuities(case, members_of(case), case.settings.annuity).factor == approx(factor, rel=7e-4)


def test_a_surviving_spouse_draws_60_of_100(tmp_path):
    (tmp_path / "short.csv").write_text("age,qx\n" + "".join(f"{age},{int(age == 63)}\n" for age in range(64)))
    tables = {"mortality.annuitants": {"male": "short.csv", "female": "immortal.csv"}, "annuity.reversion": 0.6}
    case = small_plan(tmp_path, settings=tables)
    assert 100 * annuities(case, members_of(case), case.settings.annuity).payout.at_end[0, :3] == approx([100, 60, 60])


def test_a_glide_path_ends_in_the_euro_fund(tmp_path):
    savings = {"savings": {"unit_linked": 0.8, "management": "glide", "glide_years": 4}}
    flows = central_run(small_plan(tmp_path, [{"age": 56}], savings)).flows
    units, euro = flows.units.invested[0, :6], flows.euro.invested[0, :6]
    assert units / (units + euro) == approx([0.8, 0.8, 0.6, 0.4, 0.2, 0])


@pytest.mark.parametrize(
    ("relief", "expected"),
    [("none", [0, 15, 0, 30, 10]), ("carry_forward", [0, 0, 0, 0, 5]), ("immediate", [-25, 15, -25, 30, 10])],
)
def test_tax_relief_on_losses(relief, expected):
    results = np.array([[-100.0, 60, -100, 120, 40]])
    assert corporate_tax(results, Tax(rate=0.25, loss_relief=relief))[0] == approx(expected)


@pytest.mark.parametrize(("cost", "share"), [("tax_friction", 0.0139), ("hurdle", 0.0235)])
def test_capital_costs_its_tax_or_its_gap_to_the_hurdle(tmp_path, cost, share):
    settings = {"capital": {"cost": cost, "own_funds_return": 0.0404}, "tax.rate": 0.3443, "savings.unit_linked": 0.25}
    run = central_run(small_plan(tmp_path, settings=settings))
    assert run.capital[0, 0] == approx(0.04 * 750 + 0.01 * 250)
    assert -run.total()[0, 0] / run.capital[0, 0] == approx(share, abs=5e-5)


def test_a_quota_share_cedes_the_result_but_at_most_15_percent_of_the_margin():
    gross, net = (central_run(example({"reinsurance.quota_share": share})) for share in (0, 0.4))
    assert net.total(without=CAPITAL_AND_TAX) == approx(0.6 * gross.total(without=CAPITAL_AND_TAX))
    assert net.capital == approx(0.85 * gross.capital)
    assert gaps(net)["statutory_result"] < 1e-13


@pytest.mark.parametrize(("timing", "delay"), [("start_of_year", 1), ("as_paid", 1.03)])
def test_the_margin_of_two_years_by_hand(tmp_path, timing, delay):
    tariff = {"premium_loading": 0.04, "asset_fee": 0.01}
    settings = IMMORTAL_SAVERS | {
        "tariff": tariff,
        "central.timing": timing,
        "capital.cost": "tax_friction",
        "horizon": 2,
    }
    case = small_plan(tmp_path, settings=settings)
    nbv = 40 + 9.6 / delay + (40 + 0.01 * (960 * 1.02 + 960) / delay) / 1.03
    assert central_run(case).nbm == approx(nbv / 1_000)
    assert any(warning.startswith("horizon") for warning in case.warnings)


def test_a_shorter_horizon_only_drops_the_later_years():
    settings = {"riders": {"death_lump_sum": {}}}
    whole, short = (central_run(example(settings | {"horizon": years})).total() for years in (120, 15))
    assert short == approx(whole[:, :15])


def test_the_central_scenario_is_extended_as_asked():
    forward, spot = (
        central_market(example({"central.discount_rate_is": kind, "central.convergence_years": 10}))
        for kind in ("forward", "spot")
    )
    assert forward.opening[0, 9:12] == approx(0.8518 / 1.05 ** np.arange(3))
    assert spot.opening[0, 9:11] == approx([0.852, 0.614], abs=5e-4)
    assert forward.euro_return[0, [9, 14, 19, 80]] == approx([0.0272, 0.0338, 0.0404, 0.0404])
    assert forward.cost_index[0, :3] == approx([1, 1.0159, 1.0159 * 1.0174])
