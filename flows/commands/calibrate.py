import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from flows.options import Json, Sets


def _source(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="What to fit to")


def command(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="Gives the curve, for --swaptions, --curve and --calls.")
    ] = None,
    swaptions: Annotated[str | None, _source("FILE", "At-the-money volatilities, as a grid or a list.")] = None,
    curve: Annotated[int | None, _source("YEARS", "The case's curve, up to this maturity.")] = None,
    bonds: Annotated[str | None, _source("FILE", "Bonds: price, coupon, maturity.")] = None,
    calls: Annotated[str | None, _source("FILE", "Calls: expiry, and volatility or price, strike, spot.")] = None,
    history: Annotated[
        list[str] | None, _source("NAME=FILE[:COLUMN]", "Of rates, inflation, equity or any index. Repeatable.")
    ] = None,
    model: Annotated[list[str] | None, typer.Option(metavar="NAME", help="As in a case, such as g2.")] = None,
    fix: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold a parameter. Repeatable.")] = None,
    scale: Annotated[float | None, typer.Option(help="0.01 for rates or volatilities in percent.")] = None,
    black_shift: Annotated[
        float | None, typer.Option(min=0, max=0.1, help="Swaptions have Black volatilities, with this shift (or 0).")
    ] = None,
    index: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which one the calls are on, if not equity.")
    ] = None,
    every: Annotated[Literal["month", "quarter", "year"] | None, typer.Option(help="The step of histories.")] = None,
    window: Annotated[int | None, typer.Option(min=1, metavar="YEARS", help="Add rolling correlations.")] = None,
    real_world: Annotated[bool, typer.Option("--real-world", help="A real-world block, with drifts.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the block, for a case to include.")
    ] = None,
    sets: Sets = None,
    force: Annotated[bool, typer.Option("--force", help="Replace that file.")] = False,
    as_json: Json = False,
) -> None:
    """Fit scenario models to the market or to histories. Prints market against model, then a block for a case.

    Example: alm calibrate my-fund/case.yaml --swaptions quotes.csv --model g2 --out my-fund/rates.yaml
    """
    from alm.errors import InputError
    from alm.studies.calibration.report import calibration_json, calibration_yaml
    from alm.studies.calibration.study import Request, calibrate
    from flows.output import CONTROL_FAILED, warn

    if out and (out.is_dir() or not out.parent.is_dir()):
        raise InputError(f"--out {out}: give a file, in a folder that exists.")
    if out and out.exists() and not force:
        raise InputError(f"--out {out}: it exists. Choose another file, or add --force.")
    sources = swaptions, curve, bonds, calls, history
    fit = calibrate(
        Request(case, sets, *sources, model, fix, scale, black_shift, index, every, window, real_world or None)
    )
    print(calibration_json(fit) if as_json else calibration_yaml(fit).rstrip())
    warn(fit.warnings)
    if fit.failures:
        print(*(f"error: the fit failed: {why}" for why in fit.failures), sep="\n", file=sys.stderr)
        raise typer.Exit(CONTROL_FAILED)
    if out:
        out.write_text(calibration_yaml(fit), encoding="utf-8")
