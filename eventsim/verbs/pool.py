"""Runs tasks in order: in this process, or in a pool once the work would repay starting one."""

import contextlib
import gc
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import TypeVar

from eventsim.errors import EventsimError

T = TypeVar("T")

_SECONDS_WORTH_A_POOL = 1.5
_TASKS_AHEAD_PER_WORKER = 4


def in_order(tasks: Iterable[Callable[[], T]], count: int, workers: int | None) -> Generator[T, None, None]:
    """Each task's result. Without `workers`, the first tasks are timed here to decide."""
    remaining = iter(tasks)
    size = min(workers or _cores(), count)
    if workers is None or size == 1:
        spent = 0.0
        for done, task in enumerate(remaining, 1):
            started = time.perf_counter()
            result = _perform(task)
            spent += time.perf_counter() - started
            yield result
            if size > 1 and count - done > 1 and spent / done * (count - done) > _SECONDS_WORTH_A_POOL:
                break
        else:
            return
    yield from _in_pool(remaining, size)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_pool(tasks: Iterator[Callable[[], T]], size: int) -> Iterator[T]:
    # loky needs no `if __name__ == "__main__"` in the user's script, and can send a plugin's code.
    import loky

    pool = loky.ProcessPoolExecutor(size, initializer=_start_worker, initargs=(os.getpid(),))
    pending: deque[Future[T]] = deque()
    try:
        for task in tasks:
            pending.append(pool.submit(_perform, task))
            if len(pending) >= size * _TASKS_AHEAD_PER_WORKER:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor as error:
        raise EventsimError("A worker process died, perhaps for want of memory. Try fewer --workers.") from error
    finally:
        pool.shutdown(kill_workers=bool(pending))


def _start_worker(parent: int) -> None:
    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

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
