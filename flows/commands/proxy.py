from typing import Annotated

import typer

from flows.options import Json


def command(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A finished nested run.")],
    at: Annotated[
        list[str] | None, typer.Option(metavar="FACTOR=VALUE", help="One left out stands at its mean. Repeatable.")
    ] = None,
    as_json: Json = False,
) -> None:
    """An instant estimate of the shareholders' value a year on, from a nested run's proxy.

    Example: alm proxy runs/nested --at equity=-0.25 --at rate=0.045
    """
    from alm.errors import InputError
    from alm.store.folder import RunFolder
    from alm.store.integrity import Record
    from alm.store.manifest import current, read_results
    from alm.studies.nested.proxy import Proxy
    from alm.valuation.results import Figure, Results
    from flows.output import conclude, warn

    folder = current(RunFolder.at(run))
    results, record = read_results(folder), Record(folder)
    if "proxy.json" not in record.manifest.outputs:
        raise InputError(f"{run}: it holds no proxy. `alm nested` fits one.")
    try:
        given = {name.strip(): float(value) for name, _, value in (text.partition("=") for text in at or ())}
    except ValueError:
        raise InputError("--at: write FACTOR=VALUE with a decimal, such as equity=-0.25.") from None
    proxy = Proxy.model_validate_json(record.read("proxy.json"))
    value = float(proxy(given)[0])
    figures = {
        "proxy_value": Figure(value, proxy.error),
        "proxy_loss": Figure(results["shareholder_value"] - value, proxy.error),
    }
    warnings = [
        f"{name}: the proxy was fitted from {proxy.factors[name].lowest:.4g} to {proxy.factors[name].highest:.4g}, "
        "and means nothing outside."
        for name in proxy.outside(given)
    ]
    warn(warnings)
    conclude(Results(figures, results.controls, tuple(warnings)), as_json)
