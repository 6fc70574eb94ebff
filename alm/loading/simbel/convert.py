"""From SimBEL's tables to ours."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from alm.errors import InputError
from alm.files.csv import csv_bytes
from alm.loading.simbel.files import SimbelFolder

_LEFT = [
    "The valuation date, which the files do not hold: check it in case.yaml.",
    "Annuity reserves: ours follow from the annuities and their tables. Compare them in `alm check`.",
    "Expenses by product: the case has their mean, by reserve. Those on premiums and annuity payments are left out.",
    "The target rate of param_comport.csv: the case aims at the zero rate of its bond maturity.",
    "Dynamic partial surrenders; partial ones by age and seniority, of which the case has the mean.",
    "The limits on PPB releases and additions, the least margin, and the threshold for realising gains.",
    "Equity indices but the first, dividends and rents by line, accrued coupons and the PDD.",
    "Credit scenarios and the reference portfolio.",
    "Other liabilities and reserves (autres_passifs, PGG, PSAP), and the guaranteed reserves pm_gar.",
    "The standard formula's parameters: ours are those of the regulation.",
]
_SAVINGS = {
    "age": "age", "seniority": "anc", "count": "nb_contr", "reserve": "pm", "fee": "chgt_enc", "premium": "prime",
    "premium_loading": "chgt_prime", "surrender_penalty": "chgt_rach", "last_served_rate": "tx_revalo_prec",
}  # fmt: skip
_ANNUITIES = {
    "age": "age",
    "count": "nb_contr",
    "technical_rate": "tx_tech",
    "frequency": "freq_rente",
    "spouse_age": "age_rvs",
}
_LINES = {"id": "num_mp", "market_value": "val_marche", "book_value": "val_nc", "currency": "currency"}


def convert(root: Path, valuation_date: str) -> tuple[dict[str, bytes], list[str]]:
    """The files of the case by name, and what was left behind."""
    folder = SimbelFolder(root)
    try:
        case, tables, copies, left = _converted(folder)
    except (KeyError, IndexError, TypeError) as error:
        raise InputError(f"{root}: not laid out as SimBEL's input: {error!r} is missing or unreadable.") from None
    notes = "".join(f"#   - {item}\n" for item in left)
    text = f"# Converted from SimBEL. Not carried over:\n{notes}" + yaml.safe_dump(
        {"valuation_date": valuation_date} | case, sort_keys=False
    )
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return files | {name: folder.locate(path).read_bytes() for name, path in copies.items()} | {
        "case.yaml": text.encode()
    }, left


def _renamed(table: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({ours: table[theirs] for ours, theirs in names.items() if theirs in table})


def _converted(folder: SimbelFolder) -> tuple[dict[str, Any], dict[str, pd.DataFrame], dict[str, str], list[str]]:
    left, shares = list(_LEFT), folder.table("donnees/passif/taux_pb.csv").set_index("nom_prod")["taux_pb"]

    def stacked(index: str) -> pd.DataFrame:
        products = folder.listed(f"donnees/passif/{index}.csv")
        return pd.concat(
            [t.assign(product=n, id=[f"{n}-{row}" for row in t.index], share=shares[n]) for n, t in products.items()],
            ignore_index=True,
        )

    savers, annuitants = stacked("empl_tables_epeuroind"), stacked("empl_tables_reteurorest")
    used = sorted({*savers["num_tab_mort"], *annuitants["num_tab_mort"], *annuitants["num_tab_mort_rvs"]})
    if len(used) > 2:
        raise InputError(
            f"{folder.root}: the model points use the life tables {', '.join(used)}; a case has one a sex."
        )
    sex, life_tables = dict(zip(used, "MF", strict=False)), folder.listed("parametres/tables/empl_tables_morta.csv")
    kinds = folder.table("parametres/tables/empl_tables_morta.csv").set_index("nom_table_R")["type"]
    left.append(
        f"Sexes: {', '.join(f'{table} is {letter}' for table, letter in sex.items())}. Birth years follow from ages."
    )
    lapses = folder.listed("parametres/tables/empl_tables_rachats.csv")
    laws = folder.listed("parametres/tables/empl_param_rachats_conj.csv")
    main = savers.loc[savers["pm"].idxmax()]
    if savers[["num_rach_tot", "num_rach_dyn_tot"]].nunique().max() > 1:
        left.append("Lapse laws by model point: all follow those of the largest one.")
    reverts = annuitants["statut_rvs"] > 1
    assets = folder.listed("donnees/actif/noms_fichiers.csv")
    bonds = assets["Oblig"]
    tables = {
        "savings": _renamed(savers, _SAVINGS).assign(
            id=savers["id"],
            sex=savers["num_tab_mort"].map(sex),
            profit_share=savers["share"],
            term=(savers["terme"] - savers["anc"]).clip(lower=1),
            guaranteed_rate=savers[["tmg", "tx_tech"]].max(axis=1),
            guarantee_term=savers["terme_tmg"].where(savers["tmg"] >= savers["tx_tech"], savers["terme_tx_tech"]),
        ),
        "annuities": _renamed(annuitants, _ANNUITIES).assign(
            id=annuitants["id"],
            sex=annuitants["num_tab_mort"].map(sex),
            profit_share=annuitants["share"],
            annuity=annuitants["rente"] * annuitants["nb_contr"],
            reversion=annuitants["tx_rvs"] * reverts,
            spouse_sex=annuitants["num_tab_mort_rvs"].map(sex),
            timing=np.where(annuitants["echu"].isin(["T", "TRUE"]), "arrears", "advance"),
        ),
        "bonds": _renamed(bonds, _LINES | {"coupon": "tx_coupon", "maturity": "mat_res", "type": "type"}).assign(
            nominal=bonds["nominal"] * bonds["nb_unit"] * bonds["par"],
            rating=(bonds["rating"] - 1).clip(0, 6).astype(int),
        ),
        "equities": _renamed(assets["Action"], _LINES).assign(
            type=np.where(assets["Action"]["num_index"] == 1, "type1", "type2")
        ),
        "property": _renamed(assets["Immo"], _LINES),
        "lapse": lapses[main["num_rach_tot"]],
        "male": life_tables[used[0]].rename(columns={"valeur": kinds[used[0]]}),
        "female": life_tables[used[-1]].rename(columns={"valeur": kinds[used[-1]]}),
    }

    horizon = int(folder.row("parametres/lancement/param_lancement.csv")["nb_annee_trajectoire"])
    sets = {
        key: folder.scenario_files(name, horizon)
        for key, name in (("central", "ESG"), ("up", "ESG_up"), ("down", "ESG_down"))
    }
    today = folder.row(sets["central"]["curves_0"])
    tables["curve"] = pd.DataFrame(
        {"maturity": [float(m.replace(",", ".")) for m in today.index], "rate": today.to_numpy()}
    )
    blocks = {
        key: {n: f"{key}/{n}.csv" for n in ("equity", "property", "inflation", "deflator")}
        | {"curves": f"{key}/curves_{{year}}.csv"}
        for key in sets
    }
    count = min(
        len(folder.table(path)) for files in sets.values() for name, path in files.items() if name != "curves_0"
    )
    left.append(f"Scenarios past the first {count}, which some files lack; and nb_simu, since all {count} are used.")

    everyone = pd.concat([savers, annuitants])
    costs = folder.table("donnees/passif/frais_passif.csv").set_index("nom_prod").loc[everyone["product"]]
    law, weights = laws[main["num_rach_dyn_tot"]].iloc[0], folder.row("parametres/alm/param_alm.csv")
    taxes, pre = folder.row("parametres/hyp_canton/param_hyp_canton.csv"), assets["PRE"].iloc[0]
    allocation = weights[["alloc_oblig", "alloc_action", "alloc_immo", "alloc_treso"]].astype(float)
    case = {
        "horizon": horizon,
        "curve": {"file": "curve.csv"},
        "scenarios": {"count": count, "supplied": blocks.pop("central") | blocks},
        "assumptions": {
            "mortality": {"male": "male.csv", "female": "female.csv"},
            "lapse": {
                "structural": "lapse.csv",
                "partial": float(lapses[main["num_rach_part"]]["taux_rachat"].mean()),
                "dynamic": dict(
                    zip(
                        ("alpha", "beta", "gamma", "delta", "floor", "ceiling"),
                        map(float, law[["alpha", "beta", "gamma", "delta", "RCMIN", "RCMAX"]]),
                        strict=True,
                    )
                ),
            },
            "expenses": {
                "per_policy": float(np.average(costs["frais_fixe_enc"], weights=everyone["nb_contr"])),
                "on_reserve": float(np.average(costs["frais_var_enc"], weights=everyone["pm"])),
                "on_assets": float(folder.row("donnees/actif/Frais_financier.csv")["tx_chargement"]),
                "indexation": "prices",
            },
        },
        "liabilities": {"savings": "savings.csv", "annuities": "annuities.csv"},
        "assets": {"cash": float(assets["Treso"]["val_marche"].sum())}
        | {name: f"{name}.csv" for name in ("bonds", "equities", "property")},
        "fund": {
            "allocation": dict(
                zip(("bonds", "equities", "property", "cash"), (allocation / allocation.sum()).tolist(), strict=True)
            ),
            "target_rate": {"maturity": int(folder.row("parametres/tables/param_comport.csv")["mat_oblig"])},
            "tax_rate": float(taxes["tx_import"]),
            "social_levy_rate": float(taxes["tx_soc"]),
            "ppe": folder.table("parametres/ppb/param_ppb.csv")["hist_ppb"].tolist()[
                ::-1
            ],  # theirs starts with the newest
            "capitalisation_reserve": float(assets["RC"].iloc[0, 0]),
            "pre": {"opening": float(pre["pre_init"]), "years": int(pre["ryth_dot"])},
        },
    }
    left.append(f"For comparison, the annuity reserves in the files add up to {annuitants['pm'].sum():,.2f}.")
    return (
        case,
        tables,
        {f"{key}/{name}.csv": path for key, files in sets.items() for name, path in files.items()},
        left,
    )
