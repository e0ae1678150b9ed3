"""Answers that are slow to work out and never change, kept in the user's cache from one command to the next."""

import contextlib
import marshal
import os
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from eventsim import folders

_MOST_KEPT = 3_000
_WRITABLE_BY_OTHERS = 0o022


class Remembered:
    """Without a file, they last as long as the process."""

    def __init__(self, file: Path | None = None) -> None:
        self._file = file
        self._known = _read(file) if file else {}
        self._has_more = False

    def answer(self, question: str, work_out: Callable[[], Any]) -> Any:
        """The question must hold all that decides the answer, which must be something that `marshal` can write."""
        if (known := self._known.get(question)) is not None:
            return marshal.loads(known)
        if len(self._known) >= _MOST_KEPT:
            self._known = {}
        self._known[question], self._has_more = marshal.dumps(found := work_out()), True
        return found

    def keep(self) -> None:
        if self._file is None or not self._has_more:
            return
        content = marshal.dumps(self._known)
        with contextlib.suppress(OSError):  # the cache is only a saving
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with folders.aside(self._file.parent) as aside:
                (new := aside / self._file.name).touch(0o600)
                new.write_bytes(zlib.crc32(content).to_bytes(4) + content)
                new.replace(self._file)


def _read(file: Path) -> dict[str, bytes]:
    """It may hold code, so one that someone else could have written is passed over, as a damaged one is."""
    with contextlib.suppress(OSError), file.open("rb") as opened:
        status, check, content = os.fstat(opened.fileno()), opened.read(4), opened.read()
        is_ours = status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS
        if is_ours and content and zlib.crc32(content).to_bytes(4) == check:
            return marshal.loads(content)  # type: ignore[no-any-return]
    return {}


shared = Remembered()
"""The command line replaces it with one that has a file."""
