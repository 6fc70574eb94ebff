"""A group retirement plan to price."""

from alm.case.pricing.load import build_pricing
from alm.case.pricing.settings import PricingSettings
from alm.pricing.quote import value_quote
from alm.report.pricing import plan_view
from flows.kinds import Kind

KIND = Kind(
    name="pricing", schema=PricingSettings, build=build_pricing, evaluate=value_quote, view=plan_view, headline="nbm"
)
