"""A case whose model points wait on disk, in blocks, so that a book of any size takes a bounded memory."""

from dataclasses import dataclass, field, replace
from typing import Self

from alm.case.case import Case
from alm.files.folder import CaseFolder
from alm.fingerprint import fingerprint
from alm.liabilities.basis import Basis
from alm.liabilities.products import Block
from alm.loading.book import read_book, reading_key, whole_tables
from alm.loading.checks import BookTotals
from alm.loading.load import build_case
from alm.settings.root import Settings
from alm.store.folder import RunFolder
from alm.store.model_points import Spool, blocks_in
from alm.studies.closing.workspace import Workspace
from alm.valuation.variant import Variant


@dataclass(frozen=True)
class SpooledBook:
    files: list[tuple[str, str]]  # the product, and a name that holds a hash of the content
    totals: BookTotals = field(compare=False)
    folder: RunFolder = field(compare=False)
    spool: Spool | None = field(compare=False)  # which owns the folder, until a run holds the files

    def staged_in(self, run: RunFolder) -> Self:
        return replace(self, folder=run, spool=None)

    @property
    def blocks(self) -> list[Block]:
        return blocks_in(self.folder, self.files)


@dataclass(frozen=True)
class SpooledCase:
    case: Case  # without model points
    book: SpooledBook

    @classmethod
    def build(cls, settings: Settings, folder: CaseFolder) -> Self:
        """A folder that keeps its tables keeps the book too, for the cases that would read the same rows."""
        known, key = {} if folder.tables is None else folder.tables, reading_key(settings)

        def read(basis: Basis | None) -> BookTotals:
            if key in known:
                return known[key].totals
            totals = read_book(folder, settings, basis, spool := Spool(settings.execution.model_point_block))
            if not folder.problems:
                known[key] = SpooledBook(spool.files, totals, spool.folder, spool)
            return totals

        return cls(build_case(settings, folder, read), known[key])

    @property
    def workspace(self) -> Workspace:
        return Workspace(Variant("", self.case), fingerprint(self.book.files))

    def whole(self) -> Case:
        return replace(self.case, model_points=whole_tables(self.book.blocks))
