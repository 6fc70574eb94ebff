"""The kernel's own source, run as plain Python with one line changed."""

import inspect
import sys

from numba.core.dispatcher import Dispatcher

from alm.valuation.supplier import SUPPLIER


def plant(monkeypatch, step, old, new):
    """`old` must stand once in the function called `step`."""
    modules = [
        module
        for name, module in sys.modules.items()
        if name.startswith(("alm.fund.", "alm.liabilities.", "alm.lanes", "alm.assets.derivatives"))
    ]
    for module in modules:
        for name, value in list(vars(module).items()):
            if isinstance(value, Dispatcher):
                monkeypatch.setattr(module, name, value.py_func)
    [sound] = {getattr(module, step) for module in modules if hasattr(module, step)}
    source, faulty = inspect.getsource(sound).removeprefix("@step\n").removeprefix("@entry\n"), {}
    assert source.count(old) == 1, f"{old!r} stands {source.count(old)} times in {step}"
    exec(source.replace(old, new), sound.__globals__, faulty)
    for module in modules:
        if hasattr(module, step):
            monkeypatch.setattr(module, step, faulty[step])
    SUPPLIER.forget()
