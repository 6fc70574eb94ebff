"""SimBEL's model points and life tables, as ours."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.loading.simbel.draft import SEGMENT, Draft
from alm.loading.simbel.files import SimbelFolder, Table

LIFE_TABLES = "parametres/tables/empl_tables_morta.csv"
ONE_LIFE, TWO_LIVES, SPOUSE_ALONE = 1, 2, 3  # the values of statut_rvs
LONGEST_TERM = 200
_LIVES = ["id", SEGMENT, "sex", "age", "count", "profit_share"]
_SAVINGS = [
    *_LIVES, "seniority", "reserve", "term", "fee", "guaranteed_rate", "guarantee_term", "guarantee_basis",
    "last_served_rate", "premium", "premium_loading", "premium_commission", "surrender_penalty",
]  # fmt: skip
_DEFERRED = [*_LIVES, "annuity", "technical_rate", "frequency", "timing"]
LAWS = ("num_rach_tot", "num_rach_part", "num_rach_dyn_tot", "num_rach_dyn_part")


def read_savers(folder: SimbelFolder) -> pd.DataFrame:
    return _stacked(folder, "donnees/passif/empl_tables_epeuroind.csv", _savers)


def read_annuitants(folder: SimbelFolder) -> pd.DataFrame:
    return _stacked(folder, "donnees/passif/empl_tables_reteurorest.csv", _annuitants)


def _stacked(folder: SimbelFolder, index: str, convert: Callable[[Table], pd.DataFrame]) -> pd.DataFrame:
    """All the products that an index names. An id is the product's name and the row in its file."""
    products = [
        convert(table := folder.table(file)).assign(product=name, id=[f"{name}-{row}" for row in table.cells.index])
        for name, file in folder.listed(index).items()
    ]
    return pd.concat(products, ignore_index=True) if products else pd.DataFrame()


def _savers(table: Table) -> pd.DataFrame:
    count, fee = table.number("nb_contr"), table.number("chgt_enc")
    return pd.DataFrame(
        {
            "count": count,
            "seniority": table.number("anc"),
            "reserve": table.number("pm"),
            "term": table.number("terme"),
            "fee": fee,
            "last_served_rate": table.number("tx_revalo_prec"),
            "premium": table.number("prime") * count,
            "premium_loading": table.number("chgt_prime"),
            "surrender_penalty": table.number("chgt_rach"),
        }
        | dict(_life(table).items())
        | {law: table.text(law) for law in LAWS}
        | _guarantee(table, fee)
    )


def _life(table: Table, suffix: str = "", needed: pd.Series | bool = True) -> pd.DataFrame:
    numbers = {ours: table.number(theirs + suffix, needed=needed) for ours, theirs in (("age", "age"), ("born", "gen"))}
    return pd.DataFrame({"life_table": table.text(f"num_tab_mort{suffix}")} | numbers)


def _guarantee(table: Table, fee: pd.Series) -> dict[str, pd.Series]:
    """The higher of `tmg` and `tx_tech`. Both are gross: the net rate is (1 + rate)(1 - fee) - 1.

    Under `ind_chgt_enc_pos` it stops at 0. Otherwise ours is a gross guarantee, from which the fee is subtracted.
    """
    terms = np.c_[table.number("terme_tmg"), table.number("terme_tx_tech")].clip(0, LONGEST_TERM)
    rates = np.c_[table.number("tmg"), table.number("tx_tech")].clip(0) * (terms > 0)
    is_floored, highest = table.flag("ind_chgt_enc_pos"), rates.max(axis=1)
    term = np.where(rates == highest[:, None], terms, 0).max(axis=1)

    def stated(rate: np.ndarray) -> pd.Series:
        return (rate * (1 - fee) - fee).clip(lower=0).where(is_floored, rate * (1 - fee)).round(14)

    return {
        "guaranteed_rate": stated(highest),
        "guarantee_term": pd.Series(term, fee.index),
        "guarantee_basis": is_floored.map({True: "net", False: "gross"}),
        "has_later_guarantee": (stated(rates.min(axis=1)) > 0) & (terms.max(axis=1) > term),
    }


def _annuitants(table: Table) -> pd.DataFrame:
    """`rente` is that of one contract, and holds the loading `ch_arr`."""
    status, count = table.number("statut_rvs"), table.number("nb_contr")
    table.refuse("statut_rvs", ~status.isin([ONE_LIFE, TWO_LIVES, SPOUSE_ALONE]), "'{}' is not 1, 2 or 3.")
    share = table.number("tx_rvs", needed=status != ONE_LIFE)
    own, spouse = _life(table, "", status != SPOUSE_ALONE), _life(table, "_rvs", status != ONE_LIFE)
    is_widowed, reverts = status == SPOUSE_ALONE, (status == TWO_LIVES) & (share > 0)
    gross = table.number("rente") * count * share.where(is_widowed, 1)
    return own.mask(is_widowed, spouse, axis=0).assign(
        count=count,
        reserve=table.number("pm"),
        annuity=(annuity := gross / (1 + table.number("ch_arr"))),
        loading=gross - annuity,
        technical_rate=table.number("tx_tech"),
        frequency=table.number("freq_rente"),
        timing=table.flag("echu").map({True: "arrears", False: "advance"}),
        deferral=table.number("diff", absent=0),
        reversion=share.where(reverts, 0),
        spouse_table=spouse["life_table"].where(reverts),
        spouse_age=spouse["age"].where(reverts),
        spouse_born=spouse["born"].where(reverts),
    )


def add_savings(draft: Draft, folder: SimbelFolder, savers: pd.DataFrame, year: int) -> None:
    sexes, reserve = _add_life_tables(draft, folder, "mortality", savers, year), savers["reserve"]
    draft.approximate("terme: contracts that are due now stay for one year", reserve[savers["term"] < 1])
    draft.approximate(
        "tmg, tx_tech: a row has one guarantee, so the lower one is left out where it lasts longer",
        reserve[savers["has_later_guarantee"]],
    )
    term = savers["term"].clip(lower=1).where(savers["term"] <= LONGEST_TERM)
    draft.add("liabilities.savings", "savings", savers.assign(sex=savers["life_table"].map(sexes), term=term)[_SAVINGS])


def add_annuities(draft: Draft, folder: SimbelFolder, annuitants: pd.DataFrame, year: int) -> None:
    spouses = annuitants.assign(**{name: annuitants[f"spouse_{name}"] for name in ("age", "born")})
    spouses = spouses.assign(life_table=annuitants["spouse_table"])[annuitants["reversion"] > 0]
    sexes = _add_life_tables(draft, folder, "annuitant_mortality", pd.concat([annuitants, spouses]), year)
    rows = annuitants.assign(
        sex=annuitants["life_table"].map(sexes),
        spouse_sex=annuitants["spouse_table"].map(sexes),
        retirement_age=annuitants["age"] + annuitants["deferral"],
    )
    later = rows[rows["deferral"] > 0]
    paid = rows.drop(later.index)[[*_DEFERRED, "reversion", "spouse_age", "spouse_sex"]]
    draft.add("liabilities.annuities", "annuities", paid)
    draft.add("liabilities.deferred_annuities", "deferred_annuities", later[[*_DEFERRED, "retirement_age"]])
    draft.approximate("pm: our annuity reserves follow from the annuities and their life tables", rows["reserve"])
    draft.approximate(
        "ch_arr: the loading is taken off the annuities", rows["loading"][rows["loading"] != 0], "loadings"
    )
    reverting = (later["annuity"] * later["reversion"])[later["reversion"] > 0]
    draft.approximate("tx_rvs: the reversion of deferred annuities is left out", reverting, "yearly reversions")


def _add_life_tables(draft: Draft, folder: SimbelFolder, key: str, lives: pd.DataFrame, year: int) -> dict[str, str]:
    """The letter that stands for each table. SimBEL knows no sexes, and a case has one table for each."""
    used, index = sorted(set(lives["life_table"])), folder.table(LIFE_TABLES)
    if len(used) > 2:
        raise InputError(
            f"{LIFE_TABLES}: one kind of contract uses the tables {', '.join(used)}, and a case has one for each sex. "
            "Import the products apart."
        )
    kinds = dict(zip(folder.listed(LIFE_TABLES), index.text("type") if "type" in index else (), strict=False))
    for sex, name in (("male", used[0]), ("female", used[-1])):
        table = folder.named(LIFE_TABLES, name)
        kind = kinds.get(name, "lx")
        values = table.number("valeur" if "valeur" in table else kind)
        ours = pd.DataFrame({"generation": table.number("gen"), "age": table.number("age"), kind: values})
        draft.add(f"assumptions.{key}.{sex}", f"{key}_{sex}", ours)
        if ours["generation"].nunique() > 1 and (sex == "male" or len(used) > 1):
            moved = (lives["life_table"] == name) & (lives["born"] != year - lives["age"])
            draft.approximate(
                f"gen: on {name}, the birth year is taken as {year} less the age", lives["reserve"][moved]
            )
    sexes = dict(zip(used, "MF", strict=False))
    letters = ", ".join(f"{letter} stands for {name}" for name, letter in sexes.items())
    draft.approximations.append(f"Sexes only choose the life table: under {key}, {letters}.")
    return sexes
