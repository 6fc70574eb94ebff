"""A closing that is kept in a run's folder."""

from alm.fingerprint import code_fingerprint, fingerprint
from alm.fund.projection import compile_kernel
from alm.liabilities.products import Block
from alm.loading.case_file import CaseFile
from alm.settings.root import Settings
from alm.store.case_files import stage_files
from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.store.model_points import stage_blocks
from alm.studies.closing.figures import closing_warnings
from alm.studies.closing.outputs import write_outputs
from alm.studies.closing.spooled import SpooledCase
from alm.studies.closing.stages import close
from alm.studies.closing.stores import Stores
from alm.studies.executor import Executor
from alm.studies.study import Study
from alm.valuation.figures import Valuation
from alm.valuation.results import Results


class Closing(Study):
    def __init__(self, file: CaseFile) -> None:
        spooled = SpooledCase.build(file.settings(Settings), file.folder)
        self._case, self._book, self._book_key = spooled.case, spooled.book, spooled.workspace.book_key
        key = fingerprint(code_fingerprint(), self._case, self._book_key)
        self.manifest = Manifest.of_case("closing", key, self._case.origin)

    def run(self, folder: RunFolder, executor: Executor) -> Results:
        compile_kernel(self._case)
        case, stores = self._case, Stores.central(folder, self._case, self._book_key)
        closed = close(executor, stores, executor.stage("inputs", self._stage_inputs, folder))
        controls = executor.stage("outputs", write_outputs, executor, stores, closed)
        warnings = [*case.warnings, *closing_warnings(case)]
        return Results.of(*closed.valuation.plus(Valuation({}, controls)), warnings)

    def _stage_inputs(self, folder: RunFolder) -> list[Block]:
        stage_files(folder, self._case.origin.paths, self._case.origin.hashes)
        stage_blocks(folder, filter(None, [self._book.spool]))
        return self._book.staged_in(folder).blocks
