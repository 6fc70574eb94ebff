"""Where the French of the reports is kept, and how French writes a number."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import yaml

_THIN_SPACE = "\u202f"


def word_lists(name: str) -> Iterator[tuple[str, Any]]:
    """The YAML files of that name, by folder: each part of the library, and each study, has its own words."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    for file in sorted(Path(__file__).parents[1].rglob(name), key=lambda file: (file.parent.name, file)):
        yield file.parent.name, yaml.load(file.read_text(encoding="utf-8"), loader)


@cache
def french_of(name: str) -> dict[str, str]:
    """By the English, out of all the files of that name."""
    return {english: french for _, words in word_lists(name) for english, french in words.items()}


def french_number(english: str) -> str:
    return english.replace(",", _THIN_SPACE).replace(".", ",").replace("%", f"{_THIN_SPACE}%")
