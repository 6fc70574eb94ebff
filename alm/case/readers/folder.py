"""The folder of a case: where its files are, and what was found while reading them."""

import hashlib
from pathlib import Path

from alm.errors import Findings, InputError


class CaseFolder(Findings):
    def __init__(self, root: Path) -> None:
        super().__init__()
        self.root = root
        self.hashes: dict[str, str] = {}

    def locate(self, name: str) -> Path:
        """The file that the case calls `name`. Its hash is kept for the manifest."""
        path = self.root / Path(name).expanduser()
        try:
            with path.open("rb") as file:
                self.hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
        except FileNotFoundError:
            raise InputError(f"{name}: no such file. Looked for {path.absolute()}.") from None
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror}.") from None
        return path
