"""Imported once by the process that local workers are forked from, so that none of them imports all this again."""

import gc
from importlib import import_module

gc.disable()
for module in ("distributed", "scipy.stats", "dask.array", "alm.studies.closing.study"):
    import_module(module)
gc.freeze()
gc.enable()
