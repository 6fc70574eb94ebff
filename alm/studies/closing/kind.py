"""An insurer's funds: the case of a closing."""

from dataclasses import replace

from alm.fund.projection import compile_kernel
from alm.settings.root import Settings
from alm.studies.closing.case_summary import case_view
from alm.studies.closing.figures import limited_to
from alm.studies.closing.spooled import SpooledCase
from alm.studies.closing.stages import close
from alm.studies.executor import Executor
from alm.studies.kind import Kind
from alm.valuation.figures import Valuation


def whole_closing(spooled: SpooledCase) -> Valuation:
    return close(Executor(), spooled.workspace, spooled.book.blocks).valuation


def _central(spooled: SpooledCase) -> Valuation:
    return whole_closing(replace(spooled, case=limited_to(spooled.case)))


def _warm_up(spooled: SpooledCase) -> None:
    compile_kernel(spooled.case)


KIND = Kind("fund", Settings, SpooledCase.build, _central, case_view, "best_estimate", _warm_up)
