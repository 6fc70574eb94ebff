"""Trying the user's own rules on one path, to show what they decide."""

import numpy as np
from rich.console import Group, RenderableType

from alm.fund.accounts import HOLDINGS
from alm.fund.projection import Projection
from alm.report.terminal import table
from alm.rules.module import RuleModule
from alm.studies.closing import projecting
from alm.studies.closing.spooled import SpooledCase
from alm.studies.executor import Executor

_YEARS = (1, 2, 3, 5, 10, 20, 30)
_RATES = ("target_rate", "served_rate", "lapse_rate")
_AMOUNTS = ("realised_gains", "ppe_released", "ppe_added", "margin_given_up")


def rules_view(spooled: SpooledCase) -> RenderableType:
    """On the first scenario, without the result of the units. Raises `RuleError` if a rule fails there."""
    case, path = spooled.case, spooled.case.scenarios.block(0, 1)
    assert case.own_rules
    pool = projecting.pool(Executor(), spooled.workspace, projecting.Book(spooled.book.blocks))
    file, by_fund = case.own_rules.file, Projection.prepare(case, pool).by_fund(path)
    facts = [("SHA-256", file.sha256), ("decisions", ", ".join(case.own_rules.decisions))]
    facts += [(name, f"{number:g}") for name, number in RuleModule.of(file).numbers.items()]
    years = [year for year in _YEARS if year <= case.settings.horizon]
    return Group(
        table(f"Rules of {file.name}", ["", ""], facts, text_columns=2),
        *(
            table(f"{name}{': ' * bool(name)}Scenario 0, by year", ["", *map(str, years)], _rows(accounts[0, years]))
            for name, accounts in by_fund.items()
        ),
    )


def _rows(accounts: np.ndarray) -> list[list[str]]:
    held = sum(accounts[name] for name in HOLDINGS)
    shares = {f"share of {name}": accounts[name] / np.where(held > 0, held, np.inf) for name in HOLDINGS}
    ratios = {name: accounts[name] for name in _RATES} | {name: x for name, x in shares.items() if x.any()}
    rows = [[name, *(f"{x:.2%}" for x in values)] for name, values in ratios.items()]
    return rows + [[name, *(f"{x:,.0f}" for x in accounts[name])] for name in _AMOUNTS]
