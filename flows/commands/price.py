from typing import Annotated

import typer

from flows.options import CaseFile, Force, Json, Out, Scheduler, Sets, Workers


def command(
    case: CaseFile,
    out: Out,
    target: Annotated[
        str | None, typer.Option(metavar="NBM", help="Solve each price for this margin, such as 0.6 or 60%.")
    ] = None,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Price a group retirement plan: its new business margin, what moves it, and the tariff that reaches a target.

    Example: alm price my-plan/case.yaml --out runs/quote --target 0.6
    """
    from dataclasses import replace

    from alm.case.pricing.load import load_pricing
    from alm.report.pricing import has_own_view, quote_view
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.output import conclude, warn
    from flows.pricing.study import TABLES, Pricing

    plan = load_pricing(case, [*(sets or ()), *([] if target is None else [f"decision.target={target}"])])
    results = launch(Pricing(plan), out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    if as_json:
        return conclude(results, as_json)
    levers, offers, solutions = (
        read_csv(RunFolder.at(out), f"{TABLES}/{name}.csv", text=["offer"]) for name in ("levers", "offers", "target")
    )
    listed = replace(results, figures={name: x for name, x in results.figures.items() if not has_own_view(name)})
    conclude(listed, as_json, quote_view(plan, results, levers, offers, solutions))
