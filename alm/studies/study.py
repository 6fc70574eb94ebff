"""What a study is, and how one becomes a finished run."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from importlib import import_module
from os import PathLike
from threading import Thread
from typing import Protocol

from alm.errors import InputError
from alm.report.language import Language
from alm.store.folder import RunFolder
from alm.store.integrity import digest, outputs_of
from alm.store.lock import holds, locked
from alm.store.manifest import PAGE, REPORTS, RESULTS, Manifest, begin, finish, finished_results
from alm.store.run import Run
from alm.studies.executor import Executor
from alm.valuation.results import Results

_REPORTS = "alm.studies.reports"  # slow to import


class Study(Protocol):
    """A closing, a grid or any other calculation whose inputs are already read and checked."""

    manifest: Manifest

    def may_replace(self, folder: RunFolder) -> bool:
        """Whether nothing is lost by replacing what is there. Raises `InputError` for a folder that it must not use."""
        return False

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        """Its stages, in their order."""


def conduct(
    study: Study,
    out: str | PathLike[str],
    force: bool = False,
    start: Callable[[RunFolder, str], AbstractContextManager[Executor]] = lambda folder, token: nullcontext(Executor()),
) -> Run:
    """`start` takes the folder and the token of its lock. It is not called if the folder already holds this run."""
    folder, manifest, say = RunFolder.at(out), study.manifest, Language.chosen()
    with ExitStack() as stack:
        try:
            force = study.may_replace(folder) or force
            if not (is_there := finished_results(folder, manifest, force)):
                token = stack.enter_context(locked(folder))
                is_there = finished_results(folder, manifest, force)  # another command may just have ended
        except OSError as error:
            raise InputError(f"--out {folder.url}: cannot be written: {error.strerror or error}.") from None
        if is_there:
            print(f"{folder.url} already holds this run, finished.", file=sys.stderr)
        else:
            _carry_out(study, folder, stack.enter_context(start(folder, token)), token)
        if not all(map(folder.exists, REPORTS)):
            import_module(_REPORTS).write_reports(folder, say)
            print(f"Report: {folder.url_of(PAGE)}", file=sys.stderr)
    return Run(folder)


def _carry_out(study: Study, folder: RunFolder, executor: Executor, token: str) -> None:
    manifest = study.manifest

    def record(stage: str, seconds: float) -> None:
        manifest.stage_seconds[stage] = round(seconds, 3)
        manifest.save(folder)

    begin(folder, manifest)
    Thread(target=import_module, args=[_REPORTS]).start()  # while the workers are busy
    executor.on_stage_end = record
    results = study.run(folder, executor)
    if not holds(folder, token):
        raise OSError(f"{folder.url}: another command has taken this folder over.")
    folder.write_json(RESULTS, results.to_dict())
    finish(
        folder, manifest, executor.gather({name: executor.submit(digest, name, folder) for name in outputs_of(folder)})
    )
