from flows.options import CaseFile, Json, Rules, Sets


def command(case: CaseFile, sets: Sets = None, as_json: Json = False, rules: Rules = None) -> None:
    """The central valuation in this process: no server, no store.

    Example: alm value my-fund/case.yaml --set scenarios.count=4096
    """
    from alm.loading.case_file import CaseFile
    from alm.studies.kinds import load_any
    from alm.valuation.results import Results
    from flows.output import conclude, warn

    kind, loaded = load_any(file := CaseFile.at(case, sets or (), rules))
    warn(file.folder.warnings)
    conclude(Results.of(*kind.evaluate(loaded), file.folder.warnings), as_json)
