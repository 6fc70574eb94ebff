"""The vintages of the PPE, from a table by year of allocation."""

from datetime import date

from alm.errors import InputError
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.tables import RawTable, row_problems
from alm.settings.fund import PPE_YEARS
from alm.settings.sources import TableSource

_LAYOUT = (Column("year", "whole", 1900, 2200), Column("amount", "number", 0))
_SPELLINGS = {
    "year": r"vintage|millesime|exercice|generation|(annee|exercice)_(de_|d_)?(dotation|affectation|origine)",
    "amount": r"montant|ppe|ppb|solde|stock|(montant|solde|stock)_(de_(la_)?)?(ppe|ppb|restant)",
}


def read_vintages(folder: CaseFolder, source: TableSource, today: date, kept_for: int = PPE_YEARS) -> list[float]:
    """Oldest first, with 0 for a year that has no row. The newest is of the last year closed, or of the current one."""
    table = RawTable(folder, source, ["year", "amount"], spellings=_SPELLINGS).checked(_LAYOUT)
    years = table["year"]
    newest = today.year - ((today.month, today.day) != (12, 31) and today.year not in years.to_numpy())
    oldest = newest - kept_for + 1
    refusals = (
        (years.duplicated(), "{} appears twice. Keep one row a year, or pick the rows with `where`."),
        (years > newest, f"{{}} is after the valuation date, {today}. Give the year of allocation, not of expiry."),
        ((years < oldest) & (table["amount"] > 0), f"the vintage of {{}} has expired. Add what is left to {oldest}."),
    )
    if problems := [problem for bad, why in refusals for problem in row_problems(source, "year", years, bad, why)]:
        raise InputError(*problems)
    return table.set_index("year")["amount"].reindex(range(oldest, newest + 1), fill_value=0.0).tolist()
