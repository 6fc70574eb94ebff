"""Running a study as a Prefect flow on a Dask cluster."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from distributed import Client
from prefect import Flow
from prefect.artifacts import create_table_artifact

from alm.case.case import Case
from alm.store.lock import Lease
from alm.store.run import Run
from alm.studies.executor import Executor
from alm.studies.study import Study, conduct
from alm.valuation.results import ControlError
from flows.cluster import ClusterChoice, check_workers, connect
from flows.executor import FlowExecutor
from flows.memory import give_back
from flows.prefect_api import prefect_server
from flows.signatures import sharing


class StudyFlow(Flow[..., Run]):
    """A flow that has a private Prefect server while it runs, unless one is configured."""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        with prefect_server():
            return super().__call__(*arguments, **named)

    def with_options(self, **options: Any) -> Any:
        copy = super().with_options(**options)
        copy.__class__ = type(self)
        return copy

    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Prefect would send its server the whole content of a case, policies included."""
        kept_back = {n: f"<{type(x).__name__}>" for n, x in parameters.items() if isinstance(x, Case | Run | Client)}
        return super().serialize_parameters(parameters | kept_back)


def study_flow(read: Callable[..., Study]) -> StudyFlow:
    """The studies check their own inputs, and name the place and the cause, so Prefect does not."""
    function = sharing(_launch, read)
    function.__doc__ = f"{read.__doc__}\n\n{inspect.getdoc(_launch)}"
    return StudyFlow(
        function, flow_run_name=f"{read.__name__} {{out}}", validate_parameters=False, persist_result=False
    )


def _launch(
    read: Callable[..., Study],
    given: dict[str, Any],
    *,
    client: Client | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
) -> Run:
    """It writes the run to the folder `out`, local or `s3://`, and returns it. `force` replaces a finished run.

    The work is done on `client`, which is left open, on the Dask scheduler at the address `scheduler`, or else on
    `workers` local processes. It raises `alm.InputError` on bad input, and `alm.ControlError` when a control fails.
    """
    cluster = ClusterChoice(client, workers, scheduler)

    @contextmanager
    def start(lease: Lease) -> Iterator[Executor]:
        give_back()  # what reading the book took
        with connect(cluster) as client:
            check_workers(client, lease.folder)
            executor = FlowExecutor(client, lease.check)
            with executor.watchdog:
                yield executor

    run = conduct(read(**given), given["out"], force, start)
    figures = [{"figure": name} | figure for name, figure in run.results.to_dict()["figures"].items()]
    create_table_artifact(figures, key=f"{run.kind}-results", description=f"Figures of {run.path}")
    if not run.results.passed:
        raise ControlError(run.results)
    return run
