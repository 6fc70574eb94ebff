"""`manifest.json`: what a run was made from, and how far it has got."""

import json
import platform
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, ValidationError

from alm.case.case import Origin
from alm.errors import DamagedRunError, InputError
from alm.files.rule_file import RuleFile
from alm.fingerprint import code_fingerprint
from alm.store.checked import SEAL, read_checked, seal_of
from alm.store.folder import RunFolder
from alm.valuation.results import Results

FORMAT_VERSION = 2
MANIFEST, RESULTS, INPUTS, VALUATIONS = "manifest.json", "results.json", "inputs", "valuations"
POLICIES, TABLES, TEMPLATES = "policies", "tables", "templates"
REPORTS = PAGE, WORKBOOK = "report.html", "results.xlsx"
CHECKSUMS, FAILURE_LOG, NEXT = "checksums.sha256", "alm-failure.log", ".next"
PACKAGES = ("canton-alm", "numpy", "scipy", "numba", "pandas", "pyarrow", "xarray", "zarr", "dask", "distributed")


@cache
def versions() -> dict[str, str]:
    return {"python": platform.python_version(), "code": code_fingerprint()} | {p: version(p) for p in PACKAGES}


class KeptRules(BaseModel):
    """The user's own management rules. Their file is among the inputs."""

    file: str
    sha256: str
    numbers: dict[str, int | float] = {}
    """Those at its top that the command has changed."""

    @classmethod
    def of(cls, rules: RuleFile | None) -> Self | None:
        return rules and cls(file=rules.name, sha256=rules.sha256, numbers=dict(rules.numbers))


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
    rules: KeptRules | None = None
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
        return cls.of(kind, key, origin.settings, origin.hashes, given=given, rules=KeptRules.of(origin.rules))

    def save(self, run: RunFolder) -> None:
        stored = self.model_dump(mode="json")
        run.write_json(MANIFEST, stored | {SEAL: _seal(stored)})


def _seal(stored: dict[str, Any]) -> str:
    """A changed status is no danger: a run that is wrongly called finished has no hashes, and cannot be read."""
    return seal_of({key: value for key, value in stored.items() if key not in (SEAL, "status")})


def read_manifest(run: RunFolder) -> Manifest:
    if not run.exists(MANIFEST):
        raise InputError(f"{run.url}: not a run folder: it has no {MANIFEST}.")
    try:
        stored = run.read_json(MANIFEST)
        if (found := stored["format_version"]) > FORMAT_VERSION:
            raise InputError(f"{run.url_of(MANIFEST)}: written in format {found}, by a later release. Upgrade.")
        manifest = Manifest.model_validate(stored)
    except InputError:
        raise
    except (ValidationError, ValueError, KeyError, TypeError):
        raise InputError(f"{run.url_of(MANIFEST)}: not the manifest of a run, or damaged.") from None
    is_unsealed = (found != 1 or SEAL in stored) and stored.get(SEAL) != _seal(stored)
    if is_unsealed or (manifest.status == "finished" and RESULTS not in manifest.outputs):
        raise DamagedRunError(
            f"{run.url_of(MANIFEST)}: it has changed since it was written. Restore it from a copy, or make the run "
            "again in a new folder."
        )
    return manifest


def current(run: RunFolder) -> RunFolder:
    """Where the run of that folder is read from: NEXT while it takes an older one's place, and otherwise itself."""
    with suppress(InputError):
        if read_manifest(run.inner(NEXT)).status == "finished" and read_manifest(run).status != "finished":
            return run.inner(NEXT)
    return run


def finished_manifest(run: RunFolder) -> Manifest:
    if (manifest := read_manifest(run)).status != "finished":
        raise InputError(f"{run.url}: the run is not finished. Give its command again to resume it.")
    return manifest


def read_results(run: RunFolder) -> Results:
    return Results.from_dict(json.loads(read_checked(run, RESULTS, finished_manifest(run).outputs[RESULTS])))
