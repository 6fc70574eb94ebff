"""The templates with their official codes: one line a cell (Implementing Regulation (EU) 2023/894, Annex II)."""

from collections.abc import Iterator, Mapping

import pandas as pd

from alm.solvency.business_lines import HEADINGS, OTHER_LIFE, UNIT_LINKED, WITH_PROFITS
from alm.solvency.templates import banded

CELLS = ".cells"
"""After the code of a template, in the name of its file."""

Cell = tuple[str, str, float]

_OWN_FUNDS = {
    "total": "C0010",
    "tier 1 unrestricted": "C0020",
    "tier 1 restricted": "C0030",
    "tier 2": "C0040",
    "tier 3": "C0050",
}
_PROVISIONS = {WITH_PROFITS: "C0020", UNIT_LINKED: "C0030", OTHER_LIFE: "C0060", "total": "C0150"}
_CASH_FLOWS = {  # each of HEADINGS, then other in-flows
    WITH_PROFITS: ("C0011", "C0015", "C0020", "C0030", "C0040"),
    UNIT_LINKED: ("C0051", "C0055", "C0060", "C0070", "C0080"),
    OTHER_LIFE: ("C0091", "C0095", "C0100", "C0110", "C0120"),
}
_FIRST_OF_THE_LAST_BAND = 51


def cells(
    tables: Mapping[str, pd.DataFrame],
    flows: Mapping[str, pd.DataFrame],
    units_with_options: float,
    other_with_options: float,
) -> dict[str, pd.DataFrame]:
    """`row, column, amount` by template code, from the `templates` and the `line_flows`.

    The two amounts are the best estimates of the contracts with options or guarantees in those lines of business.
    """
    by_row = {code: table.set_index("row") for code, table in tables.items() if "row" in table}
    scr, mcr = by_row["S.25.01"], by_row["S.28.01"]
    found = {
        "S.02.01": [*_coded(by_row["S.02.01"], {"amount": "C0010"})],
        "S.12.01": [*_provisions(by_row["S.12.01"], units_with_options, other_with_options)],
        "S.13.01": [*_cash_flows(flows)],
        "S.23.01": [*_coded(by_row["S.23.01"], _OWN_FUNDS)],
        "S.25.01": [
            *_coded(scr.loc[:"R0100"], {"net": "C0030", "gross": "C0040"}),
            *_coded(scr.loc["R0130":], {"gross": "C0100"}),
        ],
        "S.28.01": [
            *_coded(mcr.loc[:"R0240"], {"amount": "C0050"}),
            *_coded(mcr.loc[["R0250"]], {"amount": "C0060"}),
            *_coded(mcr.loc["R0300":], {"amount": "C0070"}),
        ],
    }
    return {code: pd.DataFrame(sorted(own), columns=["row", "column", "amount"]) for code, own in found.items()}


def _coded(table: pd.DataFrame, codes: Mapping[str, str]) -> Iterator[Cell]:
    return ((row, code, amount) for name, code in codes.items() for row, amount in table[name].dropna().items())


def _provisions(table: pd.DataFrame, units_with_options: float, other_with_options: float) -> Iterator[Cell]:
    """The best estimate alone is split between contracts without and with options or guarantees."""
    best = table.loc["R0030"]
    amounts = {
        "C0020": best[WITH_PROFITS],
        "C0040": best[UNIT_LINKED] - units_with_options,
        "C0050": units_with_options,
        "C0070": best[OTHER_LIFE] - other_with_options,
        "C0080": other_with_options,
        "C0150": best["total"],
    }
    yield from (("R0030", code, amount) for code, amount in amounts.items())
    yield from _coded(table.drop("R0030"), _PROVISIONS)


def _cash_flows(flows: Mapping[str, pd.DataFrame]) -> Iterator[Cell]:
    for line, by_year in flows.items():
        years = range(1, max(len(by_year), _FIRST_OF_THE_LAST_BAND) + 1)
        table = banded(by_year.reindex(years, fill_value=0.0).assign(other=0.0))
        table.index = pd.Index([f"R{10 * number:04}" for number in range(1, len(table) + 1)])
        yield from _coded(table, dict(zip((*HEADINGS, "other"), _CASH_FLOWS[line], strict=True)))
