"""Where the kernel keeps what changes: one array for all lanes, so that one copy sets them all back."""

from functools import cached_property
from typing import Any

import numpy as np

from alm.arrays import Floats, Ints
from alm.compiled import record_type
from alm.fund.state import Balance, Fund, Savers
from alm.lanes import LANES
from alm.rules.layout import SHOWN

BALANCE = record_type(Balance)
_CACHE_LINE = 8  # numbers


class Memory:
    """A state is what one path holds: its fields end to end. One thread at a time may use a memory."""

    def __init__(self, fields: dict[str, Floats]) -> None:
        """`fields` are those of `Savers` and `Fund`, for one path."""
        fields = {name: np.asarray(fields[name], np.float64) for name in (*Savers._fields, *Fund._fields)}
        self.opening: Floats = np.concatenate([values.ravel() for values in fields.values()])
        ends = np.cumsum([values.size for values in fields.values()])
        self._spans = {
            name: (end - fields[name].size, end, fields[name].shape) for name, end in zip(fields, ends, strict=True)
        }
        room = np.empty(LANES * len(self.opening) + _CACHE_LINE)
        self.numbers = room[-room.ctypes.data // room.itemsize % _CACHE_LINE :][: LANES * len(self.opening)]
        views: dict[str, Any] = {name: self._view(self.numbers, name) for name in fields}
        views["balance"] = views["balance"].view(BALANCE)[:, 0]
        views["shown"] = views["shown"].view(SHOWN)[..., 0]
        self.savers = Savers._make(views[name] for name in Savers._fields)
        self.funds = Fund._make(views[name] for name in Fund._fields)

    def _view(self, numbers: np.ndarray, name: str) -> np.ndarray:
        start, end, shape = self._spans[name]
        return numbers[LANES * start : LANES * end].reshape(
            (*shape, LANES) if name in Savers._fields else (LANES, *shape)
        )

    def field(self, states: Floats, name: str) -> Floats:
        """Out of states on (..., state)."""
        start, end, shape = self._spans[name]
        return states[..., start:end].reshape(*states.shape[:-1], *shape)

    def in_every_lane(self, state: Floats) -> Floats:
        numbers = np.empty(len(self.numbers))
        for name in self._spans:
            self._view(numbers, name)[...] = (
                self.field(state, name)[..., None] if name in Savers._fields else self.field(state, name)
            )
        return numbers

    @cached_property
    def places(self) -> Ints:
        """On (lane, state)."""
        numbers = np.arange(len(self.numbers))
        views = {name: self._view(numbers, name) for name in self._spans}
        return np.hstack(
            [v.T if name in Savers._fields else v.reshape(LANES, v[0].size) for name, v in views.items()]
        ).copy(order="C")
