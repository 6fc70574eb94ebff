"""Computes the tables of docs/validation.md again: `python -m benchmarks.validation [THESIS ...]`."""

import re
import sys
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
THESES = ("savings", "ifrs", "mutual", "retirement", "ruin")


def table(name):
    thesis = import_module(f"benchmarks.theses.{name}")
    lines = [f"| {' | '.join(cell.rstrip('.') for cell in row)} |" for row in thesis.rows()]
    return "\n".join(
        [thesis.CITATION, "", "| Figure | Thesis | Ours | Why they differ |", "| --- | --- | --- | --- |", *lines]
    )


def main(names):
    text = PAGE.read_text(encoding="utf-8")
    for name in names or THESES:
        before, after = re.split(rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", text, maxsplit=1)
        text = f"{before}{table(name)}\n{after}"
    PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
