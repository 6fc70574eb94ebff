"""Replacing a finished run, so that the folder holds one whole finished run at every moment.

The new run is built in the subfolder NEXT. Once it is finished, the old manifest gives way to one that says
`unfinished`. From that single write on, the run is the one in NEXT, and readers go there. Its files are then copied
up, its manifest last, and NEXT is removed. No step needs a folder to be renamed, which an object store cannot do.
"""

from contextlib import suppress

from alm.errors import InputError
from alm.store.building import resume, reusable, written
from alm.store.checked import damaged
from alm.store.folder import HALF_WRITTEN, RunFolder
from alm.store.integrity import Record, few
from alm.store.manifest import FAILURE_LOG, MANIFEST, NEXT, REPORTS, RESULTS, Manifest, current, read_manifest
from alm.store.marks import is_inside

_LEFT_OVER = "left-over.json"  # in NEXT: the files of the old run that no new one replaces


def holds_already(run: RunFolder, manifest: Manifest, force: bool) -> bool:
    """Whether `run` holds this very run, whole. Refuses a folder whose content must be kept."""
    if all(name.startswith(".") or name == FAILURE_LOG for name in run.names()):
        return False
    if not run.exists(MANIFEST):
        raise InputError(
            f"--out {run.url}: it exists and is not a run: it has no {MANIFEST}. Choose a new or empty folder."
        )
    earlier = read_manifest(run)
    if earlier.status != "finished" or force:
        return False
    if earlier.key != manifest.key:
        raise InputError(f"--out {run.url}: it holds a finished run of other inputs. Add --force to replace it.")
    for file, state in Record(run).faults().items():
        raise damaged(run, file, state)
    return True


def begin(run: RunFolder, manifest: Manifest) -> RunFolder:
    """Where to build the run of `manifest`: in `run` itself, unless that holds a finished one."""
    if not run.exists(MANIFEST):
        manifest.save(run)
        return run
    if read_manifest(run).status != "finished":
        resume(run, manifest)
        return run
    draft = run.inner(NEXT)
    with suppress(InputError):  # there is none, or it cannot be read
        if read_manifest(draft).kind == manifest.kind:
            resume(draft, manifest)
            return draft
    _remove_draft(run)
    draft.copy_from(run, sorted(reusable(run, manifest)))
    manifest.save(draft)
    return draft


def take_place(run: RunFolder) -> None:
    """Make the finished run in NEXT that of the folder."""
    draft = run.inner(NEXT)
    old, new = written(run), _files_of(draft)
    if taken := sorted((new - old).intersection(run.files())):
        raise InputError(
            f"--out {run.url}: the new run has files named like some that the old one did not write: {few(taken)}. "
            "Move those, and give the command again."
        )
    draft.write_json(_LEFT_OVER, sorted(old - new))
    draft.flush([*new, MANIFEST, _LEFT_OVER])
    read_manifest(draft).model_copy(update={"status": "unfinished"}).save(run)
    run.flush([MANIFEST])
    move_in(run)


def is_moving_in(run: RunFolder) -> bool:
    return current(run) != run


def move_in(run: RunFolder) -> None:
    """It can be stopped anywhere, and done again."""
    draft, last = run.inner(NEXT), [RESULTS, *REPORTS]
    left_over = draft.read_json(_LEFT_OVER) if draft.exists(_LEFT_OVER) else []
    run.remove_files([*last, *filter(is_inside, left_over)])
    new = _files_of(draft)
    run.copy_from(draft, sorted(new.difference(last)))
    run.copy_from(draft, new.intersection(last))
    run.copy_from(draft, [MANIFEST])
    run.flush([*new, MANIFEST])
    run.remove_files([FAILURE_LOG])
    _remove_draft(run)


def _files_of(draft: RunFolder) -> set[str]:
    return {file for file in draft.files() if file not in (MANIFEST, _LEFT_OVER) and not HALF_WRITTEN.fullmatch(file)}


def _remove_draft(run: RunFolder) -> None:
    run.remove_files([f"{NEXT}/{MANIFEST}"])
    run.remove_files(run.files(NEXT, with_clutter=True))
