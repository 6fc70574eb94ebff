"""Checked model points in the run's folder, so that workers need not see the user's files."""

import io
from dataclasses import dataclass

import pandas as pd

from alm.case.case import Case
from alm.fingerprint import fingerprint
from alm.liabilities.products import blocks
from alm.store.folder import RunFolder
from alm.store.manifest import INPUTS


@dataclass(frozen=True)
class ModelPointBlock:
    product: str
    key: str  # a hash of its content

    @property
    def file(self) -> str:
        return f"{INPUTS}/model_points/{self.product}-{self.key}.parquet"

    def read(self, run: RunFolder) -> pd.DataFrame:
        return pd.read_parquet(io.BytesIO(run.read_bytes(self.file)))


def stage_model_points(run: RunFolder, case: Case) -> list[ModelPointBlock]:
    """Write the blocks that the run does not hold yet."""
    staged = []
    for product, points in blocks(case.model_points, case.settings.execution.model_point_block):
        block = ModelPointBlock(product, fingerprint(points))
        if not run.exists(block.file):
            run.write_bytes(block.file, points.to_parquet(index=False))
        staged.append(block)
    return staged
