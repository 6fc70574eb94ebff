from pathlib import Path
from typing import Annotated

import typer

from flows.options import CaseFile, Sets


def command(
    case: CaseFile,
    swaptions: Annotated[Path, typer.Option(metavar="FILE", help="At-the-money quotes: expiry, tenor, volatility.")],
    model: Annotated[str, typer.Option(help="hull_white or g2.")] = "hull_white",
    black_shift: Annotated[
        float | None, typer.Option(min=0, max=0.1, help="Quotes are Black volatilities with this shift (0 for none).")
    ] = None,
    sets: Sets = None,
) -> None:
    """Fit a rate model to swaptions on the curve of a case, and print its `scenarios.rates` block.

    Example: alm calibrate my-fund/case.yaml --swaptions quotes.csv --model g2
    """
    import yaml

    from alm import load_case
    from alm.case.readers.folder import CaseFolder
    from alm.case.swaption_quotes import read_swaptions
    from alm.errors import InputError
    from alm.scenarios.calibration import SEARCHES, fit_swaptions
    from flows.output import CONTROL_FAILED, warn

    if model not in SEARCHES:
        raise InputError(f"--model: '{model}' cannot be fitted to swaptions. Choose {' or '.join(SEARCHES)}.")
    folder = CaseFolder(Path())
    instruments, quotes = read_swaptions(folder, swaptions, load_case(case, sets or ()).curve, black_shift)
    if len(quotes) < (needed := len(SEARCHES[model][1])):
        raise InputError(f"{swaptions}: {model} has {needed} parameters. Give at least as many quotes.")
    fit = fit_swaptions(model, instruments, quotes["volatility"].to_numpy())
    warn(
        [
            *folder.warnings,
            *(f"{key} ended on a bound: the quotes ask for more than {model} allows." for key in fit.on_bounds),
        ]
    )
    table = quotes[["expiry", "tenor"]].assign(market_bp=1e4 * quotes["volatility"], model_bp=1e4 * fit.volatilities)
    table["gap_bp"] = table["model_bp"] - table["market_bp"]
    print("\n".join(f"# {line}" for line in table.round(2).to_string(index=False).splitlines()))
    print(f"# Root mean square gap: {(table['gap_bp'] ** 2).mean() ** 0.5:.2f} bp of normal volatility")
    if not fit.convergence.passed:
        typer.echo(f"error: the fit did not converge. {fit.convergence.detail}", err=True)
        raise typer.Exit(CONTROL_FAILED)
    print(yaml.safe_dump({"rates": {"model": model} | fit.parameters}, sort_keys=False), end="")
