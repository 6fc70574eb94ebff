"""Running a study as a Prefect flow: its stages are Prefect tasks, and their chunks Dask tasks."""

import sys
import time
from contextlib import ExitStack
from importlib import import_module
from threading import Thread
from typing import Any

from alm.errors import InputError
from alm.report.language import Language
from alm.store.folder import RunFolder
from alm.store.integrity import digest, outputs_of
from alm.store.lock import holds, locked
from alm.store.manifest import PAGE, REPORTS, RESULTS, Manifest, begin, finish, finished_results
from alm.valuation.results import Results
from flows.cluster import ClusterChoice, check_workers, connect, submit
from flows.prefect_api import starting_prefect
from flows.study import Stage, Study

RETRIES = 2


def launch(study: Study, out: str, cluster: ClusterChoice, force: bool = False) -> Results:
    run, manifest, say = RunFolder.at(out), study.manifest(), Language.chosen()
    with ExitStack() as stack:
        try:
            stored = finished_results(run, manifest, force)
            if stored is None:
                token = stack.enter_context(locked(run))
                stored = finished_results(run, manifest, force)  # another command may just have ended
        except OSError as error:
            raise InputError(f"--out {run.url}: cannot be written: {error.strerror or error}.") from None
        if stored:
            print(f"{run.url} already holds this run, finished.", file=sys.stderr)
            if not all(map(run.exists, REPORTS)):
                _report(run, say)
            return stored
        prefect_ready, client = stack.enter_context(starting_prefect()), stack.enter_context(connect(cluster))
        check_workers(client, run, token)
        begin(run, manifest)
        study.warm_up()
        with prefect_ready():
            Thread(target=import_module, args=["alm.report.reports"]).start()  # while the workers are busy
            _run_flow(study, study.stages(run, client), run, manifest)
        if not holds(run, token):
            raise OSError(f"{run.url}: another command has taken this folder over.")
        run.write_json(RESULTS, study.results().to_dict())
        outputs = outputs_of(run)
        finish(
            run,
            manifest,
            dict(zip(outputs, client.gather([submit(client, digest, name, run) for name in outputs]), strict=True)),
        )
        _report(run, say)
    return study.results()


def _report(run: RunFolder, say: Language) -> None:
    from alm.report.reports import write_reports  # slow to import

    write_reports(run, say)
    print(f"Report: {run.url_of(PAGE)}", file=sys.stderr)


def _is_worth_retrying(task: object, run: object, state: Any) -> bool:
    return not isinstance(state.result(raise_on_failure=False), InputError)


def _run_flow(study: Study, stages: list[Stage], run: RunFolder, manifest: Manifest) -> None:
    from prefect import flow, task
    from prefect.artifacts import create_table_artifact
    from prefect.cache_policies import NO_CACHE
    from prefect.events.worker import EventsWorker

    def run_stage(stage: Stage) -> None:
        @task(
            name=stage.name,
            task_run_name=stage.name,
            cache_policy=NO_CACHE,
            retries=RETRIES,
            retry_delay_seconds=2,
            retry_condition_fn=_is_worth_retrying,
            persist_result=False,
        )
        def timed() -> None:
            start = time.perf_counter()
            stage.run()
            manifest.stage_seconds[stage.name] = round(time.perf_counter() - start, 3)
            manifest.save(run)

        timed()

    @flow(name=manifest.kind, flow_run_name=f"{manifest.kind} {manifest.case['valuation_date']}", persist_result=False)
    def study_flow(out: str) -> None:
        for stage in stages:
            run_stage(stage)
        figures = [{"figure": name} | figure for name, figure in study.results().to_dict()["figures"].items()]
        create_table_artifact(figures, key=f"{manifest.kind}-results", description=f"Figures of {out}")

    try:
        study_flow(run.url)
    finally:
        EventsWorker.drain_all()  # while the server is still there
