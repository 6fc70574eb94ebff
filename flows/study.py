"""What a flow is made of."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from distributed import Client

from alm.store.folder import RunFolder
from alm.store.manifest import Manifest
from alm.valuation.results import Results


class Stage(NamedTuple):
    """One Prefect task. It may be run again after a failure, and then does only what is missing."""

    name: str
    run: Callable[[], object]


class Study(Protocol):
    """A closing, a grid or any other calculation whose inputs are already read and checked."""

    def manifest(self) -> Manifest: ...

    def warm_up(self) -> None:
        """Runs while the servers start. Compiling here spares each worker from doing it."""

    def stages(self, run: RunFolder, client: Client) -> list[Stage]: ...

    def results(self) -> Results:
        """Once the stages have run."""
