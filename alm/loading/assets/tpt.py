"""FinDatEx's Tripartite Template, in which fund managers list what their funds hold. A field is known by its number."""

from collections.abc import Sequence
from math import inf, nan

import numpy as np
import pandas as pd

from alm.errors import InputError
from alm.files import as_of
from alm.files.columns import Column, Kind
from alm.files.folder import CaseFolder
from alm.files.tables import RawTable
from alm.loading.assets.cic import check_codes, is_bond
from alm.loading.assets.source import Source
from alm.settings.sources import TableSource

FIELDS: dict[str, tuple[int, Kind]] = {
    "portfolio": (1, "text"),
    "own_currency": (4, "text"),
    "net_assets": (5, "number"),
    "as_of": (6, "date"),
    "cic": (12, "text"),
    "id": (14, "text"),
    "nominal": (19, "number"),
    "currency": (21, "text"),
    "quoted_value": (22, "number"),
    "market_value": (24, "number"),
    "weight": (26, "rate"),
    "rate_type": (32, "text"),
    "coupon": (33, "number"),
    "margin": (37, "number"),
    "frequency": (38, "number"),
    "maturity_date": (39, "date"),
    "option": (42, "text"),
    "call_date": (43, "date"),
    "call_price": (45, "number"),
    "issuer": (46, "text"),
    "group": (49, "text"),
    "country": (52, "text"),
    "guaranteed": (57, "text"),
    "rating": (59, "text"),
}
REQUIRED = ("portfolio", "cic", "market_value")
_LAYOUT = tuple(
    Column(name, kind, -inf, inf, None if name in REQUIRED else "" if kind == "text" else nan)
    for name, (_, kind) in FIELDS.items()
)
_SPELLINGS = {name: rf"0*{number}_[a-z].*" for name, (number, _) in FIELDS.items()}
_HIGHEST_COUPON, _MOST_WEIGHT = 25.0, 1.05  # in percent, as the template has it; and of the net assets
_PRICES = 0.03, 2.5  # of one unit of nominal


def read_portfolios(folder: CaseFolder, sources: Sequence[TableSource]) -> dict[str, Source]:
    """By the id of each portfolio, in capitals. Its amounts are those of one euro of it."""
    portfolios: dict[str, Source] = {}
    for source in sources:
        raw = RawTable(folder, source, REQUIRED, spellings=_SPELLINGS)
        listed = Source("", str(source), raw.checked(_LAYOUT, is_template=True))
        check_codes(folder, listed)
        listed.refuse(folder, "coupon", listed.lines["coupon"] > _HIGHEST_COUPON, "{:g}% is no coupon.")
        for name, lines in listed.lines.groupby(listed.lines["portfolio"].str.upper()):
            place = f"{source}, portfolio {name}"
            if name in portfolios or lines["as_of"].nunique() > 1:
                raise InputError(f"{place}: it is given twice, or at two dates. `where` picks the rows of one.")
            as_of.warn_if_other(folder, place, lines["as_of"].dropna())
            portfolios[name] = Source("", place, _for_one_euro(folder, place, lines))
    return portfolios


def _for_one_euro(folder: CaseFolder, place: str, lines: pd.DataFrame) -> pd.DataFrame:
    value, net_assets = lines["market_value"], lines["net_assets"].where(lines["net_assets"] > 0)
    weight = lines["weight"].fillna(value / net_assets.fillna(value.sum()))
    if not (np.isfinite(weight).all() and value.sum() > 0 and 0 < weight.sum() <= _MOST_WEIGHT):
        raise InputError(f"{place}: its lines weigh {weight.sum():.4g} together, where the whole fund weighs 1.")
    own_currency = lines["own_currency"].replace("", "EUR").str.upper()
    at_home = (lines["currency"] == "") | (lines["currency"].str.upper() == own_currency)
    price = lines["quoted_value"].fillna(value.where(at_home)) / lines["nominal"]
    source, bonds = Source("", place, lines), is_bond(lines) & (lines["nominal"] > 0) & (value > 0)
    at_par = bonds & ~price.between(*_PRICES)
    source.warn(folder, at_par, "fields 22 and 19 give no price that a bond can have, so it is taken to be at par.")
    steps_up = bonds & lines["rate_type"].str.lower().str.startswith("var")
    source.warn(folder, steps_up, "its rate is `Variable`, and today's coupon is taken to hold until the end.")
    is_callable, frequency = lines["option"].str.lower().str.startswith("cal"), lines["frequency"]
    floating = lines["rate_type"].str.lower().str.startswith("float")
    return lines.assign(
        market_value=weight,
        book_value=0.0,
        nominal=weight / price.mask(at_par, 1.0).where(bonds),
        coupon=lines["coupon"].clip(lower=0) / 100,
        floating=floating.astype(int),
        margin=(lines["margin"] / 100).where(floating),
        frequency=frequency.where(frequency.isin([1, 2, 3, 4, 6, 12]), np.where(frequency > 12, 12, 1)),
        call_date=lines["call_date"].where(is_callable & ~(lines["call_date"] > lines["maturity_date"])),
        call_price=lines["call_price"].where(lines["call_price"] > 0),
        issuer=lines["group"].where(lines["group"] != "", lines["issuer"]),
        exempt=lines["guaranteed"].str.upper() == "Y",
        type="",
    )
