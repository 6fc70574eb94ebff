"""The central run, which every closing has, and its figures."""

from dataclasses import dataclass, replace

from alm.arrays import Floats
from alm.fund.projection import Projection
from alm.liabilities.pooling import Pool
from alm.solvency.reinsurance import Recoverables, recoverable_figures, recoverables
from alm.studies.closing.projecting import Book, project, units
from alm.studies.closing.workspace import Workspace
from alm.studies.executor import Executor, Pending
from alm.valuation.cautions import central_cautions
from alm.valuation.figures import Projected, Valuation, valuation, within_rounding
from alm.valuation.policies import pooled_policies_control


@dataclass(frozen=True)
class Central:
    """What the later stages take from it."""

    space: Workspace
    book: Book
    pool: Pending
    martingale: Pending
    projected: Pending
    weights: Pending  # of each path, in every mean
    ceded: Pending  # the `Recoverables`

    def units(self) -> Pending:
        """On the certainty-equivalent path."""
        return self.book.units[self.space.units_key, None]


def project_central(executor: Executor, space: Workspace, book: Book, pool: Pending) -> Central:
    martingale = executor.submit(space.martingale)
    units_on, kept = units(executor, space, book), (None, space.tiles[0])  # more tiles would grow with the scenarios
    book = replace(book, units={(space.units_key, tile): units_on(tile) for tile in kept})
    [projected] = project(executor, "project", book, [(space, pool, martingale)])
    ceded = executor.submit(recoverables, projected, pool, book.units[space.units_key, None])
    return Central(space, book, pool, martingale, projected, executor.submit(_weights, projected), ceded)


def central_figures(central: Projected, pool: Pool, units: Floats | None, ceded: Recoverables) -> Valuation:
    estimates, controls = valuation(central)
    estimates |= recoverable_figures(central, ceded)
    statements = within_rounding("statements", "worst path", central.worst("statement_gap"))
    projection = Projection.prepare(central.case, pool)
    policies = pooled_policies_control(central, projection, units)
    return Valuation(estimates, [*controls, statements, policies, *central_cautions(central, projection, units)])


def _weights(central: Projected) -> Floats:
    return central.estimator().weights
