"""A group retirement plan to price."""

from alm.fund.projection import compile_kernel
from alm.studies.kind import Kind
from alm.studies.pricing.fund import prepared
from alm.studies.pricing.inputs.load import build_pricing
from alm.studies.pricing.inputs.settings import PricingSettings
from alm.studies.pricing.study import value_quote
from alm.studies.pricing.terminal import plan_view

KIND = Kind(
    "pricing",
    PricingSettings,
    build_pricing,
    value_quote,
    plan_view,
    "nbm",
    lambda case: compile_kernel(prepared(case).larger),
)
