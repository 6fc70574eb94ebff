"""Arrays by name, of which most are nil in most books and take no room."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from alm.arrays import Floats


@dataclass(frozen=True)
class Vectors:
    shape: tuple[int, ...]  # (group, year from 0)
    held: dict[str, Floats]

    @classmethod
    def of(cls, shape: tuple[int, ...], arrays: Mapping[str, Floats]) -> "Vectors":
        return cls(shape, {name: np.ascontiguousarray(array) for name, array in arrays.items() if array.any()})

    def __getitem__(self, name: str) -> Floats:
        return self.held[name] if name in self.held else np.broadcast_to(0.0, self.shape)

    def each(self, groups: int, change: Callable[[Floats], Floats]) -> "Vectors":
        """`change` must leave nil as it is, and gives arrays with that many groups."""
        return Vectors((groups, *self.shape[1:]), {name: change(array) for name, array in self.held.items()})

    def total(self) -> Floats:
        return sum(self.held.values(), np.zeros(self.shape))

    def __add__(self, other: "Vectors") -> "Vectors":
        return Vectors(self.shape, {name: self[name] + other[name] for name in held_by([self, other])})


def held_by(several: Iterable[Vectors]) -> list[str]:
    return sorted({name for vectors in several for name in vectors.held})
