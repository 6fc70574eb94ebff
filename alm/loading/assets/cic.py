"""Classing lines by their CIC code (Implementing Regulation (EU) 2023/894, Annexes V and VI).

A code has two letters for the place of listing, then a category and a sub-category.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from alm.assets.lines import new_lines
from alm.assets.ratings import quality_step
from alm.case import layouts
from alm.curves.curve import Curve
from alm.files.folder import CaseFolder
from alm.loading.assets.bonds import bond_lines
from alm.loading.assets.source import Source
from alm.regulation import solvency_rules

CLASSES = {  # by the last two characters
    "bonds": r"1.|2[^2]|7[34]|8.",
    "equities": r"3.",
    "property": r"9[^5]",
    "cash": r"7[12]",
}
OF_A_STATE, SUPRANATIONAL, LOCAL, COVERED = r"1[15679]", "12", r"1[34]", "27"
_LISTED_SOMEWHERE = "XV"
_STEP = r"(?i)^(cqs|credit quality step|step|[eé]chelon[^0-9]*)? ?([0-69])([ab]|[.,]0+|[ab]?\s*[^\w\s.,].*)?$"
_UNRATED = r"(?i)^(9|no rating.*|pas de notation.*)$"


class Classed(NamedTuple):
    sources: list[Source]  # of bonds, equities and property
    cash: pd.DataFrame


def check_codes(folder: CaseFolder, listed: Source) -> None:
    """Also puts them in capitals."""
    listed.lines["cic"] = listed.lines["cic"].str.upper()
    bad = ~listed.lines["cic"].str.fullmatch(r"[A-Z]{2}[0-9A-F][0-9]")
    listed.refuse(folder, "cic", bad, "'{}' is not a code such as FR11.")


def is_bond(lines: pd.DataFrame) -> pd.Series:
    return lines["cic"].str[2:].str.fullmatch(CLASSES["bonds"])


def classed(folder: CaseFolder, listed: Source, curve: Curve) -> Classed:
    """`listed` has a `cic`, the columns of a table of bonds, and `exempt` for the local authorities that are.

    A line that cannot be projected is type 2 equity (Art. 168(3)), or cash borrowed if its value is negative.
    """
    lines, today = listed.lines, pd.Timestamp(folder.valuation_date)
    is_derivative = lines["cic"].str[2].str.isalpha()
    lines = pd.concat([lines[~is_derivative], _netted(folder, listed._replace(lines=lines[is_derivative]))])
    lines = lines[lines["market_value"] != 0].sort_index()
    lines = lines.assign(rating=_ratings(folder, listed._replace(lines=lines)))
    code, value = lines["cic"].str[2:], lines["market_value"]
    kind = pd.Series(np.select([code.str.fullmatch(codes) for codes in CLASSES.values()], [*CLASSES], ""), lines.index)
    is_due = (lines["maturity_date"] <= today) | (code.str.startswith("7") & lines["maturity_date"].isna())
    kind = kind.mask((kind == "bonds") & is_due, "cash")
    lacks_terms = (kind == "bonds") & (lines["maturity_date"].isna() | ~(lines["nominal"] > 0))
    unknown = (kind == "") | lacks_terms | ((kind != "cash") & (value < 0))
    named = unknown & ~code.str[0].str.isalpha()
    _name_the_unknown(folder, listed._replace(lines=lines[named]), lacks_terms[named])
    lines = lines.assign(currency=lines["currency"].mask(unknown & (value < 0), ""))
    kind = kind.mask(unknown, np.where(value > 0, "equities", "cash"))

    bonds = lines.assign(**_issuers(lines))[kind == "bonds"]
    silent = bonds["coupon"].isna() & (bonds["floating"] != 1)
    listed._replace(lines=bonds).warn(folder, silent, "no coupon is given, and it is taken as 0.")
    missing = {c.name: pd.NaT if c.kind == "date" else c.default for c in layouts.BONDS if c.name not in bonds}
    bonds = bonds.assign(**missing | {"maturity": np.nan})
    equities = lines.assign(type=_equity_types(lines).mask(unknown, "type2"))[kind == "equities"]
    tables = {
        "bonds": bond_lines(folder, listed._replace(lines=bonds), curve),
        "equities": new_lines("equities", equities),
        "property": new_lines("property", lines[kind == "property"].assign(issuer="", type="")),
    }
    return Classed([Source(table, listed.name, own) for table, own in tables.items()], lines[kind == "cash"])


def _netted(folder: CaseFolder, derivatives: Source) -> pd.DataFrame:
    """One line in euros for all of them, since each leg of a contract may be listed at its whole amount."""
    lines = derivatives.lines
    amounts = lines.groupby(lines["cic"].str[2:])["market_value"].sum()
    derivatives.warn(
        folder,
        np.ones(len(lines), bool),
        f"{'; '.join(f'CIC {code}, worth {amount:,.0f}' for code, amount in amounts.items())}: these derivatives "
        "cannot be projected. Neither their hedge nor their exposure is counted. Their net value is type 2 equity, or "
        "cash borrowed if it is negative.",
    )
    return lines.head(1).assign(market_value=amounts.sum(), currency="", issuer="", rating="")


def _ratings(folder: CaseFolder, listed: Source) -> pd.Series:
    """From a credit quality step, such as 3, 3a or CQS 3, or an agency's letters. The step 9 means none."""
    cells = listed.lines["rating"]
    steps = cells.str.replace(_STEP, r"\2", regex=True).str.replace(_UNRATED, "", regex=True)
    steps = steps.str.replace(r"^([A-D][A-Ca-c]*[-+123]?) ?(u|sf|\(.*\)|\*.*)$", r"\1", regex=True)
    unread = steps.isin([cell for cell in steps.unique() if quality_step(cell) is None])
    if unread.any():
        listed.warn(folder, unread, f"'{cells[unread].iloc[0]}' is no rating that we know, so the line is unrated.")
    return steps.mask(unread, "")


def _issuers(lines: pd.DataFrame) -> dict[str, pd.Series]:
    """The `type` of each bond, and the country where it decides. Art. 180(2) exempts supranational issuers."""
    code, states = lines["cic"].str[2:], solvency_rules("current")["states"]
    member = lines["country"].str.upper().isin(states["euro_area"] + states["other_members"])
    of_a_state = code.str.fullmatch(OF_A_STATE) | (code.str.fullmatch(LOCAL) & lines["exempt"])
    above_states = (code == SUPRANATIONAL) | (of_a_state & lines["country"].str.upper().isin(["XA", "EU"]))
    kinds = np.select(
        [above_states | (of_a_state & (member | (lines["country"] == ""))), of_a_state, code == COVERED],
        ["government", "other_government", "covered"],
        "corporate",
    )
    return {"type": pd.Series(kinds, lines.index), "country": lines["country"].mask(above_states, "")}


def _equity_types(lines: pd.DataFrame) -> pd.Series:
    """Type 1 is listed in the EEA or the OECD (Art. 168(2)). With several places, the issuer's country stands in."""
    states, place = solvency_rules("current")["states"], lines["cic"].str[:2]
    place = place.mask(place == _LISTED_SOMEWHERE, lines["country"].str.upper())
    listed = place.isin(states["euro_area"] + states["other_members"] + states["other_oecd"])
    return lines["type"].where(lines["type"] != "", np.where(listed, "type1", "type2"))


def _name_the_unknown(folder: CaseFolder, unknown: Source, lacks_terms: pd.Series) -> None:
    lines = unknown.lines
    code, is_asset = lines["cic"].str[2:], lines["market_value"] > 0
    for (own, positive, lacking), rows in lines.groupby([code, is_asset, lacks_terms]).indices.items():
        why = "it has no maturity date or no nominal" if lacking else "it cannot be projected"
        why = "it is not looked through" if own.startswith("4") else why
        taken = "type 2 equity" if positive else "cash borrowed"
        more = " The charge on a securitisation can be higher." * (positive and own.startswith("6"))
        amount = lines["market_value"].iloc[rows].sum()
        unknown.warn(
            folder, np.isin(range(len(lines)), rows), f"CIC {own}, worth {amount:,.0f}: {why}, and is {taken}.{more}"
        )
