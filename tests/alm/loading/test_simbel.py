"""SimBEL's files mean here what they mean there. The figures called SimBEL's are outputs of its release 3.3.3."""

import shutil
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from pytest import approx

import alm
from alm.liabilities.products import Piece, opening_reserves
from alm.loading.simbel.convert import convert
from flows.new_folder import write_new
from tests.support.cases import central_path, run_alm
from tests.support.simbel import ANNUITANT, BOND, COSTS, SAVER, made_up_folder
from tests.support.tables import refusal

DAY = date(2016, 12, 31)
SAVERS, ANNUITANTS = "donnees/passif/ep", "donnees/passif/ret"


def imported(root, changes=(), keys=()):
    files, account = convert(made_up_folder(root / "input", changes), DAY)
    write_new(root / "case", files)
    return alm.load_case(root / "case", dict(keys)), account


def reserves(case, product="annuities"):
    return opening_reserves(Piece(product, case.model_points[product], case.basis))


def test_annuities_by_their_status_net_of_their_loading(tmp_path):
    """All live to 90, and rates are 0: a reserve is the annuity times the years left."""
    rows = [ANNUITANT | {"statut_rvs": status} for status in (1, 2, 3)] + [ANNUITANT | {"diff": 4}]
    case, _ = imported(tmp_path, {ANNUITANTS: rows})
    assert reserves(case) == approx([200 * 20, 200 * 20 + 120 * 5, 120 * 25])
    assert reserves(case, "deferred_annuities") == approx([200 * 16])
    assert case.model_points["annuities"]["sex"].tolist() == ["M", "M", "F"]


def test_savings_give_simbels_amounts(tmp_path):
    simbel = [  # a change to an account of 100,000, and the amounts of the first years
        ({"tmg": 0.02, "chgt_enc": 0.005}, "savings_reserve", [101_490]),
        ({"tx_tech": 0.02, "terme_tx_tech": 1, "chgt_enc": 0.005}, "savings_reserve", [101_490, 101_490]),
        ({"tmg": 0.005, "chgt_enc": 0.005}, "savings_reserve", [100_000]),
        ({"tmg": 0.005, "chgt_enc": 0.005, "ind_chgt_enc_pos": "FALSE"}, "savings_reserve", [99_997.5]),
        ({"prime": 100, "nb_contr": 10}, "premiums", [1000]),
        ({"terme": 3, "anc": 5}, "maturities", [0, 0, 100_000, 0]),  # in force for three years
    ]
    keys = {"fund.legal_minimum": False, "fund.target_rate": None}
    case, _ = imported(tmp_path, {SAVERS: [SAVER | change for change, _, _ in simbel]}, keys)
    for row, (change, account, amounts) in enumerate(simbel):
        alone = replace(case, model_points={"savings": case.model_points["savings"].iloc[[row]]})
        assert central_path(alone)[account][1 : 1 + len(amounts)] == approx(amounts, abs=0.005), change


def test_ratings_are_steps_and_the_run_is_simbels(tmp_path):
    case, _ = imported(tmp_path, {"donnees/actif/Oblig": [BOND | {"rating": step} for step in (0, 3, 7)]})
    assert case.assets.bonds["rating"].tolist() == ["0", "3", "NR"]
    assert (case.scenarios.count, case.settings.fund.pre) == (2, None)
    assert run_alm("import", "simbel", tmp_path / "input", f"--out={tmp_path / 'pre'}", "--pre-on").returncode == 0
    assert alm.load_case(tmp_path / "pre").settings.fund.pre.opening == 40


def test_all_that_is_not_carried_over_is_listed_with_its_amount(tmp_path):
    savers = [SAVER | {"novel": 7}, SAVER | {"novel": 9, "pm": 500, "num_rach_tot": "HIGH", "tmg": 0.01}]
    savers[1] |= {"tx_tech": 0.02, "terme_tx_tech": 2}
    changes = {
        SAVERS: savers,
        ANNUITANTS: [ANNUITANT | {"diff": 2, "statut_rvs": 2}],
        "donnees/passif/autres_passifs": [{"annee": 1, "prestation": 30}, {"annee": 2, "prestation": 12}],
        "donnees/passif/frais_passif": [
            {"nom_prod": "ep"} | COSTS | {"frais_fixe_enc": 10},
            {"nom_prod": "ret"} | COSTS | {"frais_fixe_enc": 30, "frais_var_prest": 0.01},
        ],
    }
    case, account = imported(tmp_path, changes)
    costs = {name: own.expenses.per_policy for name, own in case.settings.assumptions.by_segment().items()}
    assert costs == {"": 0, "ep": 10, "ep-2": 10, "ret": 30}
    assert [bool(case.basis.of(name).lapses.rates.any()) for name in ("ep", "ep-2")] == [False, True]
    for words in (
        "pm_gar (180,000.00 in all)",
        "novel (7 to 9)",
        "autres_passifs.csv, the whole file: annee (1 to 2), prestation (42.00 in all)",
        "PRE.csv, the whole file: pre_init (40), ryth_dot (5)",
        "where it lasts longer (1 row, reserves of 500.00)",
        "annuity payments are left out (1 row, yearly expenses of 2.00)",
        "deferred annuities is left out (1 row, yearly reversions of 120.00)",
    ):
        assert words in account


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({SAVERS: [SAVER | {"pm": "lots"}]}, "ep.csv, row 2, pm: 'lots' is not a number"),
        ({SAVERS: [SAVER | {"num_rach_tot": "T9"}]}, "empl_tables_rachats.csv: no row for 'T9'"),
        ({ANNUITANTS: [ANNUITANT | {"statut_rvs": 4}]}, "ret.csv, row 2, statut_rvs: '4' is not 1, 2 or 3"),
        ({"donnees/passif/taux_pb": [{"nom_prod": "ep", "taux_pb": 0}]}, "no row for the product ret"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, changes, words):
    assert words in refusal(convert, made_up_folder(tmp_path, changes), DAY)


def test_a_book_may_have_no_annuities(tmp_path):
    nothing = pd.DataFrame(columns=["nom", "fichier"])
    assert list(imported(tmp_path, {"donnees/passif/empl_tables_reteurorest": nothing})[0].model_points) == ["savings"]


def test_the_published_sample_gives_simbels_reserves_and_best_estimate(data, tmp_path):
    write_new(tmp_path, convert(data / "field/simbel", DAY).files)
    case = alm.load_case(tmp_path)
    by_row = [3321.8036, 4136.4868, 26078.8963, 26078.8963, 30247.3832, 30247.3832]
    assert reserves(case) == approx(2 * by_row, abs=1e-4)
    assert reserves(case).sum() == approx(240_221.70, abs=0.005)
    assert case.model_points["savings"]["reserve"].sum() == approx(467.84)
    assert case.assets.bonds["rating"].tolist() == ["3", "1", "3", "3"]
    results = alm.value(case)
    assert (case.scenarios.count, results["best_estimate"]) == (10, approx(306_561.32, rel=0.01))
    lines = ("Portefeuille_action", "Portefeuille_immobilier", "Portefeuille_obligation", "Tresorerie")
    theirs = (pd.read_csv(data / f"field/simbel/donnees/actif/{name}.csv", sep=";", decimal=",") for name in lines)
    assert results["assets"] == approx(sum(table["val_marche"].sum() for table in theirs))


def test_a_deferred_annuity_of_the_sample_pays_simbels_amount(data, tmp_path):
    """SimBEL pays 251.55 four years on. In advance, ours also pays a year earlier, as SimBEL's reserve assumes."""
    root = shutil.copytree(data / "field/simbel", tmp_path / "input", copy_function=shutil.copyfile)
    path = root / "donnees/passif/ret_euro_rest1.csv"
    pd.read_csv(path, sep=";", dtype=str).head(1).assign(diff=3, echu="T").to_csv(path, sep=";", index=False)
    write_new(tmp_path / "case", convert(root, DAY).files)
    keys = {"scenarios": {"count": 2}, "fund.legal_minimum": False, "fund.ppe": 0, "fund.target_rate": None}
    case = alm.load_case(tmp_path / "case", keys | {"liabilities.deferred_annuities.columns.profit_share": 0})
    assert central_path(case)["annuities"][1:5] / 2 == approx([0, 0, 0, 251.55], abs=0.005)  # two products
