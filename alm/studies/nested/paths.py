"""What a worker does for a nested run: it draws the inner paths, values on them, and keeps none."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from alm.arrays import axis
from alm.case.case import Case
from alm.errors import RuleError
from alm.fund.projection import Projection
from alm.rolling.paths import YearEnd
from alm.store.blocks import BlockStore
from alm.store.case_files import worker_case
from alm.store.folder import RunFolder
from alm.store.kept import kept
from alm.store.manifest import Manifest
from alm.studies.closing.stages import central_valuation
from alm.studies.nested.figures import VARIABLES
from alm.studies.nested.inner import inner_source, value_a_year_on
from alm.studies.nested.outer import factors, outer_source
from alm.valuation.figures import Valuation
from alm.valuation.supplier import SUPPLIER, case_pieces


def value_today(run: RunFolder, manifest: Manifest) -> Valuation:
    return kept(run, manifest.key, lambda: central_valuation(worker_case(run, manifest)))


def outer_values(case: Case, numbers: Sequence[int], again: bool = False) -> dict[str, list[float]]:
    """Each of VARIABLES for these outer paths. `again` values them on more inner paths, all new."""
    nested, outer, pieces = case.settings.nested, outer_source(case), case_pieces(case)
    projection, discount = Projection.prepare(case, SUPPLIER.pool(case)), float(case.curve.price(1))
    rows: dict[str, list[float]] = {name: [] for name in VARIABLES}
    for number in numbers:
        path = outer.block(number, number + 1)
        end = YearEnd.of(path, 0)
        source = inner_source(case, end, nested.inner * (nested.tail_multiple if again else 1), (number, again))
        try:
            value, dividend, identity_error = value_a_year_on(case, projection, pieces, end, source)
        except RuleError as error:
            raise RuleError(f"{error} That is on the outer path {number}.") from None
        row = {name: float(x[0]) for name, x in factors(path).items()} | {
            "shareholder_value": value.value,
            "dividend": dividend,
            "discounted_value": discount * (value.value + dividend),
            "standard_error": discount * (value.standard_error or 0.0),
            "identity_error": identity_error,
        }
        for name, x in row.items():
            rows[name].append(x)
    return rows


def values_dataset(rows: dict[str, list[float]], first: int = 0) -> xr.Dataset:
    variables = {name: ("scenario", np.array(rows[name]), label.attrs) for name, label in VARIABLES.items()}
    return xr.Dataset(variables, {"scenario": axis("scenario", first, first + len(rows["dividend"]))})


def write_values(block: range, numbers: Sequence[int], store: BlockStore, manifest: Manifest, again: bool) -> None:
    if not store.has(block):
        rows = outer_values(worker_case(store.run, manifest), numbers, again)
        store.write(block, values_dataset(rows, block.start))
