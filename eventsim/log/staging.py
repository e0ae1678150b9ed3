"""Holds a run's finished blocks in a folder beside the log, so that the log is locked only to commit."""

import contextlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.kernel.blocks import Block
from eventsim.kernel.digests import BlockDigest

if TYPE_CHECKING:
    from filelock import BaseFileLock

_INFIX = ".staging-"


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


class Staging:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.digests: list[BlockDigest] = []
        self._places: dict[str, list[tuple[int, int, int]]] = {}

    def add(self, packed: bytes) -> BlockDigest:
        self._file(len(self.digests)).write_bytes(packed)
        return self._note(packed[: packed.index(b"\n") + 1])

    def _note(self, header_line: bytes) -> BlockDigest:
        header = json.loads(header_line)
        for name, (start, size) in header["index"].items():
            self._places.setdefault(name, []).append((len(self.digests), len(header_line) + start, size))
        self.digests.append(BlockDigest.from_json(**header["digest"]))
        return self.digests[-1]

    @property
    def event_types(self) -> list[str]:
        return list(self._places)

    def batches(self, event_type: str) -> Iterator[pa.RecordBatch]:
        options = pa.ipc.IpcReadOptions(use_threads=False)
        for number, start, size in self._places[event_type]:
            with self._file(number).open("rb") as file:
                file.seek(start)
                stream = file.read(size)
            yield from pa.ipc.open_stream(stream, options=options)

    def _file(self, number: int) -> Path:
        return self.folder / f"block-{number}"


@contextlib.contextmanager
def beside(log: Path) -> Iterator[Staging]:
    remove_abandoned(log)
    # Left by a crash, and then orphaned by deleting the log. A new log must not inherit it.
    if write_ahead_file(log).exists() and not log.exists():
        write_ahead_file(log).unlink(missing_ok=True)
    folder = None
    try:
        folder, lock = _claim_new_folder(log.resolve())
        with contextlib.ExitStack() as stack:
            stack.callback(lock.release)
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            yield Staging(folder)
    except OSError as error:
        if folder is None:
            raise EventsimError(
                f"{log}: cannot be written ({error.strerror}). Name a log in a folder that you can write to."
            ) from error
        raise disk_error(log, error.strerror or str(error)) from error


def _claim_new_folder(log: Path) -> tuple[Path, "BaseFileLock"]:
    # Another command's clean-up can take a folder in the instant before it is locked.
    for _ in range(100):
        folder = Path(tempfile.mkdtemp(prefix=log.name + _INFIX, dir=log.parent))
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


def remove_abandoned(log: Path) -> None:
    """The system frees a dead process's lock, so a folder that can be locked has no owner."""
    log = log.resolve()
    with contextlib.suppress(OSError):
        for folder in [each for each in log.parent.iterdir() if each.name.startswith(log.name + _INFIX)]:
            if folder.is_dir() and (lock := _try_lock(folder)) is not None:
                shutil.rmtree(folder, ignore_errors=True)
                lock.release()


def write_ahead_file(log: Path) -> Path:
    return Path(f"{log.resolve()}.wal")


def disk_error(log: Path, reason: str) -> EventsimError:
    return EventsimError(f"{log}: writing failed ({reason}). Earlier runs are intact. Free some space, and try again.")
