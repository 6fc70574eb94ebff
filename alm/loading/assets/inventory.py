"""The list of assets that insurers file, S.06.02 (Implementing Regulation (EU) 2023/894, Annex II).

It has a table of positions and a table of assets, which exports often join. It gives no coupon and no book value.
"""

from collections.abc import Collection, Sequence
from math import inf, nan

import numpy as np
import pandas as pd

from alm.assets.bonds import Bonds
from alm.assets.coupon_dates import years_until
from alm.assets.lines import new_lines
from alm.curves.curve import Curve
from alm.errors import InputError
from alm.files.columns import Column, Kind
from alm.files.folder import CaseFolder
from alm.files.headers import plain
from alm.files.tables import RawTable
from alm.loading.assets.bonds import LONGEST
from alm.loading.assets.cic import check_codes, is_bond
from alm.loading.assets.source import Source
from alm.settings.sources import TableSource

_Fields = dict[str, tuple[str, Kind, str]]  # the code of a column, its kind, and its titles
_ID: _Fields = {"id": ("c0040", "text", "asset_id_code|code_d_identification_de_l_actif")}
_POSITIONS: _Fields = {
    "fund": ("c0070", "text", "fund_number|numero_d[ue]_fonds"),
    "unit_linked": ("c0090", "text", "assets?_held_in_unit_linked.*|actifs?_detenus?_en_representation.*"),
    "nominal": ("c0140", "number", "par_amount|(montant_)?au_pair"),
    "long_term": ("c0145", "text", "long_term_equity_investment"),
    "cost": ("c0160", "number", "acquisition_value|valeur_d_acquisition"),
    "market_value": ("c0170", "number", "total_solvency_ii_amount|montant_total_solvabilite_ii"),
    "accrued_coupon": ("c0180", "number", "accrued_interest|interets_courus"),
    "book_value": ("book_value", "number", "book_value"),
}
_ASSETS: _Fields = {
    "issuer": ("c0200", "text", "issuer_name|nom_de_l_emetteur"),
    "group": ("c0240", "text", "issuer_group|groupe_de_l_emetteur"),
    "country": ("c0270", "text", "issuer_country|pays_de_l_emetteur"),
    "currency": ("c0280", "text", "currency|monnaie"),
    "cic": ("c0290", "text", "cic"),
    "local": ("c0294", "text", "regional_governments_and_local.*"),
    "rating": ("c0320", "text", "external_rating|notation_externe"),
    "step": ("c0340", "text", "credit_quality_step|echelon_de_qualite_de_credit"),
    "duration": ("c0360", "number", "duration"),
    "maturity_date": ("c0390", "date", "maturity_date"),
    "coupon": ("coupon", "rate", "coupon"),
}
FIELDS = _ID | _POSITIONS | _ASSETS
_IN_UNITS = r"1(_.*)?|uc|y|yes|oui|(unit_linked|(en_)?(representation|unites?_de_compte)|detenus?_en)(_.*)?"
_IN_EUROS = r"|2(_.*)?|n|no|non|euros?|(neither|ni|non)_.*"
_SAME_ASSET = ["fund", "id", "cic", "currency", "long_term"]
REQUIRED = ("id", "market_value", "cic")
_AMOUNTS = ("nominal", "cost", "market_value", "accrued_coupon", "book_value")
_HIGHEST_COUPON, _FLOATS_FROM, _OTHER_DURATION = 0.25, 2.0, 0.2
_RANGES = {"rate": (0.0, _HIGHEST_COUPON)}


def read_inventory(
    folder: CaseFolder, sources: Sequence[TableSource], curve: Curve, replaced: Collection[tuple[str, str]]
) -> Source:
    """One line for each asset of each euro fund, but for those whose fund and id are among the `replaced`."""
    listed = Source("", str(sources[0]), _joined(folder, sources))
    check_codes(folder, listed)
    lines = listed.lines.assign(fund="") if folder.is_one_fund else listed.lines
    held_for = lines["unit_linked"].map(plain)
    in_units, in_euros = held_for.str.fullmatch(_IN_UNITS), held_for.str.fullmatch(_IN_EUROS)
    listed.refuse(folder, "unit_linked", ~in_units & ~in_euros, "'{}': write 1 in C0090 for unit-linked, or else 2.")
    own = pd.Series(pd.MultiIndex.from_arrays([lines["fund"], lines["id"].str.upper()]).isin(replaced), lines.index)
    for rows, why in (
        (in_units, "held for unit-linked contracts, and left out: the model points give the units"),
        (own & ~in_units, "left out, since your own tables have the same ids"),
    ):
        listed.warn(folder, rows, f"{lines['market_value'][rows].sum():,.0f} is {why}.")
    lines = lines[~in_units & ~own]
    totals = lines.groupby(_SAME_ASSET)[list(_AMOUNTS)].transform("sum", skipna=False)
    lines = lines.assign(**totals)[~lines.duplicated(_SAME_ASSET)]

    clean = lines["market_value"] - lines["accrued_coupon"].fillna(0)
    if lines["book_value"].isna().any():
        folder.warn(
            f"{listed.name}: the template has no book values, so acquisition values stand in for them, and market "
            "values where there is none. Add a column book_value."
        )
    book = lines["book_value"].fillna(lines["cost"])
    lines = lines.assign(
        book_value=book.where(book > 0, clean),
        rating=lines["step"].where(lines["step"] != "", lines["rating"]),
        issuer=lines["group"].where(lines["group"] != "", lines["issuer"]),
        exempt=lines["local"].str.match(r"1\b"),
        type=np.where(lines["long_term"].str.lower().str.match(r"1\b|yes|oui"), "long_term", ""),
    )
    bonds = is_bond(lines) & (lines["maturity_date"] > pd.Timestamp(folder.valuation_date))
    bonds &= (lines["nominal"] > 0) & (clean > 0)
    terms = _terms(folder, listed._replace(lines=lines[bonds]), curve)
    return listed._replace(lines=lines.assign(**terms, market_value=lines["market_value"].mask(bonds, clean)))


def _joined(folder: CaseFolder, sources: Sequence[TableSource]) -> pd.DataFrame:
    if len(sources) == 1:
        return _read(folder, sources[0], FIELDS)
    positions, assets = _read(folder, sources[0], _ID | _POSITIONS), _read(folder, sources[1], _ID | _ASSETS)
    Source("", str(sources[1]), assets).refuse(folder, "id", assets["id"].duplicated(), "'{}' appears twice.")
    missing = ~positions["id"].isin(assets["id"])
    Source("", str(sources[0]), positions).refuse(folder, "id", missing, "'{}' is not in the table of assets.")
    if missing.any() or assets["id"].duplicated().any():
        raise InputError(*folder.problems)
    return positions.join(assets.set_index("id"), on="id")


def _read(folder: CaseFolder, source: TableSource, fields: _Fields) -> pd.DataFrame:
    spellings = {name: f"(.*_)?{code}(_.*)?|{titles}" for name, (code, _, titles) in fields.items()}
    layout = tuple(
        Column(name, kind, *_RANGES.get(kind, (-inf, inf)), _default(name, kind))
        for name, (_, kind, _) in fields.items()
    )
    return RawTable(folder, source, list(fields), spellings=spellings).checked(layout, is_template=True)


def _default(name: str, kind: Kind) -> float | str | None:
    return None if name in REQUIRED else "" if kind == "text" else nan


def _terms(folder: CaseFolder, bonds: Source, curve: Curve) -> dict[str, pd.Series]:
    """A coupon is annual, and follows from the accrued interest. On its own date, it is what the price gives on the
    curve. A long bond whose filed duration is under a year is a floater."""
    lines, today = bonds.lines, pd.Timestamp(folder.valuation_date)
    dates = lines["maturity_date"].where(lines["maturity_date"] < today + pd.DateOffset(years=LONGEST))
    years = pd.Series(years_until(dates, today, dates, np.ones(len(lines), np.int64)), lines.index).fillna(LONGEST)
    bare = Bonds.of(new_lines("bonds", lines.assign(maturity=years, coupon=0.0)), np.zeros(0))
    full, nil = bare._replace(coupon=np.ones(len(lines))), np.zeros(len(lines))
    from_price = (bare.market_value - bare.value(curve, nil)) / (full.value(curve, nil) - bare.value(curve, nil))
    from_accrued = (lines["accrued_coupon"] / full.accrued(curve)).where(full.accrued(curve) > 0)
    guessed = from_accrued.where(from_accrued <= _HIGHEST_COUPON, from_price).clip(0, _HIGHEST_COUPON)
    bonds.warn(
        folder,
        lines["coupon"].isna(),
        "the template has no coupons, so they are taken to be annual, and found from the accrued interest or else from "
        "the price. Add a column coupon, or give a bond in your own table.",
    )
    coupon, filed = lines["coupon"].fillna(guessed), lines["duration"]
    floating = (filed > 0) & (filed < 1) & (years > _FLOATS_FROM)
    bonds.warn(folder, floating, "its duration is under a year, so it is taken as a floater with no margin.")
    ours = bare._replace(coupon=coupon.to_numpy()).promised(curve).modified_duration(bare.market_value)
    other = ~floating & (filed > 0) & ((filed - ours).abs() > np.maximum(_OTHER_DURATION * ours, 0.5))
    bonds.warn(folder, other, "the filed duration is far from that of a plain bond. Give its terms in your own table.")
    return {"coupon": coupon, "floating": floating.astype(int), "accrued_coupon": lines["accrued_coupon"].fillna(0)}
