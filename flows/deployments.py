"""Prefect deployments of the closing and the grid. `python -m flows.deployments` serves both to PREFECT_API_URL."""

from datetime import date
from typing import Any

import flows  # isort: skip (it turns analytics off before Prefect is imported)
from prefect import flow, serve
from prefect.schedules import Cron

QUARTERLY = Cron("0 20 10 1,4,7,10 *", timezone="Europe/Paris")  # once EIOPA has published the quarter's curve


@flow(name="quarterly-closing")
def quarterly_closing(
    case: str = "closing/{quarter}/case.yaml",
    out: str = "runs/{quarter}",
    sets: tuple[str, ...] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    rules: str | None = None,
) -> dict[str, Any]:
    """`{quarter}` in a path stands for the last quarter that has ended, such as 2025q4."""
    year, quarter = divmod(date.today().year * 4 + (date.today().month - 1) // 3 - 1, 4)
    case, out = (path.replace("{quarter}", f"{year}q{quarter + 1}") for path in (case, out))
    return flows.close(case, out, overrides=sets, rules=rules, workers=workers, scheduler=scheduler).results.to_dict()


@flow(name="sensitivity-grid")
def sensitivity_grid(
    case: str,
    out: str,
    vary: tuple[str, ...] = (),
    metrics: tuple[str, ...] = (),
    sets: tuple[str, ...] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    rules: str | None = None,
) -> dict[str, Any]:
    run = flows.grid(
        case, out, vary=vary, metrics=metrics, overrides=sets, rules=rules, workers=workers, scheduler=scheduler
    )
    return run.results.to_dict()


if __name__ == "__main__":
    from prefect.deployments.runner import EntrypointType

    from flows import deployments  # so that the flows are known by their module, not as __main__

    by_module: dict[str, Any] = {"entrypoint_type": EntrypointType.MODULE_PATH}
    closing: Any = deployments.quarterly_closing.to_deployment("quarterly", schedule=QUARTERLY, **by_module)
    grid: Any = deployments.sensitivity_grid.to_deployment("on-demand", **by_module)
    serve(closing, grid)
