"""The fund of a closing's case that another case names."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from alm.case.case import Case
from alm.errors import InputError, suggestion
from alm.files.folder import CaseFolder, at_home
from alm.liabilities.products import UNIT_LINKED
from alm.loading.case_file import CaseFile, validated, with_includes
from alm.loading.load import build_case
from alm.settings.root import Settings


class _Inner(CaseFolder):
    """Finds its files through the folder of the case that names it, which so knows them all."""

    def __init__(self, outer: CaseFolder, file: str, typed: bool) -> None:
        super().__init__(outer.root / at_home(file).parent)
        self._outer, self._base, self._typed = outer, PurePosixPath(file.replace("\\", "/")).parent, typed

    def locate(self, name: str) -> Path:
        whole = str(name if at_home(name).is_absolute() else self._base / name)
        self._outer.note_typed([whole] * self._typed)
        self.paths[name] = self._outer.locate(whole)
        self.hashes[name] = self._outer.hashes[whole]
        return self.paths[name]

    def locate_folder(self, name: str) -> Path:
        return self._outer.locate_folder(str(self._base / name))


def _overlaid(written: Any, read: Any, changes: Any) -> Any:
    """The keys as `written`, with `changes` at any depth. `read` is their section, which also has the defaults.

    A block that names another model starts anew, but for the dividend yield, which all models have.
    """
    if not (isinstance(written, dict) and isinstance(changes, dict)):
        return changes
    read = dict(read or {})
    if changes.get("model", read.get("model")) != read.get("model"):
        written = {key: written[key] for key in written if key == "dividend_yield"}
    return written | {key: _overlaid(written.get(key), read.get(key), value) for key, value in changes.items()}


def named_fund(
    folder: CaseFolder, key: str, path: str, name: str, horizon: int, maturities: int, scenarios: Mapping[str, Any]
) -> Case:
    """One euro fund, without its units, which share nothing with it. `key` is the block that names it.

    It has bond prices up to `maturities` at least, and the keys of `scenarios` in place of its own.
    """
    file = path if path.endswith((".yaml", ".yml")) else f"{path}/case.yaml"
    inner, short = _Inner(folder, file, path in folder.typed), Path(file).name
    try:
        given = with_includes(inner.locate(short), lambda included: inner.locate(str(included)))
        own = CaseFile(short, given, inner).changed({})
        keys = _overlaid(given.get("scenarios", {}), own.settings(Settings).scenarios, scenarios)
        named = f"{short} with this case's scenarios"
        settings = validated(named, own.given, {"scenarios": keys}, Settings)
        longest = {"maturities": max(settings.scenarios.maturities or 0, maturities)}
        changes = {"horizon": horizon, "scenarios": settings.scenarios.model_copy(update=longest)}
        case = build_case(settings.model_copy(update=changes), inner)
    except InputError as error:
        raise InputError(*(f"{key}.case: {problem}" for problem in error.problems)) from None
    for warning in case.warnings:
        folder.warn(f"{key}.case: {warning}")
    if name not in (funds := case.ring_fenced()):
        cure = suggestion(name, funds) if case.settings.funds else "It has a single one: remove the key."
        raise InputError(f"{key}.fund: '{name}' is not a fund of that case. {cure}")
    tables = {product: rows[rows["fund"] == name].assign(fund="") for product, rows in case.model_points.items()}
    tables = {product: rows for product, rows in tables.items() if len(rows) and product != UNIT_LINKED}
    return replace(funds[name], model_points=tables, units={}, unit_values={})
