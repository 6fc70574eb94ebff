"""Small closings under IFRS 17."""

from alm.studies.closing.figures import closing_warnings
from alm.studies.closing.stages import close_in_process
from tests.support.cases import NO_VOLATILITY

ONLY = {"outputs.parts": ["ifrs"]}
NO_RA = ONLY | {"ifrs.risk_adjustment": {"method": "share", "share": 0}}
CERTAIN = NO_RA | NO_VOLATILITY


def closed(case):
    valuation, ifrs = (done := close_in_process(case)).valuation, done.ifrs
    assert all(control.passed is not False for control in valuation.controls)
    return {name: estimate.value for name, estimate in valuation.estimates.items()}, ifrs


def by_group(ifrs, name, year=0):
    amounts = ifrs.stores["groups"][name]
    return (amounts.sel(year=year) if "year" in amounts.dims else amounts).to_series().to_dict()


def warned(case):
    return "\n".join(closing_warnings(case))


def following(folder, text):
    """The setting that makes a case follow the closing that wrote `text` as its `ifrs.json`."""
    (folder / "before").mkdir(exist_ok=True)
    (folder / "before/ifrs.json").write_text(text)
    return {"ifrs.previous": "before"}


def cover(margin, **columns):
    """For one year, with no reserve. With no interest and a death rate of 1%, it earns `margin`, of 30 at most."""
    return {"death_capital": 10_000, "term": 1, "premium": 130, "premium_commission": (30 - margin) / 130} | columns
