"""Life tables whose ages are shifted by year of birth, as those of TPRV 93 are."""

from dataclasses import replace

import numpy as np

from alm.case.layouts import Column
from alm.case.readers.folder import CaseFolder
from alm.case.readers.life_tables import read_mortality
from alm.case.readers.tables import read_table
from alm.case.ruin.settings import AnnuitantMortality
from alm.errors import InputError
from alm.liabilities.mortality import MAX_AGE, Mortality, MortalityTable

SHIFTS = (
    Column("born_from", "whole", 1800, 2200),
    Column("born_to", "whole", 1800, 2200),
    Column("shift", "whole", -50, 50),
)


def read_shifted_mortality(folder: CaseFolder, source: AnnuitantMortality, calendar_year: int) -> Mortality:
    if source.generation_shifts is None:
        return read_mortality(folder, source, calendar_year)
    known = len(folder.warnings)
    mortality = read_mortality(folder, source, calendar_year)
    folder.warnings[known:] = [text for text in folder.warnings[known:] if "without its age shifts" not in text]
    bands = read_table(folder, source.generation_shifts, SHIFTS).sort_values("born_from")
    first, last = bands["born_from"].to_numpy(), bands["born_to"].to_numpy()
    if (last < first).any() or (first[1:] != last[:-1] + 1).any():
        raise InputError(f"{source.generation_shifts}: give bands of birth years with no gap and no overlap.")
    shifts = np.repeat(bands["shift"].to_numpy(), last - first + 1)

    def by_generation(table: MortalityTable) -> MortalityTable:
        if len(table.rates) > 1:
            raise InputError(f"{source.generation_shifts}: {table.name} already has generations. Remove the shifts.")
        rates = {shift: table.shifted(np.full(MAX_AGE + 1, shift)).rates[0] for shift in set(shifts)}
        return MortalityTable(f"{table.name} with its shifts", np.array([rates[s] for s in shifts]), int(first[0]))

    return replace(mortality, male=by_generation(mortality.male), female=by_generation(mortality.female))
