"""A whole study in this process, tile by tile as the flow does it."""

from functools import reduce

import numpy as np
import pandas as pd

from alm.arrays import Floats
from alm.case.ruin.case import RuinCase
from alm.ruin.book import Book, book_of
from alm.ruin.deaths import mean_flows, tile_flows
from alm.ruin.figures import Outcome, outcome
from alm.ruin.markets import simulate_markets
from alm.ruin.paths import Markets, Paths
from alm.ruin.projection import project
from alm.ruin.sample import Sample


def case_book(case: RuinCase, rows: pd.DataFrame) -> Book:
    return book_of(rows, case.basis, case.settings.assumptions.expenses)


def trial(case: RuinCase) -> tuple[Markets, Paths]:
    """One row in one scenario. It compiles the kernels, and has the layout of the whole."""
    book, markets = case_book(case, case.annuities.head(1)), simulate_markets(case, range(1))
    flows = tile_flows(book, case.trend, range(1))
    return markets, project(case, markets, flows, flows[1, 0])


def study(case: RuinCase) -> Outcome:
    return outcome(case, *simulate(case))


def simulate(case: RuinCase) -> tuple[Sample, Floats]:
    """The sample, and the book's mean flows."""
    books = [case_book(case, rows) for rows in case.row_blocks()]
    expected = reduce(np.add, (mean_flows(book, case.trend) for book in books))

    def paths(block: range) -> Paths:
        flows = reduce(np.add, (tile_flows(book, case.trend, block) for book in books))
        return project(case, simulate_markets(case, block), flows, expected)

    return Sample.of(map(paths, case.scenario_blocks()), case.scenarios.count, case.basis.horizon), expected
