"""Work that a library does without Python's lock, begun early so that it takes an idle core."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


def begun(work: Callable[[], T]) -> Future[T]:
    thread = ThreadPoolExecutor(1)
    future = thread.submit(work)
    thread.shutdown(wait=False)
    return future


class Pending(Mapping[str, T]):
    """A mapping that is still being made. Reading it waits for that."""

    def __init__(self, make: Callable[[], Mapping[str, T]]) -> None:
        self._made = begun(make)

    def __getitem__(self, key: str) -> T:
        return self._made.result()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._made.result())

    def __len__(self) -> int:
        return len(self._made.result())
