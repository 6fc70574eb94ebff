from flows.options import CaseFile, Rules, Sets


def command(case: CaseFile, sets: Sets = None, rules: Rules = None) -> None:
    """Read everything, and report every problem or what was understood.

    Example: alm check my-fund/case.yaml
    """
    from alm.loading.case_file import CaseFile
    from alm.studies.closing.rules_trial import rules_view
    from alm.studies.kinds import load_any
    from alm.studies.orsa.inputs import read_openings
    from flows.output import show, warn

    kind, loaded = load_any(file := CaseFile.at(case, sets or (), rules))
    if kind.name == "fund":
        read_openings(loaded.whole() if loaded.case.settings.orsa.decisions else loaded.case, file.folder)
    warn(file.folder.warnings)
    show(kind.view(loaded), *([rules_view(loaded)] if rules else []), "No problem found.")
