"""Pricing cases for tests."""

import pandas as pd
import yaml

from alm.studies.pricing.inputs.load import load_pricing
from tests.support.cases import ROOT

PLAN = ROOT / "configs" / "group-retirement"
PUBLISHED = ROOT / "tests" / "published" / "retirement"
IMMORTAL_SAVERS = {"mortality.savers": {"male": "immortal.csv", "female": "immortal.csv"}}
NO_SCR = {"capital.later_closings": 0}
MARKET_VALUE = {"fund.accounting": "market_value"}


def example(settings=()):
    return load_pricing(PLAN, NO_SCR | dict(settings))


def small_plan(folder, members=({},), settings=()):
    """Members pay 10% of their salary, free of any charge or tax, under a flat curve of 3%.

    Unless they say otherwise they are men of 60 who earn 10,000 and retire at 62. In `q.csv`, 10% die each year.
    """
    pd.DataFrame([{"sex": "M", "age": 60, "salary": 10_000} | row for row in members]).to_csv(
        folder / "census.csv", index=False
    )
    pd.DataFrame({"maturity": [1, 150], "rate": 0.03}).to_csv(folder / "curve.csv", index=False)
    for name, rate in (("q", 0.1), ("immortal", 0)):
        pd.DataFrame({"age": range(121), "qx": rate}).to_csv(folder / f"{name}.csv", index=False)
    case = {
        "valuation_date": "2025-01-01",
        "census": "census.csv",
        "members": {"retirement_age": 62},
        "contributions": {"band_a": 0.1, "band_b": 0.1, "band_c": 0.1},
        "tariff": {},
        "annuity": {"tme": 0.06},
        "curve": {"file": "curve.csv"},
        "scenarios": {"count": 2},
        "capital": {"later_closings": 0},
    }
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return load_pricing(folder, dict(settings))
