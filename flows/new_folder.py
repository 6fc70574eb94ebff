"""Writing files for the user without replacing any of theirs."""

from pathlib import Path

from alm.errors import InputError


def write_new(folder: Path, contents: dict[str, bytes]) -> None:
    if taken := sorted(name for name in contents if (folder / name).exists()):
        raise InputError(f"{folder}: it already holds {', '.join(taken)}. Choose a new folder.")
    try:
        for name, content in contents.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}.") from None
