"""The templates against each other, as a supervisor would: totals add up, and an amount is the same everywhere."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from alm.controls import Control
from alm.solvency.templates.layout import Template
from alm.valuation.figures import IDENTITY_TOLERANCE

_TIERS = "C0010 C0020 C0030 C0040 C0050"
_MEASURES = " ".join(f"R{10 * number:04}" for number in range(1, 12))

# A template, some of its rows or columns, and an equation that holds in each. A term gives the codes in which it
# differs from those. `max` stands for the larger of that side and 0. A cell that is left out is nil, but the rule is
# skipped if that cell is marked `?`.
RULES = (
    ("S.02.01", "C0010", "R0130 = R0140 + R0150"),
    ("S.02.01", "C0010", "R0070 = R0080 + R0100 + R0130 + R0180 + R0190"),
    ("S.02.01", "C0010", "R0270 = R0330 + R0340"),
    ("S.02.01", "C0010", "R0500 = R0040 + R0070 + R0220 + R0270 + R0410"),
    ("S.02.01", "C0010", "R0650 = R0670 + R0680"),
    ("S.02.01", "C0010", "R0690 = R0710 + R0720"),
    ("S.02.01", "C0010", "R0900 = R0650 + R0690 + R0770 + R0780 + R0790 + R0850 + R0880"),
    ("S.02.01", "C0010", "R1000 = R0500 - R0900"),
    ("S.12.01", "R0030 R0040 R0080 R0090 R0120", "C0150 = C0020 + C0040 + C0050 + C0070 + C0080"),
    ("S.12.01", "R0100 R0130 R0200 R0210 R0260 R0270 R0280 R0300 R0330 R0340 R0370", "C0150 = C0020 + C0030 + C0060"),
    ("S.12.01", "C0020 C0040 C0050 C0070 C0080 C0150", "R0090 = R0030 - R0080"),
    ("S.12.01", "C0020 C0150", "R0200 = R0030 + R0100 + R0120 + R0130"),
    ("S.12.01", "C0020 C0150", "R0210 = R0200 - R0080"),
    ("S.12.01", "C0020", "R0030 = R0240 + R0250 + R0260 - R0270 - R0280"),
    ("S.12.01", "C0030", "R0030/C0040 + R0030/C0050 = R0230 + R0260 - R0270 - R0280"),
    ("S.12.01", "C0150", "R0030 = R0230 + R0260 - R0270 - R0280"),
    ("S.12.01", "C0150", "R0230 = R0240 + R0250 + R0230/C0030 + R0230/C0060"),
    ("S.12.01", "R0200", "C0020 + C0060 = S.02.01/R0650/C0010"),
    ("S.12.01", "R0200", "C0030 = S.02.01/R0690/C0010"),
    ("S.12.01", "C0030", "R0100 + R0130 = S.02.01/R0720/C0010"),
    ("S.12.01", "R0080", "C0150 = S.02.01/R0270/C0010"),
    ("S.12.01", "R0080", "C0040 + C0050 = S.02.01/R0340/C0010"),
    ("S.12.01", "C0150", "R0370 = S.23.01/R0770/C0060"),
    ("S.22.01", _MEASURES, "C0030 = C0020 - C0010"),
    ("S.22.01", _MEASURES, "C0050 = C0040 - C0020"),
    ("S.22.01", _MEASURES, "C0070 = C0060 - C0040"),
    ("S.22.01", _MEASURES, "C0090 = C0080 - C0060"),
    ("S.22.01", _MEASURES, "C0100 = C0030 + C0050 + C0070 + C0090"),
    ("S.22.01", "C0010 C0020 C0060", "R0050 = R0060 + R0070 + R0080"),
    ("S.22.01", "C0010", "R0010 = S.12.01/R0200/C0150"),
    ("S.22.01", "C0030", "R0010 + S.12.01/R0120/C0150 + S.12.01/R0130/C0150 = 0"),
    ("S.22.01", "C0010", "R0020 = S.23.01/R0290"),
    ("S.22.01", "C0010", "R0030 = S.02.01/R1000"),
    ("S.22.01", "C0010", "R0040 = S.23.01/R0740/C0060"),
    ("S.22.01", "C0010", "R0050 = S.23.01/R0540"),
    ("S.22.01", "C0010", "R0090 = S.23.01/R0580"),
    ("S.22.01", "C0010", "R0100 = S.23.01/R0550"),
    ("S.22.01", "C0010", "R0110 = S.23.01/R0600"),
    (
        "S.23.01",
        "R0010 R0040 R0070 R0130 R0140 R0160 R0290 R0500 R0510 R0540 R0550",
        "C0010 = C0020 + C0030 + C0040 + C0050",
    ),
    ("S.23.01", _TIERS, "R0290 = R0010 + R0040 + R0070 + R0130 + R0140 + R0160"),
    ("S.23.01", _TIERS, "R0500 = R0290"),
    ("S.23.01", "C0020", "R0540 = R0500"),
    ("S.23.01", "C0010", "R0510 = R0500 - R0500/C0050"),
    ("S.23.01", "C0060", "R0760 = R0700 - R0710 - R0720 - R0730 - R0740"),
    ("S.23.01", "C0060", "R0760 = R0130/C0010"),
    ("S.23.01", "C0060", "R0790 = R0770"),
    ("S.23.01", "C0010", "R0730/C0060 = R0010 + R0040 + R0070 + R0160"),
    ("S.23.01", "C0010", "R0700/C0060 = S.02.01/R1000"),
    ("S.23.01", "C0010", "R0140 = S.02.01/R0850"),
    ("S.23.01", "C0010", "R0160 = S.02.01/R0040"),
    ("S.23.01", "C0010", "R0580 = S.25.01/R0220/C0100"),
    ("S.23.01", "C0010", "R0600 = S.28.01/R0400/C0070"),
    ("S.25.01", "C0030 C0040", "R0100 = R0010 + R0020 + R0030 + R0040 + R0050 + R0060 + R0070"),
    ("S.25.01", "C0100", "R0200 = R0100/C0040 + R0120 + R0130 + R0140 + R0150"),
    ("S.25.01", "C0100", "R0220 = R0200"),
    ("S.25.01", "C0100", "?R0410 + R0420 = R0220"),
    ("S.25.01", "C0130", "R0640 = R0650 + R0660"),
    ("S.25.01", "C0130", "R0640 = R0150/C0100"),
    ("S.25.01", "C0110", "R0600 = S.02.01/R0040/C0010"),
    ("S.25.01", "C0110", "R0630 = S.02.01/R0780/C0010"),
    ("S.25.01", "R0010", "C0030 = S.26.01/R0800/C0060"),
    ("S.25.01", "R0010", "C0040 = S.26.01/R0800/C0080"),
    ("S.25.01", "R0020", "C0030 = S.26.02/R0400/C0070"),
    ("S.25.01", "R0020", "C0040 = S.26.02/R0400/C0080"),
    ("S.25.01", "R0030", "C0030 = S.26.03/R0900/C0060"),
    ("S.25.01", "R0030", "C0040 = S.26.03/R0900/C0080"),
    ("S.25.01", "C0100", "R0130 = S.26.06/R0340/C0020"),
    ("S.25.01", "C0100", "R0460 = S.28.01/R0220/C0050"),
    ("S.26.01", "C0060 C0080", "R0800 = R0100 + R0200 + R0300 + R0400 + R0500 + R0600 + R0700"),
    ("S.26.01", "R0110 R0120 R0210 R0250 R0300 R0410 R0620", "max ?C0020 - C0030 - C0040 + C0050 = C0060"),
    ("S.26.01", "R0110 R0120 R0210 R0250 R0300 R0410 R0620", "max ?C0020 - C0030 - C0040 + C0070 = C0080"),
    ("S.26.02", "C0080", "?R0100 + R0300 + R0330 = R0400"),
    ("S.26.03", "C0060 C0080", "R0900 = R0100 + R0200 + R0300 + R0400 + R0500 + R0600 + R0700 + R0800"),
    ("S.26.03", "R0100 R0200 R0410 R0420 R0430 R0500 R0600 R0700", "max ?C0020 - C0030 - C0040 + C0050 = C0060"),
    ("S.26.03", "R0100 R0200 R0410 R0420 R0430 R0500 R0600 R0700", "max ?C0020 - C0030 - C0040 + C0070 = C0080"),
    ("S.26.06", "C0020", "?R0100 + R0110 = S.12.01/R0030/C0150"),
    ("S.28.01", "C0070", "R0300 = R0200/C0040"),
    ("S.28.01", "C0070", "R0310 = S.25.01/R0220/C0100"),
    ("S.28.01", "C0050", "max S.12.01/R0090/C0040 + S.12.01/R0090/C0050 = R0230"),
    ("S.28.01", "C0050", "max S.12.01/R0090/C0070 + S.12.01/R0090/C0080 = R0240"),
)
_TERM = re.compile(r"([-+]?) ?(\??)((?:[SRC][\d.]+/?)+)")
Cells = Mapping[tuple[str, ...], float]


def templates_control(templates: Mapping[str, Template], size: float) -> Control:
    """`size` is what rounding is measured against."""
    cells = {(code, *key): amount for code, own in templates.items() for *key, amount in own.cells.to_numpy()}
    gaps = dict(_gaps(set(templates), cells))
    worst = max(gaps, key=lambda rule: np.nan_to_num(gaps[rule], nan=np.inf))
    if gaps[worst] < IDENTITY_TOLERANCE * size:
        return Control("templates", True, f"{len(gaps)} checks within and between the templates hold")
    return Control("templates", False, f"{worst} is off by {gaps[worst]:,.2f}")


def _gaps(codes: set[str], cells: Cells) -> Iterator[tuple[str, float]]:
    for code, places, equation in RULES:
        for place in places.split() if code in codes else ():
            sides = [_total(side, {"S": code, place[0]: place}, cells) for side in equation.split("=")]
            if sides[0] is not None and sides[1] is not None:
                yield f"{code}, {place}: {equation.replace('?', '')}", abs(sides[0] - sides[1])


def _total(side: str, context: dict[str, str], cells: Cells) -> float | None:
    """None if it lacks a cell that is marked `?`."""
    total = 0.0
    for sign, optional, term in _TERM.findall(side):
        key = tuple((context | {part[0]: part for part in term.split("/")})[axis] for axis in "SRC")
        if optional and key not in cells:
            return None
        total += cells.get(key, 0.0) * (-1 if sign == "-" else 1)
    return float(np.maximum(total, 0)) if side.startswith("max") else total
