from flows.options import CaseFile, Force, Json, Out, Scheduler, Sets, Workers

TAIL_ROWS = 10


def command(
    case: CaseFile,
    out: Out,
    sets: Sets = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """The one-year value at risk of the shareholders' value, by nested simulation.

    Example: alm nested my-fund/case.yaml --out runs/nested --set nested.outer=2000 --set nested.inner=256
    """
    from alm.report.terminal import figures_view, frame_table
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.kinds import load_fund
    from flows.launch import launch
    from flows.nested.study import TAIL_TABLE, Nested
    from flows.output import conclude, warn

    results = launch(Nested(load_fund(case, sets or ())[0]), out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    tail = read_csv(RunFolder.at(out), TAIL_TABLE, TAIL_ROWS)
    shown = tail[["scenario", "loss", "standard_error", "rate", "equity", "property", "inflation"]]
    conclude(
        results,
        as_json,
        frame_table(f"The worst paths; more are in {TAIL_TABLE}", shown),
        figures=figures_view(results, "nested"),
    )
