"""Runs tasks on a Dask cluster. A task and its result travel as bytes, so no disk is shared."""

import contextlib
import logging
import math
import pickle
import time
from collections.abc import Callable, Iterator
from typing import Any

import cloudpickle

from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.mentions import option, switch
from eventsim.version import __version__

_SECONDS_TO_CONNECT = 4
_SECONDS_FOR_FIRST_WORKER = 10
_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_TO_FETCH = 600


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
        self._threads, self._counted_at = 0, -math.inf

    def threads(self) -> int:
        """Asked afresh each second, since workers come and go. 0 if the scheduler does not answer."""
        if time.monotonic() - self._counted_at > 1:
            try:
                self._threads = int(sum(self._client.nthreads().values()))
            except (OSError, RuntimeError, AttributeError):
                self._threads = 0
            self._counted_at = time.monotonic()
        return self._threads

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
        sent = cloudpickle.dumps(task)
        try:
            return _Pending(self, self._client.submit(_on_worker(), __version__, sent, pure=False))
        except Exception as error:  # a closed client raises several kinds
            raise _stopped("the scheduler has gone") from error


def _check_version(who: str, found: str | None) -> None:
    if found != __version__:
        has = "has no eventsim" if found is None else f"has eventsim {found}"
        raise EventsimError(f"{who} {has}, and this is {__version__}. Install the same version on every worker.")


def _stopped(reason: str) -> WorkInterruptedError:
    return WorkInterruptedError(f"The cluster stopped working ({reason}). Restore it, and add {switch('resume')}.")


class _Pending:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster, self._future = cluster, future

    def result(self) -> Any:
        import distributed

        last_seen = time.monotonic()
        while not self._future.done():
            time.sleep(0.01)
            if self._cluster.threads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                raise _stopped("it has no workers left")
        try:
            found, result = self._future.result(timeout=_SECONDS_TO_FETCH)
        except (Exception, distributed.CancelledError) as error:
            if self._future.status == "error" and not isinstance(error, distributed.KilledWorker):
                raise  # the task's own
            raise _stopped(str(error).partition("\n")[0] or type(error).__name__) from error
        _check_version("A worker that joined later", found)
        return result

    def cancel(self) -> None:
        """Closing the client cancels all that it submitted."""


@contextlib.contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError:
        raise EventsimError(
            f"{option('scheduler')} needs Dask. Install eventsim with its extra: pip install 'PATH[dask]'."
        ) from None
    for name in ("distributed", "distributed.client"):  # they log tracebacks of what we go on to say in one line
        logging.getLogger(name).setLevel(logging.CRITICAL)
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
