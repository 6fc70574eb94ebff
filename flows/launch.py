"""Running a study as a Prefect flow: its stages are Prefect tasks, and their chunks Dask tasks."""

import sys
import time

from alm.store.folder import RunFolder
from alm.store.manifest import Manifest, claim, finish
from alm.valuation.results import Results
from flows.cluster import ClusterChoice, connect
from flows.prefect_api import starting_prefect
from flows.study import Stage, Study


def launch(study: Study, out: str, cluster: ClusterChoice, force: bool = False) -> Results:
    run, manifest = RunFolder.at(out), study.manifest()
    if stored := claim(run, manifest, force):
        print(f"{run.url} already holds this run, finished.", file=sys.stderr)
        return stored
    with starting_prefect() as prefect_ready, connect(cluster) as client:
        study.warm_up()
        with prefect_ready():
            _run_flow(study.stages(run, client), run, manifest)
    results = study.results()
    finish(run, manifest, results)
    return results


def _run_flow(stages: list[Stage], run: RunFolder, manifest: Manifest) -> None:
    from prefect import flow, task
    from prefect.cache_policies import NO_CACHE
    from prefect.events.worker import EventsWorker

    def run_stage(stage: Stage) -> None:
        @task(name=stage.name, task_run_name=stage.name, cache_policy=NO_CACHE, persist_result=False)
        def timed() -> None:
            start = time.perf_counter()
            stage.run()
            manifest.stage_seconds[stage.name] = round(time.perf_counter() - start, 3)
            manifest.save(run)

        timed()

    @flow(name=manifest.kind, persist_result=False)
    def study_flow(out: str) -> None:
        for stage in stages:
            run_stage(stage)

    try:
        study_flow(run.url)
    finally:
        EventsWorker.drain_all()  # while the server is still there
