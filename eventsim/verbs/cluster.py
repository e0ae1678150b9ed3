"""Runs tasks on a Dask cluster. A task and its result travel as bytes, so no disk is shared."""

import contextlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from typing import Any

import cloudpickle

from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.version import __version__

_SECONDS_TO_CONNECT = 4
_SECONDS_FOR_FIRST_WORKER = 10
_SECONDS_WITHOUT_WORKERS = 60


def _on_worker() -> Callable[[str, bytes | None], tuple[str | None, Any]]:
    """A closure is sent whole, so it runs even on a worker that has another eventsim, or none."""

    def perform(wanted: str, task: bytes | None) -> tuple[str | None, Any]:
        try:
            from eventsim.version import __version__ as found
        except ImportError:
            return None, None
        return found, pickle.loads(task)() if task and found == wanted else None

    return perform


class Cluster:
    def __init__(self, address: str, client: Any) -> None:
        self._address, self._client = address, client

    def threads(self) -> int:
        return int(sum(self._client.nthreads().values()))

    def check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_SECONDS_FOR_FIRST_WORKER)
        except TimeoutError:
            raise EventsimError(
                f"The scheduler at {self._address} has no workers. Start some with `dask worker {self._address}`."
            ) from None
        for worker, (found, _) in self._client.run(_on_worker(), __version__, None).items():
            _check_version(f"The worker {worker}", found)

    def submit(self, task: Callable[[], Any]) -> "_Pending":
        return _Pending(self, self._client.submit(_on_worker(), __version__, cloudpickle.dumps(task), pure=False))


def _check_version(who: str, found: str | None) -> None:
    if found != __version__:
        has = "has no eventsim" if found is None else f"has eventsim {found}"
        raise EventsimError(f"{who} {has}, and this is {__version__}. Install the same version on every worker.")


class _Pending:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster, self._future = cluster, future

    def result(self) -> Any:
        import distributed

        last_seen = time.monotonic()
        try:
            while time.monotonic() - last_seen < _SECONDS_WITHOUT_WORKERS:
                with contextlib.suppress(TimeoutError):
                    found, result = self._future.result(timeout=5)
                    _check_version("A worker that joined later", found)
                    return result
                if self._cluster.threads():
                    last_seen = time.monotonic()
            reason = "its workers have all gone"
        except (distributed.KilledWorker, distributed.CancelledError, OSError, RuntimeError) as error:
            reason = str(error).partition("\n")[0] or type(error).__name__
        raise WorkInterruptedError(f"The cluster stopped working ({reason}). Restore it, and add --resume.")

    def cancel(self) -> None:
        """Closing the client cancels all that it submitted."""


@contextlib.contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError:
        raise EventsimError(
            "--scheduler needs Dask. Install eventsim with its extra: pip install 'PATH[dask]'."
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, ImportError) as error:
        raise EventsimError(
            f"No Dask scheduler answers at '{address}'. Start one, or check the address, such as tcp://HOST:8786."
        ) from error
    with contextlib.closing(client):
        cluster = Cluster(address, client)
        cluster.check_workers()
        yield cluster
