"""An insurer's funds: the case of a closing."""

from alm.fund.projection import compile_kernel
from alm.loading.load import build_case
from alm.settings.root import Settings
from alm.studies.closing.case_summary import case_view
from alm.studies.closing.stages import central_valuation
from alm.studies.kind import Kind

KIND = Kind("fund", Settings, build_case, central_valuation, case_view, "best_estimate", compile_kernel)
