"""Warnings and the details of controls, in French.

A run stores them in English, and its report may be written long afterwards. So each is matched against the templates of
the files `messages.yaml`, and what varies in it is translated in turn. Users' own words match nothing, and stay.
"""

import re
from functools import cache
from typing import NamedTuple

from alm.report.words import french_number, french_of

_NUMBER = re.compile(r"[-+]?\d[\d,]*(\.\d+)?(e[-+]\d+)?%?")
_IN_A_PLACE = {
    r"\ball rows\b": "toutes les lignes",
    r"(?<=, )row(s?) (?=\d)": r"ligne\1 ",
    r" and ([\d,]+) more\b": r" et \1 autres",
    r", sheet ": ", feuille ",
}
_JOINTS = {": ": "\u202f: ", "; ": "\u202f; ", ", ": ", "}


class _Template(NamedTuple):
    english: re.Pattern[str]
    french: str
    is_quoted: list[bool]  # of each part that varies


@cache
def _templates() -> list[_Template]:
    """Those that say most come first."""
    known = french_of("messages.yaml")
    templates = []
    for english in sorted(known, key=lambda text: -len(text.replace("{}", ""))):
        fixed = english.split("{}")
        pattern = re.compile("(.*?)".join(map(re.escape, fixed)), re.DOTALL)
        templates.append(_Template(pattern, known[english], [part.endswith("'") for part in fixed[:-1]]))
    return templates


def in_french(message: str) -> str | None:
    """None if no template fits it, alone or after the place that it is about."""
    for english, french, is_quoted in _templates():
        if found := english.fullmatch(message):
            parts = zip(found.groups(), is_quoted, strict=True)
            return french.format(*(part if quoted else _varying(part) for part, quoted in parts))
    place, colon, rest = message.partition(": ")
    if colon and (translated := in_french(rest)):
        return f"{_varying(place)}{_JOINTS[colon]}{translated}"
    return None


def _varying(text: str) -> str:
    """A number, a message, a list of those, or a place in a file."""
    if _NUMBER.fullmatch(text):
        return french_number(text)
    if text.strip() and (translated := in_french(text.lstrip())):
        return " " * text.startswith(" ") + translated
    for joint in ("; ", ", "):
        if len(parts := text.split(joint)) > 1 and all(map(in_french, parts)):
            return _JOINTS[joint].join(map(_varying, parts))
    for english, french in _IN_A_PLACE.items():
        text = re.sub(english, french, text)
    return text
