"""A book of annuities, studied for its probability of ruin."""

from alm.case.ruin.case import RuinCase
from alm.case.ruin.load import build_ruin_case
from alm.case.ruin.settings import RuinSettings
from alm.report.ruin import ruin_case_view
from alm.ruin.in_process import study, trial
from flows.kinds import Kind


def _compile(case: RuinCase) -> None:
    trial(case)


KIND = Kind(
    name="ruin",
    schema=RuinSettings,
    build=build_ruin_case,
    evaluate=lambda case: study(case).valuation,
    view=ruin_case_view,
    headline="ruin_probability",
    warm_up=_compile,
)
