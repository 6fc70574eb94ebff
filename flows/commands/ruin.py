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
    """The probability of ruin of a book of annuities, and the own funds that hold it to a target.

    Example: alm ruin my-book/case.yaml --out runs/ruin --set ruin.own_funds=8000000 --set ruin.target=0.005
    """
    from alm.case.ruin.load import load_ruin_case
    from alm.report.ruin import ruin_tables_view
    from alm.store.csv import read_csv
    from alm.store.folder import RunFolder
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.output import conclude, warn
    from flows.ruin.study import TABLES, RuinStudy

    results = launch(RuinStudy(load_ruin_case(case, sets or ())), out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    run = RunFolder.at(out)
    files = {name.removesuffix(".csv"): f"{TABLES}/{name}" for name in run.names(TABLES) if name.endswith(".csv")}
    tables = {name: read_csv(run, file) for name, file in files.items()}
    conclude(results, as_json, ruin_tables_view(tables))
