"""A file of at-the-money swaption volatilities."""

from pathlib import Path

import pandas as pd

from alm.case.layouts import Column
from alm.case.readers.folder import CaseFolder
from alm.case.readers.tables import read_table
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.scenarios.swaptions import Swaptions

MAX_NORMAL_VOLATILITY, MAX_BLACK_VOLATILITY = 0.05, 10


def read_swaptions(folder: CaseFolder, file: Path, curve: Curve, shift: float | None) -> tuple[Swaptions, pd.DataFrame]:
    """The swaptions, and their `expiry`, `tenor` and normal `volatility`. A `shift` means Black quotes."""
    layout = (
        Column("expiry", "number", 0, 100, above_low=True),
        Column("tenor", "whole", 1, 100),
        Column(
            "volatility", "rate", 0, MAX_NORMAL_VOLATILITY if shift is None else MAX_BLACK_VOLATILITY, above_low=True
        ),
    )
    quotes = read_table(folder, str(file), layout)
    folder.raise_problems()
    if (twice := quotes.duplicated(["expiry", "tenor"])).any():
        raise InputError(f"{file}, row {twice.idxmax()}: this expiry and tenor are already quoted. Keep one row.")
    swaptions = Swaptions.at_the_money(curve, quotes["expiry"].to_numpy(), quotes["tenor"].to_numpy())
    if shift is None:
        return swaptions, quotes
    if (lowest := swaptions.strikes.min()) + shift <= 0:
        raise InputError(
            f"{file}, row {quotes.index[swaptions.strikes.argmin()]}: a forward swap rate of {lowest:.3%} has no Black "
            f"volatility under a shift of {shift:.3%}. Give the shift of the quotes, or normal volatilities."
        )
    prices = swaptions.black_prices(quotes["volatility"].to_numpy(), shift)
    return swaptions, quotes.assign(volatility=swaptions.normal_volatilities(prices))
