"""The words and number formats of a report."""

import math
import os
from dataclasses import dataclass, field
from datetime import date

from alm.errors import InputError
from alm.report.messages import in_french
from alm.report.words import french_number, french_of

LANGUAGES = ("en", "fr")


@dataclass(frozen=True)
class Language:
    code: str = "en"
    untranslated: set[str] = field(default_factory=set, compare=False)

    @classmethod
    def chosen(cls, code: str | None = None) -> "Language":
        """By default, that of the variable ALM_LANGUAGE, or else English."""
        place, code = ("--language", code) if code else ("ALM_LANGUAGE", os.getenv("ALM_LANGUAGE") or "en")
        if code.lower() not in LANGUAGES:
            raise InputError(f"{place}: '{code}' is not one of {', '.join(LANGUAGES)}.")
        return cls(code.lower())

    def __call__(self, english: str, /, **values: object) -> str:
        """Our own text. Users' text goes in `values`."""
        if self.code != "en" and english not in french_of("french.yaml"):
            self.untranslated.add(english)
        return self.if_known(english).format(**values) if values else self.if_known(english)

    def message(self, english: str) -> str:
        """A warning, or the detail of a control."""
        if self.code == "en":
            return english
        if (french := in_french(english)) is None:
            self.untranslated.add(english)
        return french or english

    def if_known(self, english: str) -> str:
        """For a name that may be ours or the user's."""
        return english if self.code == "en" else french_of("french.yaml").get(english, english)

    def number(self, value: float | None, kind: str = "amount", decimals: int | None = None) -> str:
        """`kind` is amount, ratio, number or error."""
        if value is None or not math.isfinite(value):
            return "" if value is None else "\u2013"
        forms = {
            "amount": f"z,.{decimals or 0}f",
            "ratio": f"z,.{2 if decimals is None else decimals}%",
            "error": ".1e",
        }
        text = format(value, forms.get(kind, "z,.6g" if decimals is None else f"z,.{decimals}f"))
        return (french_number(text) if self.code == "fr" else text).replace("-", "\u2212")

    def unit(self, largest: float) -> tuple[float, str]:
        """The multiple of a euro in which to show amounts up to `largest`, and its name."""
        scale, name = (
            (1e6, "EUR million") if largest >= 1e6 else (1e3, "EUR thousand") if largest >= 1e5 else (1.0, "EUR")
        )
        return scale, self(name)

    def day(self, iso: str) -> str:
        day = date.fromisoformat(iso[:10])
        return f"{day:%d/%m/%Y}" if self.code == "fr" else day.isoformat()
