"""A made-up input folder in the layout of SimBEL: one product of each kind, flat rates of 0 and hardly any exit."""

import pandas as pd

HORIZON = 5
SAVER = {
    "num_mp": 1, "age": 50, "gen": 1966, "num_tab_mort": "A", "chgt_enc": 0, "ind_chgt_enc_pos": "T", "pm": 100_000,
    "nb_contr": 1, "anc": 0, "terme": 50, "chgt_prime": 0, "prime": 0, "tx_tech": 0, "terme_tx_tech": 0, "tmg": 0,
    "terme_tmg": 9, "num_rach_tot": "NIL", "num_rach_part": "NIL", "num_rach_dyn_tot": "NIL",
    "num_rach_dyn_part": "NIL", "chgt_rach": 0, "pm_gar": 90_000, "tx_revalo_prec": 0,
}  # fmt: skip
ANNUITANT = {
    "num_mp": 1, "age": 70, "gen": 1946, "num_tab_mort": "A", "pm": 1000, "nb_contr": 2, "statut_rvs": 1, "age_rvs": 65,
    "gen_rvs": 1951, "num_tab_mort_rvs": "B", "tx_rvs": 0.6, "tx_tech": 0, "freq_rente": 1, "rente": 103,
    "ch_arr": 0.03, "echu": "TRUE", "diff": 0,
}  # fmt: skip
LINE = {"num_mp": 1, "val_marche": 1000, "val_nc": 1000}
BOND = LINE | {"nb_unit": 10, "nominal": 100, "par": 1, "tx_coupon": 0, "mat_res": 3, "type": "corp", "rating": 3}
_COSTS = [f"frais_{kind}_{base}" for base in ("prime", "prest", "enc") for kind in ("fixe", "var")]
COSTS = dict.fromkeys(_COSTS, 0) | {f"ind_inf_{name}": "F" for name in _COSTS}


def _index(**files):
    return [{"nom": name, "fichier": f"{file}.csv"} for name, file in files.items()]


def _tables():
    indices = {"Action": "index", "Immo": "index", "Inflation": "index", "deflateur": "index", "yield_curve": "zc_0_an"}
    assets = {
        "Oblig": [BOND], "Action": [LINE | {"num_index": 1}], "Immo": [LINE | {"num_index": 1}],
        "Treso": [LINE | {"val_marche": 120_000}], "PRE": [{"pre_init": 40, "ryth_dot": 5}], "RC": [{"rc_init": 0}],
        "Frais_financier": [{"tx_chargement": 0}],
    }  # fmt: skip
    passif = {
        "empl_tables_epeuroind": _index(ep="ep"), "ep": [SAVER], "empl_tables_reteurorest": _index(ret="ret"),
        "ret": [ANNUITANT], "taux_pb": [{"nom_prod": name, "taux_pb": 0} for name in ("ep", "ret")],
        "frais_passif": [{"nom_prod": name} | COSTS for name in ("ep", "ret")],
    }  # fmt: skip
    parameters = {
        "tables/empl_tables_morta": _index(A="lx", B="lx"),
        "tables/lx": [{"gen": 1900, "age": age, "valeur": 1000 * (age <= 90)} for age in range(92)],
        "tables/empl_tables_rachats": _index(NIL="rachats", HIGH="rachats_high"),
        "tables/rachats_high": [{"anc": 0, "age": 0, "taux_rachat": 0.1}],
        "tables/rachats": [{"anc": 0, "age": 0, "taux_rachat": 0}],
        "tables/empl_param_rachats_conj": _index(NIL="conj"),
        "tables/conj": [{"alpha": -0.05, "beta": -0.01, "gamma": 0.01, "delta": 0.03, "RCMIN": 0, "RCMAX": 0}],
        "tables/param_comport": [{"mat_oblig": 5}],
        "alm/param_alm": [{"alloc_oblig": 0, "alloc_action": 0, "alloc_immo": 0, "alloc_treso": 1}],
        "hyp_canton/param_hyp_canton": [{"tx_soc": 0, "tx_import": 0}],
        "ppb/param_ppb": [{"hist_ppb": 0}] * 8,
        "lancement/param_lancement": [{"nb_simu": 2, "nb_annee_trajectoire": HORIZON}],
        "esg/ESG/noms_liens": [{"Nom": f"{file}.csv", "Type": kind} for kind, file in indices.items()],
        "esg/ESG/index": [dict.fromkeys(range(HORIZON + 1), 1)] * 3,
        **{f"esg/ESG/zc_{year}_an": [{1: 0, 10: 0, 50: 0}] * 3 for year in range(HORIZON + 1)},
    }
    assets["noms_fichiers"] = _index(**{name: name for name in assets})
    parts = {"donnees/actif": assets, "donnees/passif": passif, "parametres": parameters}
    return {f"{folder}/{name}": rows for folder, tables in parts.items() for name, rows in tables.items()}


def made_up_folder(root, changes=()):
    """`changes` gives other rows, by the path of their file without `.csv`."""
    for name, rows in (_tables() | dict(changes)).items():
        (path := root / f"{name}.csv").parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(rows).to_csv(path, sep=";", decimal=",", index=False)
    return root
