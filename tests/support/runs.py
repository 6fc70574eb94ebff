"""Whole runs, made in this process. `tests/flows` shows that Prefect and Dask give the same."""

import json

from alm.loading.case_file import CaseFile
from alm.studies.closing.study import Closing
from alm.studies.grid.study import Grid
from alm.studies.kinds import kind_of
from alm.studies.study import conduct


def figures(run):
    """As `results.json` in that folder has them."""
    return json.loads((run / "results.json").read_text())["figures"]


def sound(study, out, force=False):
    """The figures of a run whose controls must pass."""
    results = conduct(study, out, force).results
    assert results.passed, results.controls
    return figures(out)


def closing_of(case, overrides=()):
    return Closing(CaseFile.at(case, overrides))


def grid_of(case, overrides=(), *axes, **options):
    file = CaseFile.at(case, overrides)
    return Grid(kind_of(file), file, *axes, **options)


def interrupted(run):
    """Mark a finished run as one that was stopped."""
    manifest = json.loads((run / "manifest.json").read_text())
    (run / "manifest.json").write_text(json.dumps(manifest | {"status": "unfinished"}))
