"""What a study is, and how one becomes a finished run."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from importlib import import_module
from os import PathLike
from threading import Thread
from typing import Protocol

from alm.arrays import cut
from alm.errors import IN_STAGE, LOGGED, InputError
from alm.report.language import Language
from alm.store.building import finish
from alm.store.case_files import remove_copies
from alm.store.checked import Hashes, faults
from alm.store.folder import RunFolder
from alm.store.lock import Lease, locked
from alm.store.manifest import FAILURE_LOG, PAGE, REPORTS, Manifest
from alm.store.replacing import begin, holds_already, is_moving_in, move_in, take_place
from alm.store.run import Run
from alm.studies.executor import Executor
from alm.valuation.results import Results

_FILES_A_TASK = 500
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
    start: Callable[[Lease], AbstractContextManager[Executor]] = lambda lease: nullcontext(Executor()),
) -> Run:
    """`start` is not called if the folder already holds this run. A finished run stays until the new one is whole."""
    folder, say = RunFolder.at(out), Language.chosen()
    with ExitStack() as stack:
        try:
            lease = _claim(study, folder, force, stack)
        except OSError as error:
            raise InputError(f"--out {folder.url}: cannot be written: {error.strerror or error}.") from None
        if lease is None:
            print(f"{folder.url} already holds this run, finished.", file=sys.stderr)
            if all(map(folder.exists, REPORTS)):
                return Run(folder)
            import_module(_REPORTS).write_reports(folder, say)
        else:
            stack.enter_context(_failure_logged(lease.folder))
            built = _carry_out(study, lease.folder, stack.enter_context(start(lease)))
            import_module(_REPORTS).write_reports(built, say)
            if built != lease.folder:
                take_place(lease.folder)
        print(f"Report: {folder.url_of(PAGE)}", file=sys.stderr)
    return Run(folder)


def _claim(study: Study, folder: RunFolder, force: bool, stack: ExitStack) -> Lease | None:
    """The hold on the folder, which lasts as long as `stack`; or None if there is nothing to do there."""
    force = study.may_replace(folder) or force
    if not is_moving_in(folder) and holds_already(folder, study.manifest, force):
        return None
    lease = stack.enter_context(locked(folder))
    if is_moving_in(folder):
        move_in(lease.folder)
    return None if holds_already(folder, study.manifest, force) else lease  # another command may just have ended


def _carry_out(study: Study, folder: RunFolder, executor: Executor) -> RunFolder:
    """Returns where the finished run is."""
    manifest = study.manifest.model_copy(deep=True)

    def record(stage: str, seconds: float) -> None:
        manifest.stage_seconds[stage] = round(seconds, 3)
        manifest.save(built)

    def check(files: Hashes) -> dict[str, str]:
        listed = list(files.items())
        pieces = ((dict(listed[part.start : part.stop]),) for part in cut(range(len(listed)), _FILES_A_TASK))
        found = executor.gather(executor.map("", faults, pieces, built))
        return {file: state for piece in found for file, state in piece.items()}

    built = begin(folder, manifest)
    Thread(target=import_module, args=[_REPORTS]).start()  # while the workers are busy
    executor.on_stage_end = record
    try:
        finish(built, manifest, study.run(built, executor), check)
    except Exception as error:
        if executor.stage_under_way:
            error.add_note(f"{IN_STAGE}'{executor.stage_under_way}'")
        raise
    finally:
        executor.everywhere(remove_copies, built)
    return built


@contextmanager
def _failure_logged(folder: RunFolder) -> Iterator[None]:
    """The log lasts until a command succeeds there."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, InputError):
            with suppress(Exception):  # the folder itself may be the trouble
                folder.write_bytes(FAILURE_LOG, traceback.format_exc().encode(errors="replace"))
                error.add_note(f"{LOGGED}{folder.url_of(FAILURE_LOG)}")
        raise
    folder.remove_files([FAILURE_LOG])
