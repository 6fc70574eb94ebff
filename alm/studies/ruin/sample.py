"""All scenarios of a study, reduced to what the figures need."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from alm.arrays import Floats, labels
from alm.studies.ruin.paths import BY_SHARE, Paths
from alm.valuation.estimators import Estimator

MOST_BATCHES = 2**14
"""Beyond this many scenarios, errors are kept by batches of them, which bounds the memory."""


@dataclass(frozen=True)
class Sample:
    values: dict[str, Floats]  # the fields of `Paths` that are not by year
    means: dict[str, Floats]  # the means of the others, on (year,)
    outgo_errors: Floats  # (batch, year) what each batch adds to the error of the mean discounted outgo
    mean: Estimator

    @classmethod
    def of(cls, blocks: Iterable[Paths], count: int, years: int) -> Self:
        """From blocks in the order of their scenarios."""
        batches, start = np.arange(count) % MOST_BATCHES, 0
        values: dict[str, list[Floats]] = {}
        means: dict[str, Floats] = {}
        outgo = np.zeros((min(count, MOST_BATCHES), years + 1))
        for paths in blocks:
            for name in labels(Paths):
                if (array := getattr(paths, name)).ndim == 1 or name == BY_SHARE:
                    values.setdefault(name, []).append(array.copy())
                else:
                    means[name] = means.get(name, 0) + array.sum(axis=0) / count
            np.add.at(outgo, batches[start : start + len(paths.margin)], paths.discounted_outgo)
            start += len(paths.margin)
        errors = (outgo - np.outer(np.bincount(batches), means["discounted_outgo"])) / count
        joined = {name: np.concatenate(parts) for name, parts in values.items()}
        return cls(joined, means, errors, Estimator.plain(batches))

    def __getitem__(self, name: str) -> Floats:
        return self.values[name]

    def __len__(self) -> int:
        return len(self["margin"])
