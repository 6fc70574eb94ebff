"""Array types, and the labels that every stored variable carries."""

from typing import Annotated, Any, NamedTuple, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class Label(NamedTuple):
    long_name: str
    units: str = "EUR"

    @property
    def attrs(self) -> dict[str, Any]:
        return {"long_name": self.long_name, "units": self.units}


def labels(holder: type) -> dict[str, Label]:
    """The labels of a class whose fields are declared as `Annotated[..., Label(...)]`."""
    hints = get_type_hints(holder, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items() if get_origin(hint) is Annotated}


_AXES = {
    "scenario": Label("Scenario number", "1"),
    "year": Label("Years since the valuation date", "year"),
    "maturity": Label("Time to maturity", "year"),
    "point": Label("Point of the grid", "1"),
    "group": Label("Group number", "1"),
}


def axis(name: str, start: int, stop: int) -> tuple[str, Ints, dict[str, Any]]:
    """A labelled xarray coordinate that counts from `start` up to, but without, `stop`."""
    return name, np.arange(start, stop), _AXES[name].attrs


def still_to_come(amounts: Floats) -> Floats:
    """Each year's amount plus all the later ones, along the last axis."""
    return amounts[..., ::-1].cumsum(axis=-1)[..., ::-1]


def cut(whole: range, size: int) -> list[range]:
    """Into consecutive blocks of `size`, and a last one with the rest."""
    return [whole[start : start + size] for start in range(0, len(whole), size)]
