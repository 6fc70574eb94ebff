"""A failure as one line: the stage, the cause and the cure."""

import errno

from alm.errors import IN_STAGE, LOGGED, ClusterError, LostFolderError

TRACEBACK = "ALM_TRACEBACK"
_AGAIN = "Give the command again to resume."
_ROOM = "Make room on that disk, or lift the limit."
_CURES = {
    **dict.fromkeys((errno.ENOSPC, errno.EFBIG, errno.EDQUOT), _ROOM),
    **dict.fromkeys((errno.EACCES, errno.EPERM), "Check your rights there, and close any program that has it open."),
    errno.EROFS: "Choose a folder that can be written to.",
}


def one_line(error: Exception) -> str:
    notes = getattr(error, "__notes__", ())
    stage, log = (next((note for note in notes if note.startswith(start)), "") for start in (IN_STAGE, LOGGED))
    cause = " ".join(_cause(error).split()).rstrip(".")
    parts = [
        f"{stage.lower()}: {cause}." if stage else f"{cause}.",
        _cure(error),
        _AGAIN if (stage or log) and not isinstance(error, LostFolderError) else "",
        log or ("" if isinstance(error, OSError) else f"Set {TRACEBACK}=1 to see the traceback."),
    ]
    return " ".join(filter(None, parts))


def _cause(error: Exception) -> str:
    if not isinstance(error, OSError):
        return f"{type(error).__name__}: {error}"
    return f"{error.filename}: {error.strerror}" if error.filename and error.strerror else str(error) or repr(error)


def _cure(error: Exception) -> str:
    if isinstance(error, ClusterError | LostFolderError):
        return ""
    if isinstance(error, OSError):
        return _CURES.get(error.errno or 0, "")
    if isinstance(error, MemoryError):
        return "Use fewer workers or smaller blocks, or a machine with more memory."
    if type(error).__module__.startswith(("botocore", "aiobotocore")):
        return "Check that the object store can be reached, and the AWS_* variables."
    if type(error).__module__.startswith(("httpx", "prefect")) or "reach API" in str(error):
        return "Check that the Prefect server of PREFECT_API_URL can be reached."
    return ""
