"""Where the stages of a closing find the scenarios, the pool and the paths of one variant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from alm.arrays import cut
from alm.case.case import Case
from alm.controls import Control
from alm.fingerprint import fingerprint
from alm.liabilities.pooling import Pool
from alm.scenarios.martingale import MartingaleTest
from alm.scenarios.set import ScenarioSet
from alm.valuation.guaranteed import Guaranteed
from alm.valuation.present_values import Paths
from alm.valuation.supplier import SUPPLIER
from alm.valuation.variant import Variant

Forwards = tuple[Paths, Guaranteed, dict[str, float]]
"""The values of the certainty-equivalent path, those of the guarantees, and the recount."""


@dataclass(frozen=True)
class Workspace:
    """This one writes nothing: it draws scenarios when they are asked for. `Stores` keeps all in a run's folder."""

    variant: Variant  # its case holds no model points, and the central one has no name
    book_key: str  # a hash of the model points

    @property
    def case(self) -> Case:
        return self.variant.case

    def of_variant(self, variant: Variant) -> "Workspace":
        return replace(self, variant=variant)

    @cached_property
    def scenarios_key(self) -> str:
        return fingerprint(self.case.scenarios)

    @cached_property
    def units_key(self) -> str:
        """Of all that unit-linked flows depend on. A shock that leaves it alone takes those of the central run."""
        case, marked = self.case, self.variant.name if self.variant.change else ""
        given = case.unit_values, case.basis, case.settings.assumptions, case.settings.reinsurance
        return fingerprint(self.scenarios_key, marked, *given)

    @property
    def tiles(self) -> list[range]:
        """The scenarios that unit-linked model points take together."""
        sizes = self.case.settings.execution
        return cut(range(self.case.scenarios.count), sizes.scenario_block * sizes.blocks_per_tile)

    def spans(self, tile: range) -> list[range]:
        """The scenarios of that tile that each chunk projects."""
        return [tile]

    def undrawn(self) -> list[range]:
        """The blocks of scenarios that must be drawn before any is read."""
        return []

    def draw(self, block: range) -> None:
        self._scenario_block(block)

    def scenarios(self, span: range) -> Iterator[tuple[range, ScenarioSet]]:
        return ((b, self._scenario_block(b)) for b in cut(span, self.case.settings.execution.scenario_block))

    def _scenario_block(self, block: range) -> ScenarioSet:
        return SUPPLIER.scenarios(self.case.scenarios, self.scenarios_key, block)

    def martingale(self) -> Control:
        known, key = SUPPLIER.martingale_tests, fingerprint(self.scenarios_key, self.case.curve)
        return known.get(key) or known.setdefault(key, self._martingale_test().control())

    def _martingale_test(self) -> MartingaleTest:
        test = MartingaleTest(self.case.curve, self.case.scenarios.batches())
        for block, scenarios in self.scenarios(range(self.case.scenarios.count)):
            test.add(scenarios, block.start)
        return test

    @property
    def _pool_key(self) -> str:
        return fingerprint(self.case.basis, self.book_key)

    def has_pool(self) -> bool:
        return not self.variant.change and self._pool_key in SUPPLIER.pools

    def pool(self) -> Pool:
        return SUPPLIER.pools[self._pool_key]

    def keep_pool(self, pool: Pool) -> None:
        if not self.variant.change:
            SUPPLIER.pools[self._pool_key] = pool

    def forwards(self) -> Forwards | None:
        return None

    def keep_forwards(self, forwards: Forwards, by_fund: dict[str, np.ndarray]) -> None:
        pass

    def unprojected(self) -> list[range]:
        return self.tiles

    def paths(self, span: range) -> Paths | None:
        return None

    def keep_paths(self, span: range, paths: Paths, by_fund: dict[str, np.ndarray]) -> None:
        """`by_fund` holds the accounts of the span's last block."""

    def has_policies(self, blocks: int) -> bool:
        return False

    def policies(self, block_number: int) -> pd.DataFrame:
        raise KeyError(block_number)

    def keep_policies(self, block_number: int, table: pd.DataFrame) -> None:
        pass
