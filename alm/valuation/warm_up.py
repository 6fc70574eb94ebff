"""Compiling the kernel once, so that workers find it on disk."""

from dataclasses import replace

from alm.case.case import Case
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool


def compile_kernel(case: Case) -> None:
    empty = replace(case, model_points={})
    Projection.prepare(empty, Pool.empty(case.settings.horizon)).accounts(case.scenarios.certainty_equivalent())
