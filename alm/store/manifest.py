"""`manifest.json`: what a run was made from, and how far it has got."""

import platform
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, ValidationError

from alm.case.case import Origin
from alm.errors import InputError
from alm.fingerprint import code_fingerprint
from alm.store.folder import PROGRESS, RunFolder
from alm.valuation.results import Results

FORMAT_VERSION = 1
MANIFEST, RESULTS, INPUTS, VALUATIONS = "manifest.json", "results.json", "inputs", "valuations"
POLICIES, TABLES, TEMPLATES = "policies", "tables", "templates"
REPORTS = PAGE, WORKBOOK = "report.html", "results.xlsx"
_FOLDERS = (PROGRESS, INPUTS, VALUATIONS, POLICIES, TABLES, TEMPLATES)
_FILES = (
    "period_flows.csv",
    "ifrs.json",
    "csm_roll_forward.csv",
    "breakdown.parquet",
    "grid.csv",
    "orsa.csv",
    "monitoring.csv",
    "tail.csv",
    "proxy.json",
    "movement.csv",
)
PACKAGES = ("canton-alm", "numpy", "scipy", "numba", "pandas", "pyarrow", "xarray", "zarr", "dask", "distributed")


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version(), "code": code_fingerprint()} | {p: version(p) for p in PACKAGES}


class Manifest(BaseModel):
    format_version: int = FORMAT_VERSION
    kind: str
    key: str
    """A hash of all that determines the results."""
    status: Literal["unfinished", "finished"] = "unfinished"
    started: datetime = Field(default_factory=lambda: datetime.now(UTC))
    seed: int
    case: dict[str, Any]
    given: dict[str, Any] = {}
    """The keys of the case that the user gave, from which it can be built again."""
    inputs: dict[str, str]
    """SHA-256 of each file read."""
    outputs: dict[str, str] = {}
    """SHA-256 of each store and table, once the run is finished."""
    options: dict[str, Any] = {}
    """What the command line added to the case."""
    versions: dict[str, str] = Field(default_factory=versions)
    stage_seconds: dict[str, float] = {}

    @classmethod
    def of(cls, kind: str, key: str, settings: Any, inputs: dict[str, str], **more: Any) -> Self:
        """`settings` are those of any kind of case."""
        case = settings.model_dump(mode="json")
        return cls(**{"kind": kind, "key": key, "seed": settings.scenarios.seed, "case": case, "inputs": inputs} | more)

    @classmethod
    def of_case(cls, kind: str, key: str, origin: Origin) -> Self:
        given = origin.settings.model_dump(mode="json", exclude_unset=True)
        return cls.of(kind, key, origin.settings, origin.hashes, given=given)

    def save(self, run: RunFolder) -> None:
        run.write_json(MANIFEST, self.model_dump(mode="json"))


def read_manifest(run: RunFolder) -> Manifest:
    if not run.exists(MANIFEST):
        raise InputError(f"{run.url}: not a run folder: it has no {MANIFEST}.")
    try:
        stored = run.read_json(MANIFEST)
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(f"{run.url}: written in format {stored['format_version']}, by a later release. Upgrade.")
        return Manifest.model_validate(stored)
    except InputError:
        raise
    except (ValidationError, ValueError, KeyError, TypeError):
        raise InputError(f"{run.url_of(MANIFEST)}: not the manifest of a run, or damaged.") from None


def read_results(run: RunFolder) -> Results:
    if read_manifest(run).status != "finished":
        raise InputError(f"{run.url}: the run is not finished. Give its command again to resume it.")
    return Results.from_dict(run.read_json(RESULTS))


def finished_results(run: RunFolder, manifest: Manifest, force: bool) -> Results | None:
    """The results, if `run` already holds this very run. Refuses a folder whose content must be kept."""
    if not any(not name.startswith(".") for name in run.names()):
        return None
    if not run.exists(MANIFEST):
        raise InputError(f"--out {run.url}: it exists and is not a run. Choose a new or empty folder.")
    earlier = read_manifest(run)
    if earlier.status != "finished" or force:
        return None
    if earlier.key != manifest.key:
        raise InputError(f"--out {run.url}: it holds a finished run of other inputs. Add --force to replace it.")
    return read_results(run)


def begin(run: RunFolder, manifest: Manifest) -> None:
    """Stores left by other inputs stay until their stage replaces them, since their keys tell them apart."""
    other_kind = run.exists(MANIFEST) and read_manifest(run).kind != manifest.kind
    manifest.save(run)
    for name in (RESULTS, *REPORTS):
        run.remove(name)
    for name in run.names() if other_kind else ():
        if name in _FOLDERS or name in _FILES or name.endswith(".zarr"):
            run.remove(name)


def finish(run: RunFolder, manifest: Manifest, outputs: dict[str, str]) -> None:
    manifest.status, manifest.outputs = "finished", outputs
    manifest.save(run)
