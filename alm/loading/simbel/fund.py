"""SimBEL's assets, reserves and management rules, as ours."""

import pandas as pd

from alm.errors import InputError
from alm.loading.simbel.draft import Draft
from alm.loading.simbel.files import SimbelFolder, Table

ASSETS = "donnees/actif/noms_fichiers.csv"
WORST_STEP = 6
_ALLOCATION = {"bonds": "alloc_oblig", "equities": "alloc_action", "property": "alloc_immo", "cash": "alloc_treso"}


def add_assets(draft: Draft, folder: SimbelFolder) -> None:
    bonds, equities, buildings, cash = (folder.named(ASSETS, name) for name in ("Oblig", "Action", "Immo", "Treso"))
    steps, lines = bonds.number("rating"), _lines(bonds)
    is_rated = steps.isin(range(WORST_STEP + 1))
    lines = lines.assign(
        nominal=bonds.number("nominal") * bonds.number("nb_unit") * bonds.number("par"),
        coupon=bonds.number("tx_coupon"),
        maturity=bonds.number("mat_res"),
        type=bonds.text("type"),
        rating=steps.map("{:g}".format).where(is_rated, "NR"),
    )
    draft.keys["assets.cash"] = float(cash.number("val_marche").sum())
    draft.add("assets.bonds", "bonds", lines)
    draft.approximate("rating: bonds beyond the steps 0 to 6 are unrated", lines["market_value"][~is_rated], "value")

    is_first, lines = equities.number("num_index") == 1, _lines(equities)
    draft.add("assets.equities", "equities", lines.assign(type=is_first.map({True: "type1", False: "type2"})))
    what = "num_index: equities on other indices follow the first, and are shocked as type 2"
    draft.approximate(what, lines["market_value"][~is_first], "value")
    is_first, lines = buildings.number("num_index") == 1, _lines(buildings)
    draft.add("assets.property", "property", lines)
    draft.approximate("num_index: all property follows the first index", lines["market_value"][~is_first], "value")


def _lines(table: Table) -> pd.DataFrame:
    ids = table.text("num_mp")
    lines = {"id": ids.mask(ids.duplicated(keep=False), ids + "-" + table.cells.index.astype("str"))}
    lines |= {"market_value": table.number("val_marche"), "book_value": table.number("val_nc")}
    return pd.DataFrame(lines | ({"currency": table.text("currency")} if "currency" in table else {}))


def add_rules(draft: Draft, folder: SimbelFolder, pre_on: bool) -> None:
    canton, pre = folder.table("parametres/hyp_canton/param_hyp_canton.csv"), folder.named(ASSETS, "PRE")
    alm, target = folder.table("parametres/alm/param_alm.csv"), folder.table("parametres/tables/param_comport.csv")
    shares = {ours: alm.first(theirs) for ours, theirs in _ALLOCATION.items()}
    if abs(sum(shares.values()) - 1) > 1e-3:
        raise InputError(f"{alm.name}: the allocation adds up to {sum(shares.values()):g}. Make it 1.")
    maturity = int(target.first("mat_oblig"))
    draft.keys |= {
        "assumptions.expenses.on_assets": folder.named(ASSETS, "Frais_financier").first("tx_chargement"),
        "fund.allocation": {name: share / sum(shares.values()) for name, share in shares.items()},
        "fund.target_rate.maturity": maturity,
        "fund.tax_rate": canton.first("tx_import"),
        "fund.social_levy_rate": canton.first("tx_soc"),
        "fund.ppe": folder.table("parametres/ppb/param_ppb.csv")
        .number("hist_ppb")
        .tolist()[::-1],  # newest first there
        "fund.capitalisation_reserve": folder.named(ASSETS, "RC").first("rc_init"),
        "fund.pre": {"opening": pre.first("pre_init"), "years": int(pre.first("ryth_dot"))} if pre_on else "none",
        "fund.pdd": "none",
        "fund.annuities_at_horizon": "reserve",
    }
    draft.approximations.append(
        f"{target.name}: the fund aims at the {maturity}-year zero rate, in place of the yield of a market portfolio."
    )
