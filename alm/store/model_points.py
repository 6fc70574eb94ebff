"""Checked model points in blocks, so that nobody holds them all and workers need not see the user's files."""

import io
import tempfile
from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from alm.liabilities.products import Block
from alm.store.checked import read_checked, sha256
from alm.store.folder import RunFolder
from alm.store.manifest import INPUTS
from alm.store.marks import is_kept, keep, keep_only
from alm.store.scratch import scratch

BLOCKS = f"{INPUTS}/model_points"


def parquet_bytes(table: pd.DataFrame) -> bytes:
    """A column with few values is stored as a dictionary, and other numbers byte by byte, which compresses best."""
    sample, out = table.iloc[:: max(len(table) // 1000, 1)], io.BytesIO()
    few = [name for name in table if sample[name].nunique() <= len(sample) / 4]
    split = [name for name in table if name not in few and table[name].dtype.kind == "f"]
    encodings = dict.fromkeys(split, "BYTE_STREAM_SPLIT")
    columns = pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
    pyarrow.parquet.write_table(
        columns, out, compression="zstd", use_dictionary=few, column_encoding=encodings, write_statistics=False
    )
    return out.getvalue()


def parquet_table(content: bytes) -> pd.DataFrame:
    table = pyarrow.parquet.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
    return table.to_pandas(use_threads=False, split_blocks=True)


class Spool:
    """A `Keep` that writes blocks of `size` rows at most to a temporary folder, until there is a run to take them."""

    def __init__(self, size: int) -> None:
        self._size, self._scratch = size, tempfile.TemporaryDirectory(prefix="book-", dir=scratch())
        self.folder = RunFolder.at(self._scratch.name)
        self._files: list[tuple[str, str]] = []
        self._waiting: dict[str, list[pd.DataFrame]] = {}  # small pieces, which join up: each block has a fixed cost

    def __call__(self, product: str, points: pd.DataFrame) -> None:
        waiting = self._waiting.get(product, [])
        if waiting and (
            sum(map(len, waiting)) + len(points) > self._size or not points.dtypes.equals(waiting[0].dtypes)
        ):
            self._write(product)
        self._waiting.setdefault(product, []).append(points)
        if sum(map(len, self._waiting[product])) + len(points) > self._size:
            self._write(product)

    @property
    def files(self) -> list[tuple[str, str]]:
        """Of all the rows so far: the product, and a name that holds a hash of the content."""
        for product in list(self._waiting):
            self._write(product)
        return self._files

    def _write(self, product: str) -> None:
        points = pd.concat(self._waiting.pop(product))
        for rows in np.array_split(np.arange(len(points)), -(-len(points) // self._size)):
            content = parquet_bytes(points.iloc[rows[0] : rows[-1] + 1])
            file = f"{BLOCKS}/{product}-{sha256(content)[:20]}.parquet"
            self.folder.write_bytes(file, content)
            self._files.append((product, file))


def stage_blocks(run: RunFolder, spools: Iterable[Spool]) -> None:
    """Leave the run with the blocks of these spools and no other."""
    wanted = {file: spool.folder for spool in spools for _, file in spool.files}
    keep_only(run, BLOCKS, wanted)
    for file, folder in wanted.items():
        if not is_kept(run, file):
            keep(run, file, _block_bytes(folder, file))


def blocks_in(folder: RunFolder, files: Iterable[tuple[str, str]]) -> list[Block]:
    return [Block(product, partial(_read_block, folder, file)) for product, file in files]


def _block_bytes(folder: RunFolder, file: str) -> bytes:
    return read_checked(folder, file, file.removesuffix(".parquet").rpartition("-")[2])


def _read_block(folder: RunFolder, file: str) -> pd.DataFrame:
    return parquet_table(_block_bytes(folder, file))
