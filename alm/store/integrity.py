"""Whether a run's files are still those that its manifest records."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from alm.controls import Control
from alm.store.case_files import FILES, open_staged
from alm.store.folder import PROGRESS, RunFolder
from alm.store.manifest import INPUTS, MANIFEST, REPORTS, read_manifest, read_results

READERS = 4  # a store is thousands of small files, and on S3 each one is a wait


def outputs_of(run: RunFolder) -> list[str]:
    """The stores and tables, without what can be made again from them."""
    return [
        name for name in run.names() if not name.startswith(".") and name not in (MANIFEST, PROGRESS, INPUTS, *REPORTS)
    ]


def digest(name: str, run: RunFolder) -> str:
    """SHA-256 of a file; of a folder, that of its files' paths and hashes."""
    files = run.files(name)
    with ThreadPoolExecutor(READERS) as readers:
        hashes = dict(zip(files, readers.map(partial(_file_digest, run), files), strict=True))
    return hashes.get(name) or hashlib.sha256("".join(f"{h}  {f}\n" for f, h in hashes.items()).encode()).hexdigest()


def _file_digest(run: RunFolder, file: str) -> str:
    with run.open(file) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[arg-type]


def verify(run: RunFolder) -> list[Control]:
    """One for each input and output. It shows an accident or an edit, not a forgery: the manifest is not signed."""
    read_results(run)
    manifest, checks = read_manifest(run), []
    for name, recorded in manifest.inputs.items():
        if run.exists(FILES) or manifest.given:
            checks.append(_compared(name, recorded, _staged_digest(run, recorded)))
        else:
            checks.append(Control(name, None, "this kind of run keeps its hash, and no copy"))
    return checks + [
        _compared(name, recorded, digest(name, run) if run.exists(name) else None)
        for name, recorded in manifest.outputs.items()
    ]


def _staged_digest(run: RunFolder, recorded: str) -> str | None:
    found = hashlib.sha256()
    try:
        with open_staged(run, recorded) as stream:
            while piece := stream.read(1 << 22):
                found.update(piece)
    except OSError:
        return None
    return found.hexdigest()


def _compared(name: str, recorded: str, found: str | None) -> Control:
    return Control(name, found == recorded, "as recorded" if found == recorded else "changed" if found else "missing")
