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
    """Store the scenarios of a case, and validate them. The case needs no liabilities.

    Example: alm scenarios my-fund/case.yaml --out runs/scenarios
    """
    from alm.case.scenario_case import load_scenario_case
    from flows.cluster import ClusterChoice
    from flows.launch import launch
    from flows.output import conclude, warn
    from flows.scenario_set import ScenarioStudy

    study = ScenarioStudy(load_scenario_case(case, sets or ()))
    results = launch(study, out, ClusterChoice(workers, scheduler), force)
    warn(results.warnings)
    conclude(results, as_json)
