from flows.options import CaseFile, Json, Sets


def command(case: CaseFile, sets: Sets = None, as_json: Json = False) -> None:
    """The central valuation in this process: no server, no store.

    Example: alm value my-fund/case.yaml --set scenarios.count=4096
    """
    from alm import load_case, value
    from flows.output import conclude, warn

    loaded = load_case(case, sets or ())
    warn(loaded.warnings)
    conclude(value(loaded, check=False), as_json)
