from flows.options import CaseFile, Force, Json, Out, Sets


def command(case: CaseFile, out: Out, sets: Sets = None, force: Force = False, as_json: Json = False) -> None:
    """Generate the scenarios of a case, store them and validate them.

    Example: alm scenarios my-fund/case.yaml --out runs/scenarios
    """
    from flows.output import conclude, warn
    from flows.scenario_set import write_scenarios

    results = write_scenarios(case, sets or (), out, force)
    warn(results.warnings)
    conclude(results, as_json, f"Scenarios and validation tables are in {out}.")
