from flows.options import CaseFile, Json, Sets


def command(case: CaseFile, sets: Sets = None, as_json: Json = False) -> None:
    """The central valuation in this process: no server, no store.

    Example: alm value my-fund/case.yaml --set scenarios.count=4096
    """
    from alm.valuation.results import Results
    from flows.kinds import load_any
    from flows.output import conclude, warn

    kind, loaded, folder = load_any(case, sets or ())
    warn(folder.warnings)
    conclude(Results.of(*kind.evaluate(loaded), folder.warnings), as_json)
