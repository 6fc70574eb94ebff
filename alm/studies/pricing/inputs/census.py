"""Reading an employer's census."""

import re
from math import nan

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.headers import DATES, plain
from alm.files.tables import RawTable, row_problems
from alm.liabilities.mortality import MAX_AGE
from alm.studies.pricing.inputs.assumptions import OLDEST_RETIREMENT, YOUNGEST
from alm.studies.pricing.inputs.settings import PricingSettings

_AGE, _BIRTH_YEAR = Column("age", "whole", YOUNGEST, MAX_AGE), Column("birth_year", "whole", 1900, 2200)
LAYOUT = (
    Column("id", "text", default=""),
    Column("sex", "sex"),
    Column("salary", "number", 0, above_low=True),
    Column("transfer", "number", 0, default=nan),
    Column("retirement_age", "whole", 50, OLDEST_RETIREMENT, default=nan),
    Column("spouse_age", "whole", YOUNGEST, 110, default=nan),
    Column("married", "text", default=""),
    Column("category", "text", default=""),
    Column("profile", "text", default=""),
)
# Read only if they are there: a census needs no warning that they are not.
_COUNT = Column("count", "number", 0, default=1.0, above_low=True)
_SENIORITY = Column("seniority", "number", 0, OLDEST_RETIREMENT, default=nan)
COLUMNS = (*LAYOUT, _AGE, _BIRTH_YEAR, _COUNT, _SENIORITY)

# The headers that employers' files use, beyond those that every table knows. No monthly salary is among them.
_HEADERS = {
    "id": r"member(_id)?|matricule",
    "salary": r"((gross_|annual_|yearly_)*salary|(salaire|remuneration)(_annuel(le)?|_brute?)*)(_\d{4})?(_eur)?",
    "birth_year": r"annee(_de)?_naissance|year_of_birth|generation",
    "transfer": r"transfert|single_premium|prime_unique",
    "married": r"marie(_?e)?|situation_familiale",
    "category": r"categorie|college|statut",
    "profile": r"profil",
}
_MARRIED = dict.fromkeys(("1", "yes", "true", "married", "oui", "o", "vrai", "marie", "mariee", "marie_e"), 1.0)
_MARRIED |= dict.fromkeys(("0", "no", "false", "single", "non", "n", "faux", "celibataire", "veuf", "veuve"), 0.0)
_MARRIED |= dict.fromkeys(("divorce", "divorcee", "divorce_e"), 0.0)
_MANAGER = dict.fromkeys(("manager", "cadre", "cadres"), 1.0)
_MANAGER |= dict.fromkeys(("", "employee", "non_cadre", "non_cadres", "employe", "ouvrier", "etam"), 0.0)


def read_census(folder: CaseFolder, settings: PricingSettings) -> pd.DataFrame:
    """One row a member, or `count` alike. `married` and `manager` are shares; only `spouse_age` may be NaN."""
    table, members, name = _table(folder, settings), settings.members, str(settings.census)
    married, category = table["married"].map(plain).str.replace(r"_0+$", "", regex=True), table["category"].map(plain)
    table = table.assign(
        transfer=table["transfer"].fillna(0),
        retirement_age=table["retirement_age"].fillna(members.retirement_age).astype(np.int64),
        married=married.map(_MARRIED | {"": nan}).fillna(
            pd.Series(np.where(table["spouse_age"].notna(), 1, members.married), table.index)
        ),
        manager=category.map(_MANAGER).fillna(0),
        given_married=table["married"],
    )
    ids, profiles = table["id"], settings.savings.profiles
    refusals = [
        ("id", ids, ids.duplicated() & (ids != ""), "'{}' appears twice."),
        ("married", table.pop("given_married"), ~married.isin(["", *_MARRIED]), "'{}' is not 1, yes, 0 or no."),
        (
            "profile",
            table["profile"],
            ~table["profile"].isin(["", *profiles]),
            "'{}' is not under savings.profiles. Add it there, or leave the cell empty.",
        ),
        ("age", table["age"], table["age"] < YOUNGEST, "{} is too young to work. Check the birth year."),
        (
            "age",
            table["age"],
            table["age"] >= table["retirement_age"],
            "at {}, this member has reached the retirement age. Remove the row, or give it a later retirement_age.",
        ),
        (
            "seniority",
            table["seniority"],
            table["seniority"] > np.maximum(table["age"] - YOUNGEST + 1, 0),
            "{:g} years of service are too many for this age.",
        ),
    ]
    if settings.commitments and (settings.commitments.article_39 or settings.commitments.indemnity):
        why = "commitments need each member's years of service, or a start_date."
        refusals.append(("seniority", ids, table["seniority"].isna(), why))
    if problems := [problem for refusal in refusals for problem in row_problems(name, *refusal)]:
        raise InputError(*problems)
    if unknown := sorted(set(table["category"][~category.isin(list(_MANAGER))])):
        folder.warn(f"{name}, category: only 'manager' and 'cadre' count as managers, not: {', '.join(unknown[:5])}.")
    return table.drop(columns="category").fillna({"seniority": 0})


def _table(folder: CaseFolder, settings: PricingSettings) -> pd.DataFrame:
    wanted = [column.name for column in COLUMNS]
    raw = RawTable(folder, settings.census, [*wanted, "salaire", "matricule", "annee_naissance"])
    for column, pattern in _HEADERS.items():
        found = [] if raw.has(column) else [header for header in raw.headers if re.fullmatch(pattern, header)]
        if len(found) > 1:
            raise InputError(f"{raw.name}: {column} could be '{found[0]}' or '{found[1]}'. Choose under `columns`.")
        if found:
            raw.headers[raw.headers.index(found[0])] = column
    by_year = raw.has("birth_year") and not raw.has("age") and not raw.has("birth_date")
    absent = [
        column
        for column in (_COUNT, _SENIORITY)
        if not (raw.has(column.name) or raw.has(DATES.get(column.name, column.name)))
    ]
    layout = (*LAYOUT, _BIRTH_YEAR if by_year else _AGE, _COUNT, _SENIORITY)
    table = raw.checked(tuple(column for column in layout if column not in absent))
    if by_year:
        table["age"] = settings.valuation_date.year - table.pop("birth_year")
    return table.assign(**{column.name: column.default for column in absent})
