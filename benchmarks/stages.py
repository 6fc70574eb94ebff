"""A study on a cluster, measured stage by stage."""

import tempfile
import time
from pathlib import Path

from distributed import get_task_stream

from alm.store.folder import RunFolder
from flows.executor import FlowExecutor


class Watched(FlowExecutor):
    """Runs the stages without Prefect, and notes each one's seconds, its Dask tasks and the bytes that it writes."""

    def __init__(self, client, out):
        super().__init__(client)
        self.client, self.out, self.stages = client, Path(out), {}

    def stage(self, name, function, *arguments):
        def size():
            return sum(file.stat().st_size for file in self.out.rglob("*") if file.is_file())

        before, start = size(), time.perf_counter()
        with get_task_stream(self.client) as stream:
            made = function(*arguments)
        spans = [s["stop"] - s["start"] for task in stream.data for s in task["startstops"] if s["action"] == "compute"]
        self.stages[name] = time.perf_counter() - start, spans, size() - before
        return made


def watched(study, client):
    """For each stage: its seconds, those of each of its tasks, and its bytes."""
    with tempfile.TemporaryDirectory() as out:
        study.run(RunFolder.at(out), executor := Watched(client, out))
    return executor.stages
