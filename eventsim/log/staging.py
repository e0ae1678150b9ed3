"""Holds a run's finished blocks in a folder beside the log, so that the log is locked only to commit.

Once a run has gone on long enough to be worth resuming, its folder gets a ticket, and outlives an interruption.
"""

import contextlib
import copy
import itertools
import json
import logging
import os
import shutil
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import attrs
import pyarrow as pa

from eventsim import folders
from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.kernel.blocks import Block
from eventsim.kernel.digests import BlockDigest
from eventsim.mentions import switch

if TYPE_CHECKING:
    from filelock import BaseFileLock

_logger = logging.getLogger("eventsim")
_INFIX = ".staging-"
SECONDS_WORTH_KEEPING = 3.0
_SECONDS_KEPT = 30 * 86_400


class Ticket(NamedTuple):
    """A run's name, a hash of all that decides its events, and the sweep that it is a point of."""

    run: str
    essence: str
    sweep: str | None = None


TicketOf = Callable[[], Ticket]
"""It hashes all of a run's inputs, and a short run never needs it."""


def pack(block: Block, paths: range) -> bytes:
    """A line of JSON with the block's digest and index, then one Arrow stream for each event type."""
    sink = pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
    index = {}
    for name, table in block.items():
        start = sink.tell()
        with pa.ipc.new_stream(sink, table.schema, options=options) as writer:
            writer.write_table(table, max_chunksize=122_880)
        index[name] = (start, sink.tell() - start)
    header = {"digest": attrs.asdict(BlockDigest.of(block, paths)), "index": index}
    return b"".join([json.dumps(header).encode(), b"\n", sink.getvalue()])


def digest_of(packed: bytes) -> BlockDigest:
    return BlockDigest.from_json(**json.loads(packed[: packed.index(b"\n")])["digest"])


class Staging:
    """It holds nothing for each block, so that a run's memory does not grow with its paths."""

    def __init__(self, folder: Path, ticket: TicketOf | None = None) -> None:
        self.folder, self._ticket, self._started = folder, ticket, time.monotonic()
        self.count = 0
        self.last: BlockDigest | None = None
        self.event_types: set[str] = set()

    def add(self, packed: bytes) -> BlockDigest:
        with self._file(self.count).open("wb") as file:
            file.writelines([packed, zlib.crc32(packed).to_bytes(4)] if self._ticket else [packed])
        if self._ticket and not self.resumable and time.monotonic() - self._started >= SECONDS_WORTH_KEEPING:
            draft = self.folder / "ticket.draft"  # so that a kill never leaves half a ticket
            draft.write_text(json.dumps(self._ticket()))
            draft.replace(self.folder / "ticket")
        return self._note(packed)

    @property
    def resumable(self) -> bool:
        return (self.folder / "ticket").exists()

    def take_up(self) -> None:
        """Counts in the blocks that are already here, up to the first that is not whole."""
        for draft in self.folder.glob("draft*"):
            draft.unlink()
        while (file := self._file(self.count)).exists():
            kept = file.read_bytes()
            if len(kept) <= 4 or zlib.crc32(kept[:-4]).to_bytes(4) != kept[-4:]:
                return
            self._note(kept)

    def _note(self, packed: bytes) -> BlockDigest:
        self.count, self.last = self.count + 1, digest_of(packed)
        self.event_types.update(self.last.types)
        return self.last

    def first(self, count: int) -> "Staging":
        """For reading only."""
        part = copy.copy(self)
        part.count = count
        return part

    def digests(self) -> Iterator[BlockDigest]:
        for number in range(self.count):
            with self._file(number).open("rb") as file:
                yield digest_of(file.readline())

    def batches(self, event_type: str) -> Iterator[pa.RecordBatch]:
        options = pa.ipc.IpcReadOptions(use_threads=False)
        for number in range(self.count):
            with self._file(number).open("rb") as file:
                if place := json.loads(file.readline())["index"].get(event_type):
                    start, size = place
                    file.seek(start, os.SEEK_CUR)
                    yield from pa.ipc.open_stream(file.read(size), options=options)

    def _file(self, number: int) -> Path:
        return self.folder / f"block-{number}"


@contextlib.contextmanager
def beside(log: Path, ticket: TicketOf | None = None, resume: bool = False) -> Iterator[Staging]:
    remove_abandoned(log)
    folder = None
    try:
        _move_aside_orphan(log)
        kept = _claim_kept_folder(log, ticket()) if ticket and resume else None
        folder, lock = kept or _claim_new_folder(log.resolve())
        staged, keep = Staging(folder, ticket), False
        try:
            if kept:
                staged.take_up()
            yield staged
        except BaseException as error:
            stopped = isinstance(error, KeyboardInterrupt | MemoryError | WorkInterruptedError)
            keep = kept is not None or (stopped and staged.resumable)
            raise
        finally:
            if not keep:
                _remove(folder, lock)
            lock.release()
    except OSError as error:
        if folder is None:
            raise EventsimError(
                f"{log}: cannot be written ({error.strerror}). Name a log in a folder that you can write to."
            ) from error
        raise disk_error(log, error.strerror or str(error)) from error


def _move_aside_orphan(log: Path) -> None:
    """A crash leaves a write-ahead file, and moving or deleting the log orphans it. A new log must not inherit it."""
    orphan = write_ahead_file(log)
    if orphan.exists() and not log.exists():
        names = (orphan.with_name(f"{orphan.name}.orphan-{number}") for number in itertools.count(1))
        with contextlib.suppress(FileNotFoundError):  # another command was first
            aside = orphan.rename(next(name for name in names if not name.exists()))
            _logger.warning(
                "%s belongs to a log that is no longer here, and was moved to %s. It may hold a committed run: to get "
                "that back, put it beside that log, under the log's name with .wal added.",
                orphan,
                aside.name,
            )


def _claim_new_folder(log: Path) -> tuple[Path, "BaseFileLock"]:
    # Another command's clean-up can take a folder in the instant before it is locked.
    for _ in range(100):
        folder = folders.new_folder(log.parent, log.name + _INFIX)
        if (lock := _try_lock(folder)) is not None:
            if (folder / "lock").exists():
                return folder, lock
            lock.release()
    raise EventsimError(f"{log.parent}: files here cannot be locked. Keep the log on a local disk.")


def _try_lock(folder: Path) -> "BaseFileLock | None":
    import filelock  # only writers, and readers after a crash, pay for this import

    lock = filelock.FileLock(folder / "lock")
    try:
        lock.acquire(blocking=False)
    except (filelock.Timeout, FileNotFoundError):
        return None
    return lock


def _remove(folder: Path, lock: "BaseFileLock") -> None:
    """Emptied under the lock, so that nobody takes it up meanwhile."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():  # Windows deletes no file that is open
        lock.release()
        with contextlib.suppress(OSError):
            (folder / "lock").unlink(missing_ok=True)
            folder.rmdir()


def _unowned(log: Path) -> Iterator[tuple[Path, Ticket | None, "BaseFileLock"]]:
    """The system frees a dead process's lock, so a folder that can be locked has no owner."""
    log = log.resolve()
    with contextlib.suppress(OSError):
        for folder in [each for each in log.parent.iterdir() if each.name.startswith(log.name + _INFIX)]:
            if folder.is_dir() and (lock := _try_lock(folder)) is not None:
                try:
                    yield folder, _ticket_in(folder), lock
                finally:
                    lock.release()


def _ticket_in(folder: Path) -> Ticket | None:
    with contextlib.suppress(OSError, ValueError, TypeError):
        if time.time() - (folder / "ticket").stat().st_mtime < _SECONDS_KEPT:
            return Ticket(*json.loads((folder / "ticket").read_text()))
    return None


def _claim_kept_folder(log: Path, ticket: Ticket) -> tuple[Path, "BaseFileLock"] | None:
    named = [(folder, found) for folder, found, _ in _unowned(log) if found and found.run == ticket.run]
    if named and all(found.essence != ticket.essence for _, found in named):
        raise EventsimError(
            f"The interrupted '{ticket.run}' was begun from another scenario or by another version. "
            f"Give the same arguments as before, or leave out {switch('resume')}."
        )
    matching = [folder for folder, found in named if found.essence == ticket.essence]
    for folder in sorted(matching, key=lambda each: -len(list(each.iterdir()))):
        if (lock := _try_lock(folder)) is not None:
            return folder, lock
    return None


def remove_abandoned(log: Path) -> None:
    for folder, ticket, lock in _unowned(log):
        if ticket is None:
            _remove(folder, lock)


def discard(log: Path, name: str, only: TicketOf | None = None) -> bool:
    """Removes what was kept of an interrupted run or sweep. False if there was nothing."""
    found = False
    for folder, ticket, lock in _unowned(log):
        if ticket and name in (ticket.run, ticket.sweep) and (only is None or only() == ticket):
            _remove(folder, lock)
            found = True
    return found


def write_ahead_file(log: Path, suffix: str = ".wal") -> Path:
    """Where DuckDB keeps it. It takes a ? for the start of a URL's query, and puts the suffix before that."""
    whole = str(log.resolve())
    at = whole.find("?", 4 if whole.startswith("\\\\?\\") else 0)  # Windows' mark for a long path is exempt
    return Path(f"{whole}{suffix}" if at < 0 else f"{whole[:at]}{suffix}{whole[at:]}")


def disk_error(log: Path, reason: str) -> EventsimError:
    return EventsimError(f"{log}: writing failed ({reason}). Earlier runs are intact. Free some space, and try again.")
