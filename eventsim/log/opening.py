"""Opens a log: waits for its lock, and checks its format."""

import contextlib
import logging
import math
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import duckdb

from eventsim import folders
from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.log import identity, migrations, spare_database, staging, write_ahead
from eventsim.log.connection import Log, SqlError, literal, new_database
from eventsim.log.spare_database import Spare
from eventsim.mentions import command, option

LOCK_TIMEOUT_VARIABLE = "EVENTSIM_LOCK_TIMEOUT"
_DEFAULT_LOCK_TIMEOUT = 60.0
_QUIET_WAIT = 0.25
_WRITE_AHEAD_SUFFIXES = (".wal", ".wal.checkpoint", ".wal.recovery")
# Not the newest file layout, so that older DuckDB clients can read a log's tables.
# Each column of a table takes up whole blocks, and smaller ones than DuckDB's own save a third of a short run's log.
_NEW_FILE = "STORAGE_VERSION 'v1.4.0', BLOCK_SIZE 65536"


_logger = logging.getLogger("eventsim")


class LockedError(WorkInterruptedError):
    """Another connection kept the log for longer than we would wait."""


@contextlib.contextmanager
def open_log(path: Path, *, write: bool = False) -> Iterator[Log]:
    """Writers keep everyone else out, and readers keep writers out, so hold it briefly."""
    staging.remove_abandoned(path)
    if not path.exists():
        raise EventsimError(
            f"{path}: there is no such log. Make one with {command('run')}, or name another with {option('log')}."
        )
    if staging.write_ahead_file(path).exists():
        _check_write_ahead_file(path)
    with (_writing if write else _reading)(path, _lock_timeout()) as log:
        outdated = _format_of(log) < migrations.current_format()
        if write:
            migrations.migrate(log, _format_of(log))
        if write or not outdated:
            yield log
    if not write and outdated:
        with open_log(path, write=True):
            _logger.warning("%s was upgraded to format %s.", path, migrations.current_format())
        with open_log(path) as log:
            yield log
    elif not write and staging.write_ahead_file(path).exists():
        # A writer was cut short. A write of our own folds in its last commit, and frees what it left unfinished.
        with contextlib.suppress(EventsimError), _writing(path, timeout=0) as log:
            version = _format_of(log)
            with log.transaction():  # DuckDB skips an UPDATE that changes nothing
                log.execute(f"DELETE FROM eventsim_format; INSERT INTO eventsim_format VALUES ({version:d})")
            log.execute("CHECKPOINT log")  # if there is still no room, its writer has said so


@contextlib.contextmanager
def create_log(path: Path) -> Iterator[Log]:
    with open_draft(path) as log:
        migrations.migrate(log, 0)
        yield log


@contextlib.contextmanager
def open_draft(path: Path, becomes: Path | None = None) -> Iterator[Log]:
    """A file that nobody else knows of, complete in itself once the block ends."""
    with _attached(path, True, timeout=0, becomes=becomes) as log:
        yield log
        log.execute("CHECKPOINT log")
    with path.open("r+b", buffering=0) as file:
        identity.renew(file)


def _reading(path: Path, timeout: float) -> contextlib.AbstractContextManager[Log]:
    return _attached(path, False, timeout)


@contextlib.contextmanager
def _writing(path: Path, timeout: float) -> Iterator[Log]:
    """Afterwards the file is complete in itself, and has an identifier that no copy of it shares."""
    # Closing any handle on a file drops this process's locks on it, so ours outlives DuckDB's.
    with contextlib.ExitStack() as handles, _attached(path, True, timeout) as log:
        yield log
        if _folded_in(log):
            with contextlib.suppress(OSError):  # Windows lets nobody else open it
                identity.renew(handles.enter_context(path.open("r+b", buffering=0)))


def _folded_in(log: Log) -> bool:
    """DuckDB does this as it closes too, but then says nothing if it fails."""
    file = staging.write_ahead_file(log.path)
    try:
        log.execute("CHECKPOINT log")
    except EventsimError as error:
        if not file.exists():
            raise
        reason = "the disk is full" if "disk is full" in str(error) else f"writing failed ({error})"
        write_ahead.warn_that_a_copy_lacks_it(log.path, reason)
    return not file.exists()


def _check_write_ahead_file(path: Path) -> None:
    """DuckDB checks whose it is by the log's identifier. Where that may be shared, it is judged by what it does."""
    with contextlib.ExitStack() as handles, _reading(path, _lock_timeout()) as replayed:
        if not staging.write_ahead_file(path).exists():  # its writer was still at work
            return None
        _format_of(replayed)
        with contextlib.suppress(OSError):
            if not identity.may_be_shared(handles.enter_context(path.open("rb"))):
                return None
        with _under_another_name(path) as alias, _reading(alias, timeout=0) as without:
            with contextlib.suppress(EventsimError):  # it points at blocks that this log lacks
                if write_ahead.only_adds_whole_runs(without, replayed):
                    return write_ahead.warn_of_runs_added(path, without, replayed)
            raise write_ahead.perhaps_of_another_log(path)


@contextlib.contextmanager
def _under_another_name(path: Path) -> Iterator[Path]:
    """And so without its write-ahead file."""
    with contextlib.ExitStack() as stack:
        try:
            alias = stack.enter_context(folders.aside(path.resolve().parent)) / "log.duckdb"
            os.link(path.resolve(), alias)
        except OSError:  # a read-only folder, or a file system without hard links
            alias = Path(shutil.copy(path, stack.enter_context(tempfile.TemporaryDirectory())))
        yield alias


@contextlib.contextmanager
def _attached(path: Path, write: bool, timeout: float, becomes: Path | None = None) -> Iterator[Log]:
    spare = spare_database.take(path.resolve()) or _confined_to([path, becomes or path])
    with contextlib.ExitStack() as closing:
        closing.callback(spare.database.close)
        with contextlib.closing(spare.database.cursor()) as connection:
            log = Log(path, connection)
            with log.errors():
                _attach(log, write, timeout)
            log.begin_session()
            with _room_for_write_ahead_file(log) if write else contextlib.nullcontext():
                yield log
        if not log.ran_users_sql and Log(path, spare.database).detached():
            closing.pop_all()
            spare_database.keep(spare)


def _confined_to(logs: Sequence[Path]) -> Spare:
    # With that version of Arrow money comes out in 64 bits, as blocks hold it.
    database = new_database(arrow_output_version="1.5")
    whole = {each.resolve() for each in logs}
    # DuckDB allows a database's write-ahead files by itself, but not where a ? in the path has moved them.
    own = (staging.write_ahead_file(each, suffix) for each in whole for suffix in _WRITE_AHEAD_SUFFIXES)
    Log(logs[0], database).confine([*whole, *own])
    return Spare(database, whole)


@contextlib.contextmanager
def _room_for_write_ahead_file(log: Log) -> Iterator[None]:
    """A ? in the name of a folder sends that file to a folder that does not exist."""
    folder = staging.write_ahead_file(log.path).parent
    if folder == log.path.resolve().parent:
        yield
        return
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise EventsimError(
            f"{log.path}: because of the ? in its path, DuckDB needs the folder {folder}, which cannot be made "
            f"({error.strerror}). Keep the log in a folder without a ?."
        ) from error
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # not empty, so it holds a commit
            os.removedirs(folder)


def _attach(log: Log, write: bool, timeout: float) -> None:
    mode = "READ_ONLY" if not write else "READ_WRITE" if log.path.exists() else _NEW_FILE
    started, told = time.monotonic(), False
    while True:
        try:
            log.connection.execute(f"ATTACH {literal(str(log.path.resolve()))} AS log (TYPE duckdb, {mode})")
            return
        except duckdb.Error as error:
            if (holder := _lock_holder(str(error))) is None:
                if isinstance(error, duckdb.InterruptException) or not log.path.exists():
                    raise
                raise _unopenable(log.path, str(error)) from error
            waited = time.monotonic() - started
            if waited >= timeout:
                raise LockedError(
                    f"{log.path}: is still locked by {holder} after {timeout:g} s. Close that connection, "
                    f"or set {LOCK_TIMEOUT_VARIABLE} to wait longer."
                ) from error
            if not told and waited >= _QUIET_WAIT:
                _logger.warning("%s is locked by %s; waiting up to %g s.", log.path, holder, timeout)
                told = True
            time.sleep(0.05)


def _lock_holder(message: str) -> str | None:
    if "Unique file handle conflict" in message:
        return f"another connection in this process (PID {os.getpid()})"
    if match := re.search(r"(?:Conflicting lock is held in|already open in)\s+(.*?PID \d+\)?)", message, re.DOTALL):
        return match[1]
    return "another process" if "Could not set lock" in message else None


def _unopenable(path: Path, message: str) -> EventsimError:
    if path.is_dir() or "not a valid DuckDB" in message:
        return _not_a_log(path)
    if re.search("WAL does not match|WAL checkpoint iteration", message):
        return write_ahead.of_another_log(path)
    return EventsimError(
        f"{path}: cannot be opened as a log ({message}). Check the file, or name another with {option('log')}."
    )


def _not_a_log(path: Path) -> EventsimError:
    return EventsimError(f"{path}: is not an eventsim log. Name a log, or a new file, with {option('log')}.")


def _format_of(log: Log) -> int:
    try:
        ((version,),) = log.rows("SELECT version::INTEGER FROM log.main.eventsim_format")
    except (SqlError, ValueError):
        raise _not_a_log(log.path) from None
    if version > migrations.current_format():
        raise EventsimError(
            f"{log.path}: has format {version}, which is newer than this eventsim reads "
            f"({migrations.current_format()}). Upgrade eventsim."
        )
    return int(version)


def _lock_timeout() -> float:
    text = os.environ.get(LOCK_TIMEOUT_VARIABLE) or _DEFAULT_LOCK_TIMEOUT
    with contextlib.suppress(ValueError):
        if 0 <= float(text) <= math.inf:
            return float(text)
    raise EventsimError(f"{LOCK_TIMEOUT_VARIABLE} must be a number of seconds, not '{text}'.")
