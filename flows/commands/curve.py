from pathlib import Path
from typing import Annotated, Literal

import typer

Compounding = Literal["annual", "continuous"]


def command(
    file: Annotated[Path, typer.Argument(help="An EIOPA Term_Structures workbook, or a table of maturity, rate.")],
    va: Annotated[bool, typer.Option("--va", help="With the volatility adjustment.")] = False,
    shock: Annotated[Literal["up", "down"] | None, typer.Option(help="After the standard formula's shock.")] = None,
    country: Annotated[str, typer.Option(help="The column of the workbook.")] = "Euro",
    qb: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The month's Qb_SW workbook, for unrounded rates.")
    ] = None,
    rules: Annotated[Literal["current", "2027"], typer.Option(help="Which extrapolation and shocks.")] = "current",
    given: Annotated[Compounding, typer.Option(help="The compounding of the table's rates.")] = "annual",
    compounding: Annotated[Compounding, typer.Option(help="That of the rates printed.")] = "annual",
    forwards: Annotated[bool, typer.Option("--forwards", help="Add each year's one-year forward rate.")] = False,
) -> None:
    """Print a zero curve as maturity,rate.

    Example: alm curve EIOPA_RFR_20251231_Term_Structures.xlsx --va --shock up
    """
    from datetime import date

    import numpy as np

    from alm.case.rule_sets import extrapolation
    from alm.curves.regulatory import shocked
    from alm.files.folder import CaseFolder
    from alm.loading.load import read_curves
    from alm.settings.root import Settings
    from flows.output import warn

    source = {"file": str(file), "va": va, "country": country, "qb": qb and str(qb), "compounding": given}
    settings = Settings.model_validate(
        {"valuation_date": date.min, "curve": source, "liabilities": {}, "solvency": {"rules": rules}}
    )
    folder = CaseFolder(Path())
    basic, curve = read_curves(folder, settings)
    warn(folder.warnings)
    curve = shocked(basic, curve, shock, rules, extrapolation(settings)) if shock else curve
    columns = {"rate": curve.rates} | ({"forward": curve.forward_rates} if forwards else {})
    rates = np.transpose(list(columns.values()))
    print("maturity", *columns, sep=",")
    for maturity, row in enumerate(rates if compounding == "annual" else np.log1p(rates), start=1):
        print(maturity, *(f"{rate:.10g}" for rate in row), sep=",")
