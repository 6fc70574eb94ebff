"""An input that is a run's output, such as the last closing's IFRS accounts or a store of scenarios."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from alm.errors import DamagedRunError

OF_ZARR = re.compile(r".*/(zarr\.json|c(/\d+)*)")
"""The path of a store's metadata or of a chunk. Anything else in its folder is somebody's own."""


def entry_digest(name: str, hashes: Mapping[str, str]) -> str:
    """The hash that a manifest has for a file or a folder, from those of its files by their path in the run."""
    return hashes.get(name) or hashlib.sha256(listing(hashes)).hexdigest()


def listing(hashes: Mapping[str, str]) -> bytes:
    """As `sha256sum` writes it."""
    return "".join(f"{hashes[file]}  {file}\n" for file in sorted(hashes)).encode()


def zarr_hashes(store: Path) -> dict[str, str]:
    files = {file.relative_to(store.parent).as_posix(): file for file in store.rglob("*") if file.is_file()}
    return {name: hashlib.sha256(files[name].read_bytes()).hexdigest() for name in filter(OF_ZARR.fullmatch, files)}


def check_if_from_a_run(path: Path, name: str, hashes: Callable[[], Mapping[str, str]]) -> None:
    """If a manifest beside `path` has a hash for it, the `hashes` of its files must give that one."""
    try:
        manifest = json.loads((path.parent / "manifest.json").read_bytes())
        recorded = manifest["outputs"][path.name] if "format_version" in manifest else None
    except (OSError, ValueError, KeyError, TypeError):
        return
    if recorded and entry_digest(path.name, hashes()) != recorded:
        raise DamagedRunError(
            f"{name}: it has changed since its run wrote it. Restore it; or, if the change is meant, "
            "use a copy that is outside the run."
        )
