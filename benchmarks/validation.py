"""Computes the sections of docs/validation.md again: `python -m benchmarks.validation [THESIS ...]`."""

import re
import sys
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
THESES = ("savings", "ifrs", "mutual", "retirement", "ruin")


def section(name):
    thesis = import_module(f"benchmarks.theses.{name}")
    return f"{thesis.CITATION}\n\n{thesis.section()}"


def main(names):
    for name in names or THESES:
        found, text = section(name), PAGE.read_text(encoding="utf-8")
        before, after = re.split(rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", text, maxsplit=1)
        PAGE.write_text(f"{before}{found}\n{after}", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
