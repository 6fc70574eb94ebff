"""An insurer's funds: the case of a closing."""

from alm.case.load import build_case
from alm.case.plan import read_openings
from alm.case.settings.root import Settings
from alm.report.case_summary import case_view
from alm.valuation.central import central_valuation
from alm.valuation.supplier import thread_supplier
from alm.valuation.warm_up import compile_kernel
from flows.kinds import Kind

KIND = Kind(
    name="fund",
    schema=Settings,
    build=build_case,
    evaluate=lambda case: central_valuation(case, thread_supplier()),
    view=case_view,
    headline="best_estimate",
    check_more=read_openings,
    warm_up=compile_kernel,
)
