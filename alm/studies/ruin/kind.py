"""A book of annuities, studied for its probability of ruin."""

from alm.studies.kind import Kind
from alm.studies.ruin.inputs.load import build_ruin_case
from alm.studies.ruin.inputs.settings import RuinSettings
from alm.studies.ruin.study import study, trial
from alm.studies.ruin.terminal import ruin_case_view

KIND = Kind(
    "ruin", RuinSettings, build_ruin_case, lambda case: study(case).valuation, ruin_case_view, "ruin_probability", trial
)
