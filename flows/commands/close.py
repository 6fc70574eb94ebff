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
    """The quarterly closing, as a Prefect flow on a Dask cluster.

    Example: alm close my-fund/case.yaml --out runs/2025q4 --set curve.file=EIOPA_RFR_20251231_Term_Structures.xlsx
    """
    from alm import load_case
    from flows.closing.study import Closing
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.output import conclude, warn

    loaded = load_case(case, sets or ())
    warn(loaded.warnings)
    conclude(launch(Closing(loaded), out, ClusterChoice(workers, scheduler), force), as_json)
