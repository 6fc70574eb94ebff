"""The workspace of a closing that has a run's folder. Workers read and write its stores themselves."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from alm.arrays import Label, cut
from alm.case.case import Case
from alm.case.rule_sets import rule_set
from alm.controls import Control
from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import cash_flows, consolidated
from alm.liabilities.pooling import Pool
from alm.scenarios.set import ScenarioSet
from alm.store.blocks import BlockStore
from alm.store.folder import RunFolder
from alm.store.manifest import POLICIES
from alm.store.marks import is_kept, keep, read_kept
from alm.store.model_points import parquet_bytes, parquet_table
from alm.studies.closing.workspace import Forwards, Workspace
from alm.valuation.present_values import Paths, paths_dataset, paths_from
from alm.valuation.variant import Variant

SCENARIOS, LIABILITIES, CASH_FLOWS = "scenarios.zarr", "liabilities.zarr", "cashflows.zarr"
SHOCK = "shock."
"""Before a shock's name, so that its subgroup cannot take the place of a variable such as `property`."""
_GUARANTEED = Label("Best estimate of the euro funds with no profit sharing")


@lru_cache(maxsize=16)
def _read_scenarios(store: BlockStore, block: range) -> ScenarioSet:
    """A store's key fixes its content, so what was read last is kept."""
    return ScenarioSet.from_dataset(store.read(block))


@dataclass(frozen=True)
class Stores(Workspace):
    run: RunFolder
    scenario_store: BlockStore
    liabilities: BlockStore | None  # None for a shocked pool that lives on the workers alone
    cash_flows: BlockStore

    @classmethod
    def central(cls, run: RunFolder, case: Case, book_key: str) -> Self:
        code, sizes = code_fingerprint(), (case.scenarios.count, case.settings.execution.scenario_block)
        return cls(
            Variant("", case),
            book_key,
            run,
            BlockStore(run, SCENARIOS, fingerprint(code, case.scenarios, sizes), *sizes),
            BlockStore(run, LIABILITIES, fingerprint(code, case.basis, book_key)),
            BlockStore(run, CASH_FLOWS, fingerprint(code, case.projected_part(), book_key), *sizes),
        )

    def of_variant(self, variant: Variant) -> "Stores":
        """In subgroups of the central stores, which it shares where it changes nothing."""
        case, name, keeps_flows = variant.case, f"{SHOCK}{variant.name}", variant.keeps_flows
        scenarios, liabilities, flows = self.scenario_store, self.liabilities, self.cash_flows
        if (own := fingerprint(case.scenarios)) != self.scenarios_key:
            scenarios = replace(scenarios, name=f"{SCENARIOS}/{name}", key=fingerprint(scenarios.key, own))
        key = fingerprint(flows.key, variant.name, case.projected_part(), keeps_flows)
        if variant.change:
            liabilities = BlockStore(self.run, f"{LIABILITIES}/{name}", key) if keeps_flows else None
        size = flows.block_size * (1 if keeps_flows else case.settings.execution.blocks_per_tile)
        flows = replace(flows, name=f"{CASH_FLOWS}/{name}", key=key, block_size=size)
        return Stores(variant, self.book_key, self.run, scenarios, liabilities, flows)

    def spans(self, tile: range) -> list[range]:
        return cut(tile, self.cash_flows.block_size)

    def undrawn(self) -> list[range]:
        self.scenario_store.prepare(self.case.scenarios.certainty_equivalent().to_dataset())
        return self.scenario_store.missing()

    def draw(self, block: range) -> None:
        if not self.scenario_store.has(block):
            self.scenario_store.write(block, self.case.scenarios.block(block.start, block.stop).to_dataset(block.start))

    def _scenario_block(self, block: range) -> ScenarioSet:
        return _read_scenarios(self.scenario_store, block)

    def martingale(self) -> Control:
        test = self._martingale_test()
        if not self.variant.name:
            BlockStore(self.run, "martingale.zarr", self.scenario_store.key).write_whole(test.table())
        return test.control()

    def has_pool(self) -> bool:
        return self.liabilities is not None and not self.liabilities.missing()

    def pool(self) -> Pool:
        assert self.liabilities
        return Pool.from_dataset(self.liabilities.open().load())

    def keep_pool(self, pool: Pool) -> None:
        if self.liabilities and self.liabilities.missing():
            self.liabilities.write_whole(pool.to_dataset())

    @property
    def _certainty_equivalent(self) -> BlockStore:
        return BlockStore(self.run, f"{self.cash_flows.name}/certainty_equivalent", self.cash_flows.key)

    @property
    def _funds(self) -> dict[str, BlockStore]:
        """The central cash flows of each of several funds."""
        names = () if self.variant.name else self.case.settings.funds
        return {name: replace(self.cash_flows, name=f"{CASH_FLOWS}/fund.{name}") for name in names}

    @property
    def _by_block(self) -> list[BlockStore]:
        """The stores that each block of paths is written to."""
        return [self.cash_flows, *self._funds.values()]

    def _flows(self, by_fund: dict[str, np.ndarray], first: int) -> xr.Dataset:
        return cash_flows(consolidated(by_fund), first) if self.variant.keeps_flows else xr.Dataset()

    def forwards(self) -> Forwards | None:
        """None too while a store that is written before or with them is lacking, so that it is made."""
        wholes = [self._certainty_equivalent, *filter(None, [self.liabilities])] if self.variant.keeps_flows else []
        if not all(store.is_prepared() for store in self._by_block) or any(store.missing() for store in wholes):
            return None
        kept = self.cash_flows.attributes()
        paths = {name: np.array([float(x)]) for name, x in kept["central_path"].items()}
        guaranteed = {fund: list(map(float, values)) for fund, values in kept["guaranteed_by_fund"]}
        return paths, guaranteed, {name: float(x) for name, x in kept["recount"].items()}

    def keep_forwards(self, forwards: Forwards, by_fund: dict[str, np.ndarray]) -> None:
        """That path gives the stores their layout. Its values are attributes, as text because NaN is not JSON."""
        (paths, guaranteed, recount), flows = forwards, self._flows(by_fund, 0)
        values = paths_dataset(paths).merge(flows)
        central = {name: repr(float(value[0])) for name, value in paths.items() if value.ndim == 1}
        gaps = {name: repr(gap) for name, gap in recount.items()}
        owed = [[fund, list(map(repr, own))] for fund, own in guaranteed.items()]
        self.cash_flows.prepare(values.assign_attrs(central_path=central, guaranteed_by_fund=owed, recount=gaps))
        for store in self._funds.values():
            store.prepare(flows)
        if self.variant.keeps_flows:
            whole = paths["best_estimate"] - paths["pv_unit_linked"]
            total = [sum(own[0] for own in guaranteed.values())]
            values["guaranteed"] = "scenario", total if guaranteed else whole, _GUARANTEED.attrs
            self._certainty_equivalent.prepare(values)
            self._certainty_equivalent.write(range(1), values)

    def unprojected(self) -> list[range]:
        missing = {block for store in self._by_block for block in store.missing()}
        return [block for block in self.cash_flows.blocks if block in missing]

    def paths(self, span: range) -> Paths | None:
        return paths_from(self.cash_flows.read(span)) if all(store.has(span) for store in self._by_block) else None

    def keep_paths(self, span: range, paths: Paths, by_fund: dict[str, np.ndarray]) -> None:
        """Where flows are kept, a span is one block."""
        for name, store in self._funds.items():
            store.write(span, cash_flows(by_fund[name], span.start))
        self.cash_flows.write(span, paths_dataset(paths, span.start).merge(self._flows(by_fund, span.start)))

    def policies_file(self, block_number: int) -> str:
        settings = self.case.settings
        key = fingerprint(self.cash_flows.key, settings.outputs.group_by, rule_set(settings))
        return f"{POLICIES}/{block_number:05}-{key}.parquet"

    def has_policies(self, blocks: int) -> bool:
        return all(is_kept(self.run, self.policies_file(number)) for number in range(blocks))

    def policies(self, block_number: int) -> pd.DataFrame:
        return parquet_table(read_kept(self.run, self.policies_file(block_number)))

    def keep_policies(self, block_number: int, table: pd.DataFrame) -> None:
        keep(self.run, self.policies_file(block_number), parquet_bytes(table))
