"""Writing a run's page and workbook, from its stores alone. Their content is the `report.py` of its study."""

from importlib import import_module
from pathlib import Path

from alm.errors import InputError
from alm.report.content import Content
from alm.report.language import Language
from alm.report.page import page
from alm.report.workbook import workbook
from alm.store.folder import RunFolder
from alm.store.manifest import PAGE, WORKBOOK
from alm.store.run import Run


def write_reports(folder: RunFolder, say: Language, out: RunFolder | None = None) -> None:
    run = Run(folder)
    if not (run.kind.isidentifier() and (Path(__file__).parent / run.kind / "report.py").is_file()):
        raise InputError(f"{folder.url}: this release has no report for a run of the kind '{run.kind}'.")
    content: Content = import_module(f"alm.studies.{run.kind}.report").content(run, say)
    written = {PAGE: page(run, content, say).encode(), WORKBOOK: workbook(run, content, say)}
    (out or folder).write_files(written)
