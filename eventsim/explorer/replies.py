"""What the server and its workers send each other."""

import contextlib
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from eventsim.explorer.addresses import Address

LENGTH_BYTES = 8


@attrs.frozen
class Setting:
    """`options` are the words that find the log and its plugins on a command line in that `folder`."""

    folder: Path
    log: Path
    plugins: Sequence[Any] = ()
    workers: int | None = None
    options: Sequence[str] = ()

    def log_version(self) -> str:
        """It changes whenever the log is written to."""
        from eventsim.log.staging import write_ahead_file  # Arrow is slow to import

        marks, log = [], self.folder / self.log
        for file in (log, write_ahead_file(log)):
            with contextlib.suppress(OSError):
                status = file.stat()
                marks += [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        return "-".join(map(str, marks))


@attrs.frozen
class Progress:
    """`total` is 0 where the work cannot be counted. `shortcut` is a quicker question, with its words."""

    doing: str = "Reading the log"
    done: int = 0
    total: int = 0
    shortcut: tuple[str, Address] | None = None


@attrs.frozen
class Page:
    """`tables` are Arrow tables, in the order of the page's links to download them. `seal` is their runs'."""

    html: str
    status: int = 200
    tables: Sequence[Any] = ()
    seal: str | None = None


@attrs.frozen
class Redirect:
    target: Address


@attrs.frozen
class File:
    name: str
    content: bytes


Reply = Page | Redirect | File


def framed(message: object) -> bytes:
    import cloudpickle  # a plugin may be a model that was defined in a notebook

    content: bytes = cloudpickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(content).to_bytes(LENGTH_BYTES) + content
