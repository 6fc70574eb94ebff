import pytest

from alm.errors import InputError
from alm.studies.ruin.inputs.load import load_ruin_case
from tests.support.cases import EURO_FUND
from tests.support.ruin import VASICEK, ruin_case

KAUFMANN = {"model": "kaufmann", "intercept": 0, "slope": 0.5, "volatility": 0.01}


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ({}, {"ruin.own_fund": 5}, "Did you mean 'own_funds'"),
        ({}, {"ruin.own_funds": "4%"}, "give an amount in euros"),
        ({}, {"ruin.own_funds": -1e6}, "leaves no assets"),
        ({}, {"ruin.target": 1}, "Write 0.01 or 1%"),
        ({}, {"ruin.target": 0}, "ruin.target"),
        ({}, {"ruin.bond_share": 0.9}, "say under `basket`"),
        ({}, {"ruin.basket": {"equity": 0.9}}, "add up to 0.9"),
        ({}, {"ruin.basket": {"equity": 1}}, "give the model of 'equity'"),
        ({}, {"ruin.basket": {"equty": 1}}, "Did you mean 'equity'"),
        ({}, {"ruin.bonds.more": {"maturity": 5}}, "add up to 2"),
        ({}, {"ruin.bonds.oat.indexation": "prices", "scenarios.inflation": KAUFMANN}, "no price under kaufmann"),
        ({}, {"ruin.t3.rates": [0.01, 0.01]}, "each once"),
        ({}, {"curve": "none"}, "hull_white is fitted to a curve"),
        ({}, {"scenarios.sampling": "sobol"}, "pseudo_random"),
        ({}, {"assumptions.expenses.on_benefits": 0.01}, "a cost of savings"),
        ({"age": 105}, {}, "row 2, age: nobody is 105"),
        ({"reversion": 0.6}, {}, "row 2, spouse_age: needed"),
        ({"indexation": "wages"}, {}, "row 2, indexation"),
        ({"count": 0}, {}, "row 2, count: 0 lives"),
        ({"count": 1e12}, {}, "over the limit"),
        ({"annuity": 0}, {}, "owes nothing"),
    ],
)
def test_bad_input_is_named(tmp_path, row, settings, message):
    with pytest.raises(InputError, match=message):
        ruin_case(tmp_path, [row], settings)


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ({"profit_share": 0.9}, {}, "profit_share is left out"),
        ({"count": 1.5}, {}, "not whole"),
        ({}, {"ruin.own_funds": 0.04}, "is an amount"),
        ({}, {"scenarios.count": 100}, "Take 1,000 at least"),
        ({}, {"scenarios.rates": VASICEK}, "curve: it is not used"),
        ({}, {"scenarios.measure": "risk_neutral"}, "not real-world"),
    ],
)
def test_nothing_is_left_out_in_silence(tmp_path, row, settings, message):
    [warning] = ruin_case(tmp_path, [row], settings).warnings
    assert message in warning


def test_two_lives_cannot_share_an_id_and_so_their_deaths(tmp_path):
    with pytest.raises(InputError, match="'a' appears twice"):
        ruin_case(tmp_path, [{"id": "a"}, {"id": "a"}])


@pytest.mark.parametrize(("table", "message"), [("TPRV93", "no gap"), ("TGF05", "already has generations")])
def test_shifts_by_generation_are_checked(tmp_path, table, message):
    (tmp_path / "shifts.csv").write_text(f"born_from,born_to,shift\n1940,1949,1\n{1950 + (table == 'TPRV93')},1960,0\n")
    mortality = {"male": table, "female": table, "generation_shifts": "shifts.csv"}
    with pytest.raises(InputError, match=message):
        ruin_case(tmp_path, [{}], {"assumptions.annuitant_mortality": mortality})


def test_a_closing_s_case_is_not_a_ruin_case():
    with pytest.raises(InputError, match="no `ruin` block"):
        load_ruin_case(EURO_FUND)
