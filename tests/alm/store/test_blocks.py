import numpy as np
import pytest
import xarray as xr

from alm.store.blocks import BlockStore, IncompleteStoreError, progress
from alm.store.folder import RunFolder


def rows(block):
    return xr.Dataset({"x": ("scenario", np.array(block, dtype=float))}, {"scenario": list(block)})


def half_written(tmp_path):
    store = BlockStore(RunFolder.at(tmp_path), "x.zarr", "key", length=5, block_size=2)
    store.prepare(rows(range(1)))
    store.write(range(2, 4), rows(range(2, 4)))
    return store


def test_an_incomplete_store_is_never_read(tmp_path):
    store = half_written(tmp_path)
    assert progress(store.run) == {"x.zarr": (1, 3)}
    with pytest.raises(IncompleteStoreError, match="2 of 3 blocks"):
        store.open()
    for block in store.missing():
        store.write(block, rows(block))
    assert store.open()["x"].to_numpy().tolist() == [0, 1, 2, 3, 4]


def test_blocks_from_other_inputs_are_not_reused(tmp_path):
    old = half_written(tmp_path)
    new = BlockStore(old.run, "x.zarr", "other", length=5, block_size=2)
    new.prepare(rows(range(1)))
    assert new.missing() == old.missing() == old.blocks
    assert xr.open_zarr(tmp_path / "x.zarr")["x"].isnull().all()


def test_a_subgroup_cannot_take_the_place_of_a_variable(tmp_path):
    store = half_written(tmp_path)
    with pytest.raises(ValueError, match="is a variable of its store"):
        BlockStore(store.run, "x.zarr/x", "key").write_whole(rows(range(1)))
    assert xr.open_zarr(tmp_path / "x.zarr")["x"].values[2] == 2
