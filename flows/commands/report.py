from typing import Annotated

import typer


def command(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A finished run.")],
    language: Annotated[
        str | None, typer.Option(metavar="en|fr", help="By default ALM_LANGUAGE, or else English.")
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="DIR", help="Write them there, not in the run.")] = None,
) -> None:
    """Write a run's report.html and results.xlsx again, from its stores.

    Example: alm report runs/2025q4 --language fr
    """
    from alm.report.language import Language
    from alm.store.folder import RunFolder
    from alm.store.manifest import REPORTS
    from alm.studies.reports import write_reports

    folder = RunFolder.at(out or run)
    write_reports(RunFolder.at(run), Language.chosen(language), folder)
    print(f"Wrote {' and '.join(map(folder.url_of, REPORTS))}.")
