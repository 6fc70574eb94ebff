import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alm.files.folder import CaseFolder
from alm.liabilities.mortality import MortalityTable, annuity_factors
from alm.loading.life_tables import REGULATORY_TABLES, read_life_table, regulatory_table


@pytest.mark.parametrize("name", REGULATORY_TABLES)
def test_shipped_tables_match_an_independent_copy(data, name):
    theirs = read_life_table(CaseFolder(data / "mortality"), f"{name}.csv").rates
    if name == "TPG93":  # only its last generation is shipped
        theirs = theirs[-1:]
    np.testing.assert_allclose(regulatory_table(name).rates, theirs, atol=1e-15)


def test_a_generational_table_follows_the_birth_year(tmp_path):
    table = pd.DataFrame({"age": [60, 61, 62], "1964": [None, 100, 50], "1965": [100, 90, 72]})
    table.to_csv(tmp_path / "g.csv", index=False)
    rates = read_life_table(CaseFolder(tmp_path), "g.csv").death_rates(np.array([60, 61]), 2025, 4)
    assert rates == approx(np.array([[0.1, 0.2, 1, 1], [0.5, 1, 1, 1]]))


def test_a_table_with_survivors_at_its_last_age_is_closed_there():
    assert regulatory_table("TGF05").death_rates(np.array([20]), 2025, 102)[0, 100:] == approx([1, 1])


def test_a_lighter_mortality_still_ends():
    table = MortalityTable.from_rates("made up", np.array([[0.5, 0.5, 0.5]])).scaled(0.8)
    assert table.death_rates(np.array([0]), 2025, 4)[0] == approx([0.4, 0.4, 1, 1])


def test_the_annuity_factor_under_a_constant_death_rate_is_geometric():
    assert annuity_factors(np.full((1, 2000), 0.1), 0.02)[0, 0] == approx(0.9 / (0.02 + 0.1))
