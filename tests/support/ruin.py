"""Small ruin cases, and their paths."""

from pathlib import Path

import pandas as pd
import yaml

from alm.studies.ruin.deaths import mean_flows, tile_flows
from alm.studies.ruin.inputs.load import load_ruin_case
from alm.studies.ruin.markets import simulate_markets
from alm.studies.ruin.projection import project
from alm.studies.ruin.study import case_book, study
from alm.valuation.results import Results
from tests.support.cases import ROOT

RUIN_EXAMPLE = ROOT / "configs" / "annuity-ruin"
DEATH_RATE, LAST_AGE, RATE = 0.1, 100, 0.03
VASICEK = {"model": "vasicek", "mean_reversion": 0.3, "mean": 0.04, "volatility": 0.015, "initial": 0.02}
WILKIE = {"model": "wilkie", "mean": 0.005, "persistence": 0.6, "volatility": 0.02, "initial": 0.03}
EQUITIES = {"scenarios.equity": {"volatility": 0.2, "risk_premium": 0.04}, "ruin.basket": {"equity": 1}}


def published(name):
    return pd.read_csv(ROOT / "tests" / "published" / "annuity-ruin" / f"{name}.csv")


def ruin_case(folder, rows, settings=()):
    """Rates stay at RATE, which is also the technical rate. Everyone dies at DEATH_RATE, up to LAST_AGE."""
    folder = Path(folder)
    pd.DataFrame({"maturity": range(1, 151), "rate": RATE}).to_csv(folder / "curve.csv", index=False)
    pd.DataFrame({"age": range(LAST_AGE + 1), "qx": DEATH_RATE}).to_csv(folder / "q.csv", index=False)
    usual = {"sex": "M", "age": 70, "count": 1, "annuity": 1000, "technical_rate": RATE, "profit_share": 0}
    table = pd.DataFrame([usual | row for row in rows])
    blanks = {"reversion": 0, "increase": 0, "reserved_capital": 0, "frequency": 1}
    table.fillna(blanks).to_csv(folder / "annuities.csv", index=False)
    case = {
        "valuation_date": "2025-12-31",
        "curve": {"file": "curve.csv"},
        "scenarios": {"count": 1000},
        "assumptions": {"annuitant_mortality": {"male": "q.csv", "female": "q.csv"}},
        "liabilities": {"annuities": "annuities.csv"},
        "ruin": {"bonds": {"oat": {"maturity": 20}}},
    }
    (folder / "case.yaml").write_text(yaml.safe_dump(case))
    return load_ruin_case(folder, dict(settings))


def paths_of(case):
    """All scenarios and all rows as one tile."""
    book, block = case_book(case, case.annuities), range(case.scenarios.count)
    flows = tile_flows(book, case.trend, block)
    return project(case, simulate_markets(case, block), flows, mean_flows(book, case.trend))


def results_of(case):
    results = Results.of(*study(case).valuation)
    assert results.passed, results.controls
    return results


def errors_from(expected, figure):
    """How many of its standard errors a figure is from `expected`."""
    return abs(figure.value - expected) / figure.standard_error
