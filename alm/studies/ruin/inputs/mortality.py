"""Life tables whose ages are shifted by year of birth, as those of TPRV 93 are."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.files.columns import Column
from alm.files.folder import CaseFolder
from alm.files.tables import read_table
from alm.liabilities.mortality import MAX_AGE, Mortality, MortalityTable
from alm.loading.life_tables import read_mortality, table_key
from alm.studies.ruin.inputs.settings import AnnuitantMortality

SHIFTS = (
    Column("table", "text", default=""),
    Column("born_from", "whole", 1800, 2200),
    Column("born_to", "whole", 1800, 2200),
    Column("shift", "whole", -50, 50),
)


def read_shifted_mortality(folder: CaseFolder, source: AnnuitantMortality, calendar_year: int) -> Mortality:
    known, mortality = len(folder.warnings), read_mortality(folder, source, calendar_year)
    if source.generation_shifts is None:
        return mortality
    name, bands = str(source.generation_shifts), read_table(folder, source.generation_shifts, SHIFTS)
    tables = []
    for table in (mortality.male, mortality.female):
        own = bands[bands["table"].map(table_key).isin(["", table_key(Path(table.name).stem)])]
        if own.empty:
            folder.warn(f"{name}: it has no row for {table.name}, whose ages are therefore not shifted.")
        else:  # the caveat that the table comes without its shifts no longer holds
            caveat = f"{table.name} by name is the generation 1950"
            folder.warnings[known:] = [text for text in folder.warnings[known:] if not text.startswith(caveat)]
        tables.append(table if own.empty else _by_generation(table, own.sort_values("born_from"), name))
    return replace(mortality, male=tables[0], female=tables[1])


def _by_generation(table: MortalityTable, bands: pd.DataFrame, name: str) -> MortalityTable:
    first, last = bands["born_from"].to_numpy(), bands["born_to"].to_numpy()
    if (last < first).any() or (first[1:] != last[:-1] + 1).any():
        raise InputError(f"{name}: give bands of birth years for {table.name}, with no gap and no overlap.")
    if len(table.rates) > 1:
        raise InputError(f"{name}: {table.name} already has generations. Remove its shifts.")
    rates = [table.shifted(np.full(MAX_AGE + 1, shift)).rates[0] for shift in bands["shift"]]
    return MortalityTable(f"{table.name} with its shifts", np.repeat(rates, last - first + 1, axis=0), int(first[0]))
