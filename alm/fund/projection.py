"""The kernel as Python sees it: scenarios in, labelled cash flows out."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from alm.arrays import Floats, axis, labels
from alm.case.case import Case
from alm.compiled import record_type
from alm.fund import kernel
from alm.fund.accounts import Accounts, Workings
from alm.fund.opening import kernel_book, kernel_rules, opening_fund
from alm.fund.state import Book, Fund, Market, Rules
from alm.liabilities.pooling import Pool
from alm.scenarios.set import ScenarioSet

ACCOUNTS = record_type(Accounts)
WORKINGS = record_type(Workings)
LABELS = labels(Accounts)


@dataclass(frozen=True)
class Projection:
    """A fund ready to be projected. Its state is rewritten on each path, so one thread at a time may use it."""

    opening: Floats
    fund: Fund
    book: Book
    rules: Rules

    @classmethod
    def prepare(cls, case: Case, pool: Pool) -> Self:
        rules = kernel_rules(case, pool)
        fund = opening_fund(case, pool, rules)
        return cls(fund.memory.copy(), fund, kernel_book(case, pool), rules)

    def accounts(self, scenarios: ScenarioSet) -> np.ndarray:
        """Records of `Accounts` on (scenario, year from 0)."""
        # The kernel checks no index, so what it will read is checked here.
        needed = (len(scenarios), self.rules.horizon + 1, len(self.fund.bond_flows) - self.rules.horizon - 1)
        markets = Market(*(np.require(getattr(scenarios, name), np.float64, ["C", "W"]) for name in Market._fields))
        if any(array.shape != needed[: array.ndim] for array in markets):
            raise ValueError(f"Expected scenarios of shape {needed}, not {[array.shape for array in markets]}.")
        out = np.zeros(needed[:2], ACCOUNTS)
        kernel.project_block(self.opening, self.fund, self.book, markets, self.rules, out, np.zeros(1, WORKINGS)[0])
        return out


def cash_flows(accounts: np.ndarray, first_scenario: int = 0) -> xr.Dataset:
    """The records as one labelled variable a field."""
    scenarios, years = accounts.shape
    return xr.Dataset(
        {name: (("scenario", "year"), accounts[name], label.attrs) for name, label in LABELS.items()},
        {"scenario": axis("scenario", first_scenario, first_scenario + scenarios), "year": axis("year", 0, years)},
    )
