"""What SimBEL gives by product or by model point: profit shares, expenses and lapses."""

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.loading.simbel.draft import Draft
from alm.loading.simbel.files import SimbelFolder, Table

LAPSES, CORRIDORS = "parametres/tables/empl_tables_rachats.csv", "parametres/tables/empl_param_rachats_conj.csv"
_CORRIDOR = {"alpha": "alpha", "beta": "beta", "gamma": "gamma", "delta": "delta", "floor": "RCMIN", "ceiling": "RCMAX"}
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


def add_general_assumptions(draft: Draft, folder: SimbelFolder, savers: pd.DataFrame, annuitants: pd.DataFrame) -> None:
    """One assumption for the whole book in place of each product's own. What that changes is listed."""
    _add_expenses(draft, savers, annuitants)
    if len(savers):
        _add_lapses(draft, folder, savers)


def _add_expenses(draft: Draft, savers: pd.DataFrame, annuitants: pd.DataFrame) -> None:
    everyone = pd.concat([points for points in (savers, annuitants) if len(points)], ignore_index=True)
    means = (
        ("per_policy", "frais_fixe_enc", everyone, "count"),
        ("on_reserve", "frais_var_enc", everyone, "reserve"),
        ("on_benefits", "frais_var_prest", savers, "reserve"),
    )
    for key, column, points, weight in (mean for mean in means if len(mean[2])):
        draft.keys[f"assumptions.expenses.{key}"] = mean = _mean(points[column], points[weight])
        if points[column].nunique() > 1:
            spread = f"from {points[column].min():g} to {points[column].max():g}"
            draft.approximate(
                f"{column}: all products bear the mean, {mean:.6g}, of values {spread}", points["reserve"]
            )
    fixed = everyone["frais_fixe_enc"] * everyone["count"]
    is_indexed = _mean(everyone["frais_fixe_enc_indexed"], fixed) >= 0.5
    draft.keys["assumptions.expenses.indexation"] = "prices" if is_indexed else "none"
    unlike = fixed[(everyone["frais_fixe_enc_indexed"] != is_indexed) & (fixed > 0)]
    draft.approximate("ind_inf_frais_fixe_enc: all costs per policy are indexed as most are", unlike, "yearly costs")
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


def _add_lapses(draft: Draft, folder: SimbelFolder, savers: pd.DataFrame) -> None:
    reserve, main = savers["reserve"], {}
    for law in ("num_rach_tot", "num_rach_dyn_tot"):
        main[law] = reserve.groupby(savers[law]).sum().idxmax()
        others = savers[law] != main[law]
        what = f"{law}: {main[law]}, which has the most reserves, stands for {', '.join(savers[law][others].unique())}"
        draft.approximate(what, reserve[others])
    draft.add("assumptions.lapse.structural", "lapse", _lapse_rates(folder.named(LAPSES, main["num_rach_tot"])))
    corridor = folder.named(CORRIDORS, main["num_rach_dyn_tot"])
    draft.keys["assumptions.lapse.dynamic"] = {ours: corridor.first(theirs) for ours, theirs in _CORRIDOR.items()}

    tables = {name: _lapse_rates(folder.named(LAPSES, name)) for name in savers["num_rach_part"].unique()}
    partial = [_rates_today(tables[name], rows) for name, rows in savers.groupby("num_rach_part")]
    draft.keys["assumptions.lapse.partial"] = mean = _mean(pd.concat(partial).sort_index(), reserve)
    rates = pd.concat(tables.values())["rate"]
    if rates.nunique() > 1:
        spread = f"from {rates.min():.2%} to {rates.max():.2%}"
        draft.approximate(f"num_rach_part: today's mean rate, {mean:.2%}, stands for rates {spread}", reserve)
    draft.approximate("num_rach_dyn_part: dynamic partial surrenders are left out", reserve)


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
