from flows.options import CaseFile, Force, Json, Out, Scheduler, Sets, Workers


def command(
    case: CaseFile,
    out: Out,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Solvency over the business plan, under a central path and stress paths.

    Example: alm orsa my-fund/case.yaml --out runs/orsa --set orsa.years=3
    """
    from alm.report.terminal import table
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.kinds import load_fund
    from flows.launch import launch
    from flows.orsa.study import TABLE, Orsa
    from flows.output import conclude, warn

    results = launch(Orsa(*load_fund(case, sets or ())), out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    plan = read_csv(RunFolder.at(out), TABLE).fillna({"breach": ""})
    rows = [
        [*map(str, course), *(f"{row.solvency_ratio:.0%}{'!' if row.breach else ' '}" for row in years.itertuples())]
        for course, years in plan.groupby(["decision", "path"], sort=False)
    ]
    headers = ["decision", "path", *plan["date"].unique()]
    conclude(results, as_json, table("Solvency ratio (! marks a breach of the appetite)", headers, rows, 2))
