"""Runs tasks in order: in this process, in a pool once the work would repay starting one, or on a cluster."""

import contextlib
import ctypes
import functools
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from typing import Any, TypeVar

import attrs

from eventsim.errors import WorkInterruptedError
from eventsim.mentions import option

T = TypeVar("T")

_SECONDS_WORTH_PROCESSES = 1.5
_SECONDS_WORTH_PROCESSES_OVER_THREADS = 8.0
_TASKS_AHEAD_PER_WORKER = 3
_MOST_THREADS = 8
_MOST_ROWS_WORTH_SENDING = 1_000_000


def in_order(
    tasks: Iterable[Callable[[], T]],
    count: int,
    workers: int | None,
    vectorised: bool,
    scheduler: str | None = None,
    rows_held: int = 0,
) -> Generator[T, None, None]:
    """Each task's result. Without `workers`, the first tasks are timed here to choose where the rest run.

    `vectorised` tasks spend their time in NumPy, so threads serve them too, and cost nothing to start. A process also
    gets a copy of the `rows_held` with every task, and for a long table that costs more than the task does.
    """
    remaining = iter(tasks)
    if scheduler is not None:
        from eventsim.running.cluster import connected

        with connected(scheduler) as cluster:
            yield from _bounded(
                cluster.submit, (functools.partial(_perform, task) for task in remaining), cluster.threads
            )
        return
    if vectorised:
        _keep_freed_memory()
    size = min(workers or _cores_in_sight(), count)
    if workers is None or size == 1:
        spent = 0.0
        for done, task in enumerate(remaining, 1):
            started = time.perf_counter()
            result = _perform(task)
            spent += time.perf_counter() - started
            yield result
            ahead = spent / done * (count - done) if size > 1 and count - done > 1 else 0
            threads_serve = ahead < _SECONDS_WORTH_PROCESSES_OVER_THREADS or rows_held > _MOST_ROWS_WORTH_SENDING
            if vectorised and ahead and threads_serve:
                with ThreadPoolExecutor(min(size, _MOST_THREADS)) as threads:
                    yield from _bounded(threads.submit, remaining, lambda: min(size, _MOST_THREADS))
            elif ahead > _SECONDS_WORTH_PROCESSES and (size := min(cores(), count)) > 1:
                break
        else:
            return
        _hand_back_freed_memory()
    yield from _in_processes(remaining, size)


def _cores_in_sight() -> int:
    """Enough to know for a few threads. Asking about a container's quota takes as long as a block does."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cores() -> int:
    """Those that this process may use: within its affinity, and a container's quota."""
    import loky

    return int(loky.cpu_count())


def _bounded(
    submit: Callable[[Callable[[], T]], Any], tasks: Iterator[Callable[[], T]], size: Callable[[], int]
) -> Iterator[T]:
    """Only a few tasks for each worker are ever ahead of the results that have been taken."""
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(submit(task))
            while pending and len(pending) >= size() * _TASKS_AHEAD_PER_WORKER:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _in_processes(tasks: Iterator[Callable[[], T]], size: int) -> Iterator[T]:
    # loky needs no `if __name__ == "__main__"` in the user's script, and can send a plugin's code.
    import loky

    # Nothing is ever sent. The system closes our end when this process dies, however it does.
    lifeline, our_end = multiprocessing.Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(size, initializer=_start_worker, initargs=(lifeline,))
    finished = False
    try:
        yield from _bounded(lambda task: _Uncancellable(pool.submit(_perform, task).result), tasks, lambda: size)
        finished = True
    except BrokenExecutor as error:
        raise WorkInterruptedError(
            f"A worker process died, perhaps because memory ran out. Try fewer {option('workers')}."
        ) from error
    finally:
        pool.shutdown(kill_workers=not finished)
        our_end.close()
        lifeline.close()


@attrs.frozen
class _Uncancellable:
    """loky trips over a cancelled future when it kills its workers, and killing them is enough."""

    result: Callable[[], Any]

    def cancel(self) -> None:
        pass


def _keep_freed_memory() -> None:
    """Stops glibc from handing each large array back to the system, only to fault its pages in again."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold = -1, -3
        mallopt(trim_threshold, 128 * 2**20)
        mallopt(mmap_threshold, 32 * 2**20)


def _hand_back_freed_memory() -> None:
    if sys.platform == "linux" and (malloc_trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        malloc_trim(0)


def _start_worker(lifeline: Any) -> None:
    def leave_with_parent() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    _keep_freed_memory()
    gc.set_threshold(200_000)  # searching the libraries for cycles as they load delays the first block
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _perform(task: Callable[[], T]) -> T:
    with _without_cycle_collection():
        return task()


@contextlib.contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Events hold no cycles, and searching a path's events for them takes a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
