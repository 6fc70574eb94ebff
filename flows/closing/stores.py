"""Where a closing keeps each of its intermediate results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from alm.case.case import Case
from alm.fingerprint import code_fingerprint, fingerprint
from alm.liabilities.products import Piece
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from alm.store.model_points import ModelPointBlock, read_parquet
from alm.valuation.variant import Variant

SCENARIOS, LIABILITIES, CASH_FLOWS = "scenarios.zarr", "liabilities.zarr", "cashflows.zarr"
MARTINGALE, CONVERGENCE = "martingale.zarr", "convergence.zarr"
SHOCK = "shock."
"""Before a shock's name, so that its subgroup cannot take the place of a variable such as `property`."""
BREAKDOWN, TEMPLATES = "breakdown.parquet", "templates"


@dataclass(frozen=True)
class Block:
    """A block of model points in the run's folder, and the table of their values that goes with it."""

    run: RunFolder
    points: ModelPointBlock
    values_file: str

    def values(self) -> pd.DataFrame:
        return read_parquet(self.run, self.values_file)

    def column(self, name: str) -> np.ndarray:
        return read_parquet(self.run, self.values_file, [name])[name].to_numpy()

    def pieces(self, variants: Sequence[Variant]) -> Iterator[list[Piece]]:
        """Those of each variant, from one reading."""
        points = self.points.read(self.run)
        marks = self.column("shocks") if any(variant.change for variant in variants) else None
        return (variant.pieces(Piece(self.points.product, points, variant.case.basis), marks) for variant in variants)


@dataclass(frozen=True)
class Stores:
    """Those of one variant. Its case holds no model points, and the central one has no name."""

    variant: Variant
    scenarios: BlockStore
    liabilities: BlockStore
    cash_flows: BlockStore
    keeps_flows: bool  # or only each path's present values

    @classmethod
    def central(cls, run: RunFolder, case: Case, book_key: str) -> Self:
        """`book_key` is a hash of the model points."""
        code, cut = code_fingerprint(), (case.scenarios.count, case.settings.execution.scenario_block)
        return cls(
            Variant("", case),
            BlockStore(run, SCENARIOS, fingerprint(code, case.scenarios, cut), *cut),
            BlockStore(run, LIABILITIES, fingerprint(code, case.basis, book_key)),
            BlockStore(run, CASH_FLOWS, fingerprint(code, case.projected_part(), book_key), *cut),
            keeps_flows=True,
        )

    def of_variant(self, variant: Variant, keeps_flows: bool) -> "Stores":
        """In subgroups of the central stores, which it shares where it changes nothing."""
        run, case, scenarios, liabilities = self.scenarios.run, variant.case, self.scenarios, self.liabilities
        cut, name = (scenarios.length, scenarios.block_size), f"{SHOCK}{variant.name}"
        if fingerprint(case.scenarios) != fingerprint(self.case.scenarios):
            scenarios = BlockStore(run, f"{SCENARIOS}/{name}", fingerprint(scenarios.key, case.scenarios), *cut)
        key = fingerprint(self.cash_flows.key, variant.name, case.projected_part(), keeps_flows)
        if variant.change:
            liabilities = BlockStore(run, f"{LIABILITIES}/{name}", key)
        size = cut[1] * (1 if keeps_flows else case.settings.execution.blocks_per_tile)
        return Stores(
            variant, scenarios, liabilities, BlockStore(run, f"{CASH_FLOWS}/{name}", key, cut[0], size), keeps_flows
        )

    @property
    def keeps_pool(self) -> bool:
        """If not, it lives on the workers while it is needed."""
        return self.keeps_flows or not self.variant.change

    @cached_property
    def units_key(self) -> str:
        """Of all that unit-linked flows depend on. A shock that leaves it alone takes those of the central run."""
        case, marked = self.case, self.variant.name if self.variant.change else ""
        return fingerprint(self.scenarios.key, marked, case.unit_values, case.basis, case.settings.assumptions)

    @property
    def is_laid_out(self) -> bool:
        return self.cash_flows.is_prepared() and not (self.keeps_flows and self.certainty_equivalent.missing())

    @property
    def case(self) -> Case:
        return self.variant.case

    @property
    def certainty_equivalent(self) -> BlockStore:
        return BlockStore(self.cash_flows.run, f"{self.cash_flows.name}/certainty_equivalent", self.cash_flows.key)

    @property
    def funds(self) -> dict[str, BlockStore]:
        """The central cash flows of each of several funds."""
        store, names = self.cash_flows, () if self.variant.name else self.case.settings.funds
        return {
            n: BlockStore(store.run, f"{store.name}/fund.{n}", store.key, store.length, store.block_size) for n in names
        }

    @property
    def tiles(self) -> list[range]:
        return list(dict.fromkeys(map(self.tile_of, self.scenarios.blocks)))

    def tile_of(self, block: range) -> range:
        """The scenarios that unit-linked model points take together with those of `block`."""
        size = self.scenarios.block_size * self.case.settings.execution.blocks_per_tile
        start = block.start - block.start % size
        return range(start, min(start + size, self.scenarios.length))
