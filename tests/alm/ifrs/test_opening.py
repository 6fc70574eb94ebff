"""The first CSM, and one that is held under other names than today's groups."""

import json

import pytest
from pytest import approx

import alm
from tests.support.cases import small_case
from tests.support.ifrs import CERTAIN, by_group, closed, cover, following, warned

SAVINGS = {"savings": [{"reserve": 1000, "term": 2}]}
RATE = (1000 / 940) ** 0.5 - 1
"""At which those savings, which have 1,000 of assets and 1,500 coverage units, are worth 940."""
COVERS = {"covers": [cover(margin, cohort=year) for margin, year in ((30, 2022), (10, 2023), (-10, 2024))]}


@pytest.mark.parametrize(
    ("given", "csm", "loss"),
    [
        ({"past_charges": 50, "past_costs": 15, "past_risk_release": 5, "past_coverage_units": 1000}, 54, 0),
        ({"past_costs": 70, "past_coverage_units": 1000}, 0, 0),
        ({"fair_value": 965}, 25, 0),
        ({"fair_value": 930}, 0, 10),
    ],
)
def test_c17_and_c20_the_modified_and_the_fair_value_approach(tmp_path, given, csm, loss):
    case = small_case(tmp_path, SAVINGS, CERTAIN | {"ifrs.transition": {"euro": given}}, RATE)
    figures, _ = closed(case)
    assert (figures["underlying_items"], figures["best_estimate"]) == approx((1000, 940))
    assert (figures["csm"], figures["loss_component"]) == approx((csm, loss))
    assert "estimate" not in warned(case)


def test_a_csm_that_follows_no_approach_is_called_an_estimate(tmp_path):
    assert "the CSM is an estimate" in warned(small_case(tmp_path, SAVINGS))
    given = CERTAIN | {"ifrs.transition": {"covers/2022": {"fair_value": -12}}}
    assert "leaves out 'covers/2023', 'covers/2024', whose CSM is an" in warned(small_case(tmp_path, COVERS, given))
    case = small_case(tmp_path, COVERS, given | {"ifrs.opening_csm": {"covers/2023": 4, "covers/2024": 0}}, 0.0, 0.01)
    assert by_group(closed(case)[1], "csm") == approx({"covers/2022": 18, "covers/2023": 4, "covers/2024": 0})
    assert "estimate" not in warned(case)


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ({"transition": {"covers/2022": {"past_coverage_units": 1}}}, "for the variable fee approach alone"),
        ({"transition": {"covers/2021": {"fair_value": 1}}}, "no group is called 'covers/2021'"),
        ({"transition": {"covers/2022": {"past_charges": 1}}}, "give fair_value, or else past_coverage_units"),
        ({"transition": {"covers/2022": {"fair_value": 1, "past_costs": 1}}}, "takes no past amounts"),
        ({"transition": {"covers/2022": {"fair_value": 1}}, "opening_csm": 5}, "sets a first CSM"),
        ({"transition": {"covers/2022": {"fair_value": 1}}, "opening_csm": {"covers/2022": 5}}, "under both"),
    ],
)
def test_a_transition_that_cannot_be_applied_is_refused(tmp_path, given, why):
    with pytest.raises(alm.InputError, match=why):
        small_case(tmp_path, COVERS, {"ifrs": given})


@pytest.mark.parametrize(("amount", "line", "shared"), [(8, "csm", [6, 2, 0]), (-8, "loss_component", [0, 0, 8])])
def test_an_amount_given_for_all_the_covers_goes_to_their_cohorts(tmp_path, amount, line, shared):
    case = small_case(tmp_path, COVERS, CERTAIN | {"ifrs.opening_csm": {"covers": amount}}, 0.0, 0.01)
    assert list(by_group(closed(case)[1], line).values()) == approx(shared)
    assert "The contracts of 'covers' are now grouped differently" in warned(case)


def test_a_csm_is_carried_to_cohorts_once_their_years_are_given(tmp_path):
    undated = {"covers": [cover(margin) for margin in (30, 10, -10)]}
    first = closed(small_case(tmp_path, undated, CERTAIN | {"ifrs.opening_csm": 8}, 0.0, 0.01))[1]
    later = CERTAIN | following(tmp_path, first.carried.model_dump_json()) | {"valuation_date": "2026-01-01"}
    tables = {"covers": [*COVERS["covers"], cover(5, cohort=2026)]}
    left = 8 / (1 + 1 / 365.25)  # a day's units are served, and a year's are to come
    csm = by_group(closed(small_case(tmp_path, tables, later, 0.0, 0.01))[1], "csm")
    change = 30 / 365.25 / (1 + 1 / 365.25)  # a day's margin was expected to have gone
    assert list(csm.values()) == approx([0.75 * (left + change), 0.25 * (left + change), 0, 5])


def test_the_first_format_is_carried_into_groups_that_are_split_and_joined(tmp_path):
    """Nothing has changed but the groups: the margins are those of the first format, worked by hand."""
    tables = COVERS | {
        "savings": [
            {
                "reserve": 400,
                "guaranteed_rate": -0.05,
                "fee": 0.05,
                "term": 1,
                "unit_linked_reserve": 500,
                "unit_linked_fee": 0.02,
            }
        ],
        "unit_linked": [{"reserve": 1000, "fee": 0.03, "term": 1}],
        "annuities": [{"age": 119, "annuity": 100}],
    }
    margins = {"covers": 30, "euro": 400 * (1 - 0.99 * 0.95 - 0.01 * 0.95**0.5), "unit_linked": 0.99 * 40}
    groups = {
        name: {"csm": csm, "loss_component": 0, "margin": [margins[name], 0], "gain": 0, "coverage_units": 1}
        for name, csm in (("covers", 8), ("euro", 100), ("unit_linked", 20))
    }
    basis = "model variable_fee, group_by (), cohort_exemption True, coverage_units reserves, tvog None"
    written = {
        "format_version": 1,
        "valuation_date": "2025-12-31",
        "basis": basis,
        "locked_in_rates": [0],
        "groups": groups,
    }
    case = small_case(tmp_path, tables, CERTAIN | following(tmp_path, json.dumps(written)), 0.0, 0.01)
    figures, ifrs = closed(case)
    assert figures["csm"] == approx(128)
    expected = {"annuities": 0, "covers/2022": 6, "covers/2023": 2, "covers/2024": 0, "euro": 105, "unit_linked": 15}
    assert by_group(ifrs, "csm") == approx(expected, abs=1e-9)
    period = ifrs.period
    moves = period["csm_accretion"] + period["csm_adjustment"] - period["csm_release"] + period["csm_regrouped"]
    assert (period["opening_csm"] + moves).tolist() == approx(period["csm"].tolist())
    assert (period["opening_csm"].sum(), period["csm_regrouped"].sum()) == approx((128, 0))
    assert "no row is left" not in warned(case)
    assert "no row is left in 'euro', 'unit_linked'" in warned(
        small_case(tmp_path, COVERS, {"ifrs.previous": "before"})
    )
