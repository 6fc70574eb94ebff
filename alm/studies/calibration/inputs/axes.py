"""Which way round a grid of swaptions is, from the words in its corner, above it, or in its labels."""

import re
from collections.abc import Sequence

import pandas as pd

from alm.errors import InputError
from alm.files.headers import plain
from alm.files.values import years_of

EXPIRY, TENOR, EITHER = "expiry", "tenor", "maturity"
_LENGTH = r"tenors?|terms?|maturit\w+?|durees?|length|echeances?|expir\w+?"
_OF = r"(?:de |du |des |d |l |of |the )*"


def _axis(owner: str, alone: str) -> str:
    return rf"(?:{owner}) (?:{_LENGTH})|(?:{_LENGTH}) {_OF}(?:{owner})|{owner}|{alone}"


_WORDS = re.compile(
    rf"\b(?:(?P<{EXPIRY}>{_axis('options?|opt', 'exp|expir[a-z]+|exerci[cs]es?|echeances?(?! (du |de )?(swap|sous))')})"
    rf"|(?P<{TENOR}>{_axis('swaps?|underlying|sous jacents?', 'tenors?|durees?')})|(?P<{EITHER}>maturit[a-z]+))\b"
)
_ACROSS = re.compile(r"(?i)\b(columns?|cols?|colonnes?|across)\b|[→>]")


def terms_of(labels: pd.Series) -> pd.Series:
    """The labels without a word for their axis: `Expiry 5Y` is 5Y."""
    bare = labels.str.replace(r"^[^\d.,]*[^\W\d_][\s_:]*", "", regex=True)
    return labels.where(labels.map(lambda label: not _named(label)), bare)


def has_tenors_down(name: str, corner: str, over: Sequence[str], down: pd.Series, across: pd.Series) -> bool:
    """`over` is what stands above the grid's columns. Expiries run down unless something says otherwise."""
    parts = [part for part in re.split(r"[\\/|;,\n]| - | x | vs\.? ", corner) if _named(part)]
    words = [word for part in parts for word in _named(part)]
    if parts and _ACROSS.search(parts[0]) and (len(parts) > 1 or len(words) == 1):
        words = [*words[1:], words[0]] if len(words) > 1 else [EITHER, *words]
    top = [word for text in (across.iloc[0], *over) if len(found := _named(text)) == 1 for word in found]
    sides = {*_named(down.iloc[0] if len(down) else ""), *words[: len(words) > 1]}, {*top, *words[1:2]}
    turned, usual = (a in sides[0] or b in sides[1] for a, b in ((TENOR, EXPIRY), (EXPIRY, TENOR)))
    if turned != usual:
        return turned
    if not turned and words != [TENOR]:
        return False
    has_months = [(years_of(terms_of(labels)) % 1 > 0).any() for labels in (down, across)]
    if has_months[0] != has_months[1]:  # no swap is for part of a year
        return bool(has_months[1])
    raise InputError(
        f"{name}: the corner '{corner}' leaves open which way round the grid is. Write `Expiry \\ Tenor` there for "
        "expiries down and tenors across, or `Tenor \\ Expiry` for tenors down and expiries across."
    )


def _named(text: str) -> list[str]:
    return [str(found.lastgroup) for found in _WORDS.finditer(plain(text[:200]).replace("_", " "))]
