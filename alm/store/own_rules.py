"""The user's own rules in a run. It keeps their file, and only a command that was given that file ever runs it."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from alm.errors import InputError
from alm.files.folder import at_home
from alm.files.rule_file import RuleFile
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest

Places = str | PathLike[str] | Sequence[str | PathLike[str]] | None


def rules_of(runs: Sequence[tuple[RunFolder, Manifest]], given: Places) -> list[RuleFile | None]:
    """For each run, that of the `given` files which has the hash of its rules."""
    paths = [given] if isinstance(given, str | PathLike) else given or []
    files = {(file := RuleFile.read(at_home(Path(path)))).sha256: file for path in paths}
    wanted = {manifest.rules.sha256 for _, manifest in runs if manifest.rules}
    others = [file for digest, file in files.items() if digest not in wanted]
    for run, manifest in runs:
        if (kept := manifest.rules) and kept.sha256 not in files:
            instead = f", and {others[0].name} has {others[0].sha256[:16]}" if others else ""
            raise InputError(
                f"{run.url}: it was made with the rules of {kept.file}, whose SHA-256 starts with {kept.sha256[:16]}"
                f"{instead}. Give that file with --rules. The run's copy is inputs/files/{kept.sha256}: it is code, "
                "so read it first."
            )
    if others:
        raise InputError(f"--rules {others[0].name}: {' and '.join(run.url for run, _ in runs)} did not use it.")
    return [
        files[kept.sha256]._replace(name=kept.file, numbers=tuple(sorted(kept.numbers.items()))) if kept else None
        for kept in (manifest.rules for _, manifest in runs)
    ]
