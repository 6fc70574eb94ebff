"""What SimBEL gives by product or by model point: profit shares, expenses and lapses."""

import re

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.loading.simbel.draft import SEGMENT, Draft
from alm.loading.simbel.files import SimbelFolder, Table

LAPSES, CORRIDORS = "parametres/tables/empl_tables_rachats.csv", "parametres/tables/empl_param_rachats_conj.csv"
_CORRIDOR = {"alpha": "alpha", "beta": "beta", "gamma": "gamma", "delta": "delta", "floor": "RCMIN", "ceiling": "RCMAX"}
_LAWS = ("num_rach_tot", "num_rach_part", "num_rach_dyn_tot")
_EXPENSES = {"per_policy": "frais_fixe_enc", "on_reserve": "frais_var_enc", "on_benefits": "frais_var_prest"}
_COSTS = [f"frais_{kind}_{base}" for base in ("prime", "prest", "enc") for kind in ("fixe", "var")]


def with_product_terms(folder: SimbelFolder, points: pd.DataFrame) -> pd.DataFrame:
    """Each row with the profit share and the expenses of its product. Those on premiums are its commission."""
    if points.empty:
        return points
    shares, costs = folder.table("donnees/passif/taux_pb.csv"), folder.table("donnees/passif/frais_passif.csv")
    terms = {name: _of_product(costs, costs.number(name), points) for name in _COSTS}
    terms |= {f"{n}_indexed": _of_product(costs, costs.flag(f"ind_inf_{n}"), points) for n in _COSTS}
    share = _of_product(shares, shares.number("taux_pb"), points)
    return points.assign(**terms, profit_share=share, premium_commission=terms["frais_var_prime"])


def _of_product(table: Table, column: pd.Series, points: pd.DataFrame) -> pd.Series:
    names = table.text("nom_prod")
    table.refuse("nom_prod", names.duplicated(), "'{}' appears twice.")
    if missing := sorted(set(points["product"]) - set(names)):
        raise InputError(f"{table.name}: no row for the product {missing[0]}. Add one.")
    return points["product"].map(column.set_axis(names))


def with_segments(draft: Draft, folder: SimbelFolder, points: pd.DataFrame) -> pd.DataFrame:
    """One segment for each product, and for each set of lapse laws within it. Rows name theirs in a column."""
    if points.empty:
        return points
    laws = [law for law in _LAWS if law in points]
    number = points.groupby(["product", *laws], sort=False).ngroup()
    within = (number.groupby(points["product"]).rank(method="dense").astype(int)).astype("str")
    names = points["product"].str.replace(r"[^\w-]", "_", regex=True) + ("-" + within).where(within != "1", "")
    if clash := [name for name in names.unique() if f"assumptions.segments.{name}.where" in draft.keys]:
        raise InputError(f"donnees/passif: two products are called {clash[0]}. Rename one.")
    for name, rows in points.groupby(names, sort=False):
        key, first = f"assumptions.segments.{name}", rows.iloc[0]
        costs = {ours: float(first[theirs]) for ours, theirs in _EXPENSES.items() if laws or ours != "on_benefits"}
        indexation = "prices" if first["frais_fixe_enc_indexed"] else "none"
        draft.keys |= {f"{key}.where": {SEGMENT: name}, f"{key}.expenses": costs | {"indexation": indexation}}
        if laws:
            _add_lapses(draft, folder, f"{key}.lapse", rows)
    return points.assign(**{SEGMENT: names})


def list_other_expenses(draft: Draft, savers: pd.DataFrame, annuitants: pd.DataFrame) -> None:
    everyone = pd.concat([points for points in (savers, annuitants) if len(points)], ignore_index=True)
    payers = savers[savers["premium"] > 0] if len(savers) else everyone[:0]
    for base, points in (("prime", payers), ("prest", everyone), ("enc", everyone)):
        if base != "enc":
            costs = points[f"frais_fixe_{base}"]
            what = f"frais_fixe_{base}: a cost of up to {costs.max():g} a payment is left out"
            draft.approximate(what, points["reserve"][costs != 0])
        rises = points[f"frais_var_{base}_indexed"] & (points[f"frais_var_{base}"] != 0)
        draft.approximate(f"ind_inf_frais_var_{base}: this rate does not rise with prices", points["reserve"][rises])
    if len(annuitants):
        on_annuities = annuitants["frais_var_prest"] * annuitants["annuity"]
        what = "frais_var_prest: the expenses on annuity payments are left out"
        draft.approximate(what, on_annuities[on_annuities > 0], "yearly expenses")


def _add_lapses(draft: Draft, folder: SimbelFolder, key: str, savers: pd.DataFrame) -> None:
    """Of savers who share their laws."""
    reserve, (total, partial, dynamic) = savers["reserve"], savers[list(_LAWS)].iloc[0]
    draft.add(f"{key}.structural", "lapse_" + re.sub(r"\W", "_", total), _lapse_rates(folder.named(LAPSES, total)))
    corridor, table = folder.named(CORRIDORS, dynamic), _lapse_rates(folder.named(LAPSES, partial))
    draft.keys[f"{key}.dynamic"] = {ours: corridor.first(theirs) for ours, theirs in _CORRIDOR.items()}
    draft.keys[f"{key}.partial"] = mean = _mean(_rates_today(table, savers), reserve)
    place = f"in the segment {key.split('.')[2]}"
    if table["rate"].nunique() > 1:
        spread = f"from {table['rate'].min():.2%} to {table['rate'].max():.2%}"
        draft.approximate(f"num_rach_part: {place}, today's mean rate, {mean:.2%}, stands for rates {spread}", reserve)
    draft.approximate(f"num_rach_dyn_part: {place}, dynamic partial surrenders are left out", reserve)


def _lapse_rates(table: Table) -> pd.DataFrame:
    if table.cells.empty:
        raise InputError(f"{table.name}: the table has no rows.")
    names = {"seniority": "anc", "age": "age", "rate": "taux_rachat"}
    return pd.DataFrame({ours: table.number(theirs) for ours, theirs in names.items()})


def _rates_today(table: pd.DataFrame, savers: pd.DataFrame) -> pd.Series:
    """At the nearest seniority and age that the table has."""
    grid = table.pivot_table("rate", "seniority", "age").ffill(axis=1).bfill(axis=1)
    rows = grid.index.get_indexer(savers["seniority"], "nearest")
    return pd.Series(grid.to_numpy()[rows, grid.columns.get_indexer(savers["age"], "nearest")], savers.index)


def _mean(values: pd.Series, weights: pd.Series) -> float:
    return round(float(np.average(values, weights=weights if weights.sum() > 0 else None)), 14)
