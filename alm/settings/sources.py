"""Where a case finds its curve and its tables. Paths are relative to the case file."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from alm.settings.base import Number, Rate, Section, Years, within


class ColumnSource(Section):
    """Where one of our columns is found. A header alone, or a number, stands for this block."""

    column: str | None = None
    """The header in your file. A heading that spans several columns, such as `Sexe masculin`, names our column under
    it, or else its first one. Two rows of headers may be named together, as in `Femmes survivants`."""
    value: str | float | None = None
    """A constant for every row."""
    scale: Annotated[Number, within(-float("inf"), unit="multiple")] | None = None
    """What the file's numbers are multiplied by: 0.01 for percent, 1000 for thousands of euros."""


def _column_source(given: Any) -> Any:
    return given if isinstance(given, dict) else {"column" if isinstance(given, str) else "value": given}


Wanted = str | bool | int | float


def _conditions(given: Any) -> Any:
    """One value stands for a list of one. A date is kept as text, as a manifest would hold it."""
    if not isinstance(given, dict):
        return given
    lists = {str(key): value if isinstance(value, list | tuple) else [value] for key, value in given.items()}
    return {key: [f"{v:%Y-%m-%d}" if isinstance(v, date) else v for v in listed] for key, listed in lists.items()}


Where = Annotated[
    dict[str, Annotated[tuple[Wanted, ...], Field(min_length=1)]],
    BeforeValidator(_conditions, json_schema_input_type=dict[str, Wanted | list[Wanted]]),
]
"""By column, the value that a row must hold, or a list of those that it may hold."""


class TableFile(Section):
    file: str
    """The path of the file."""
    sheet: str | None = None
    """The sheet of a workbook. It is needed only when several could be the table."""
    columns: dict[str, Annotated[ColumnSource, BeforeValidator(_column_source)]] = {}
    """Where each of our columns is found, by our name for it."""
    where: Where = {}
    """Only the rows that meet all these conditions are read. Each names a column of the file, and one value or a list.
    Text is compared without case or accents. The other rows are not checked."""

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


TableSource = str | TableFile
"""The path of a table, or a block that says more."""


class SwapCurve(Section):
    """Smith-Wilson on par swap rates. The defaults are EIOPA's for the euro from 2024 to 2026."""

    file: TableSource
    """A table of `tenor, rate`: par swaps with annual coupons."""
    credit_risk_adjustment: Annotated[Number, within(0, 0.01, unit="decimal")] = 0.001
    """Taken off each swap rate."""
    ufr: Rate = 0.033
    """Ultimate forward rate."""
    last_liquid_point: Years = 20
    """Longer swaps are left out."""
    convergence_period: Years = 40
    """Years from the last liquid point until the forward rate is within 1 bp of the UFR."""
    alpha: Annotated[Number, within(0.001, 2, unit="per year")] | None = None
    """Speed of convergence. Searched for when left out."""
    volatility_adjustment: Annotated[Number, within(-0.05, 0.05, unit="decimal")] = 0.0
    """Added to the liquid zero rates when `curve.va` is true."""


class CurveSource(Section):
    """The risk-free curve."""

    file: TableSource | None = None
    """A table of `maturity, rate`, or an EIOPA Term_Structures workbook. It takes precedence over `swaps`. Forward
    rates are constant across a table's gaps."""
    compounding: Literal["annual", "continuous"] = "annual"
    """Of the rates in a table of `maturity, rate`."""
    qb: str | None = None
    """The same month's Qb_SW workbook, to have the rates without their rounding."""
    swaps: SwapCurve | None = None
    """Swap rates from which to build the curve."""
    va: bool = False
    """Use the curve with the volatility adjustment."""
    country: str = "Euro"
    """The column of an EIOPA workbook."""

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if self.file is None and self.swaps is None:
            raise ValueError("give `file` or `swaps`.")
        if self.file is None and self.compounding != "annual":
            raise ValueError("compounding: swap rates have annual coupons. Remove it.")
        return self


class MortalitySource(Section):
    """For each sex, a file or the name of a regulatory table."""

    male: TableSource
    """The table for men."""
    female: TableSource
    """The table for women."""
    age_shifts: int | TableSource | None = None
    """Years added to every attained age; or a table of `table, age_from, age_to, shift`."""
