"""The table of annuities, read and checked as a closing's is."""

import numpy as np
import pandas as pd

from alm.case import layouts
from alm.errors import InputError
from alm.files.folder import CaseFolder
from alm.files.tables import read_table, row_problems
from alm.liabilities.basis import Basis
from alm.liabilities.products import Piece
from alm.loading.checks import check_model_points
from alm.loading.products import check_terms, completed
from alm.settings.root import Settings
from alm.studies.ruin.inputs.settings import RuinSettings

MOST_LIVES = 100_000_000


def read_lives(folder: CaseFolder, settings: RuinSettings, basis: Basis | None) -> pd.DataFrame:
    """With the `key` of each row's random stream: a hash of its id, or of its position if it has none."""
    source = settings.liabilities.annuities
    rows = read_table(folder, source, layouts.ANNUITIES)
    if rows["fund"].nunique() > 1:
        folder.warn(f"{source}: the rows name several funds. They are studied as one book.")
    if rows["profit_share"].any():
        folder.warn(f"{source}: profit_share is left out. Ruin is the failure to pay what is guaranteed.")
    if (rows["count"] % 1 > 0).any():
        folder.warn(f"{source}: the fraction of a count that is not whole is drawn as one life with a smaller annuity.")
    nobody = (rows["count"] == 0) & (rows[["annuity", "reserved_capital"]] > 0).any(axis=1)
    folder.problems += row_problems(
        source, "count", rows["count"], nobody, "0 lives cannot be paid. Give their number."
    )
    if rows["count"].sum() > MOST_LIVES:
        raise InputError(f"{source}, count: {rows['count'].sum():,.0f} lives, over the limit of {MOST_LIVES:,}.")

    closing = Settings.model_validate(
        {"valuation_date": settings.valuation_date, "curve": {"file": ""}, "liabilities": {"annuities": source}}
    )
    tables = {"annuities": rows.assign(fund="")}
    check_terms(folder, closing, tables)
    rows = completed(tables, str(source))["annuities"]
    if basis:
        check_model_points(folder, closing, Piece("annuities", rows, basis))
    if settings.ruin.technical_rate is not None:
        rows = rows.assign(technical_rate=settings.ruin.technical_rate)
    by_id, by_position = pd.util.hash_array(rows["id"].to_numpy(object)), pd.util.hash_array(np.arange(len(rows)))
    return rows.assign(key=np.where(rows["id"] != "", by_id, by_position))
