"""The books of a grid on a fund. Each is read once, and the base case's is pooled once, for all the workers."""

from collections.abc import Mapping
from dataclasses import replace

from alm.store.folder import RunFolder
from alm.store.model_points import stage_blocks
from alm.studies.closing import projecting
from alm.studies.closing.spooled import SpooledBook, SpooledCase
from alm.studies.closing.stores import Stores
from alm.studies.executor import Executor


def share_books(executor: Executor, run: RunFolder, base: SpooledCase, kept: Mapping) -> dict[str, SpooledBook]:
    """`kept` is what the folder of the case has kept. Its books are returned as the workers will find them."""
    books = {key: book for key, book in kept.items() if isinstance(book, SpooledBook)}
    stage_blocks(run, filter(None, (book.spool for book in books.values())))
    base = replace(base, book=base.book.staged_in(run))
    executor.call(
        bool, projecting.pool(executor, _stores(run, base), projecting.Book(base.book.blocks))
    )  # waits for it
    return {key: book.staged_in(run) for key, book in books.items()}


def take_shared_pool(run: RunFolder, point: SpooledCase) -> None:
    """If that is the pool of this point, and this worker does not hold it yet."""
    if not (space := point.workspace).has_pool() and (stores := _stores(run, point)).has_pool():
        space.keep_pool(stores.pool())


def _stores(run: RunFolder, spooled: SpooledCase) -> Stores:
    return Stores.central(run, spooled.case, spooled.workspace.book_key)
