"""Commits a staged run to the log, whole or not at all."""

import contextlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import attrs
import pyarrow as pa

from eventsim.kernel.blocks import arrow_schema
from eventsim.kernel.schemas import Schemas
from eventsim.log import empty_logs, folds, inputs, runs, sweeps, worked_tables
from eventsim.log.connection import Log, OutOfMemoryError, SqlError, identifier
from eventsim.log.layout import Layout, install
from eventsim.log.opening import open_draft, open_log
from eventsim.log.runs import RunRecord
from eventsim.log.staging import Staging, write_ahead_file

_ROWS_PER_GROUP = 122_880


@attrs.frozen
class NewRun:
    record: RunRecord
    inputs: Mapping[str, bytes]
    layout: Layout
    numbered_if_taken: bool
    sweep_point: sweeps.SweepPoint | None = None
    files: Mapping[str, Path] = attrs.field(factory=dict)
    replaces: bool = False
    follows_its_like: bool = False
    """Whether this command has just written a run with the same layout, so that the log's need not be checked."""


@contextlib.contextmanager
def committing(path: Path, planned: NewRun, staging: Staging) -> Iterator[Callable[[NewRun], RunRecord]]:
    """Gives the function that commits the run as it turned out. Meanwhile a new log gets its tables, on a thread."""
    # Built aside, so that nobody ever meets half a file.
    draft = staging.folder / "draft.duckdb"
    with contextlib.ExitStack() as drafting, ThreadPoolExecutor(1) as thread:
        begun = None if path.exists() else thread.submit(drafting.enter_context, _drafting(draft, path, planned))

        def commit(new: NewRun) -> RunRecord:
            if begun is not None and not path.exists():
                try:
                    with drafting:
                        _insert_on_two_connections(begun.result(), thread, new, staging)
                        begun.result().execute("COMMIT; BEGIN")  # to see what the other connection has inserted
                        record = _register(begun.result(), new, new.record.run, staging)
                except OutOfMemoryError:
                    record = _redraft_without_a_limit(draft, new, staging)
                if _publish(draft, path.resolve()):
                    return record
            if new.follows_its_like:
                with contextlib.suppress(SqlError), _adding(path, new) as log:
                    return _write(log, new, staging)
                new = attrs.evolve(new, follows_its_like=False)  # someone has changed the log meanwhile
            # Adding many columns to a table that has rows may need more than the usual limit.
            with contextlib.suppress(OutOfMemoryError), _adding(path, new) as log:
                return _write(log, new, staging)
            with _adding(path, new, limited=False) as log:
                return _write(log, new, staging)

        yield commit


@contextlib.contextmanager
def previewed(new: NewRun, staging: Staging, event_types: Collection[str]) -> Iterator[tuple[Path, RunRecord]]:
    """A log to throw away, with the staged events of some types."""
    path = staging.folder / f"draft-of-{staging.count}.duckdb"
    empty_logs.make(path, new.layout)
    with open_draft(path) as log, log.transaction():
        log.limit_memory()
        _insert(log, new.record.run, new.record.schemas, sorted(staging.event_types & {*event_types}), staging)
        record = _register(log, new, new.record.run, staging)
    yield path, record
    path.unlink()


@contextlib.contextmanager
def _drafting(draft: Path, path: Path, new: NewRun) -> Iterator[Log]:
    empty_logs.make(draft, new.layout)
    with open_draft(draft, becomes=path) as log, log.transaction():
        log.limit_memory()
        log.execute("SET checkpoint_threshold = '1TB'")  # one at the end is enough
        yield log


def _redraft_without_a_limit(draft: Path, new: NewRun, staging: Staging) -> RunRecord:
    for file in (draft, write_ahead_file(draft)):
        file.unlink(missing_ok=True)
    empty_logs.make(draft, new.layout)
    with open_draft(draft) as log, log.transaction():
        return _write(log, new, staging)


@contextlib.contextmanager
def _adding(path: Path, new: NewRun, limited: bool = True) -> Iterator[Log]:
    with open_log(path, write=True) as log, log.transaction():
        if limited:
            log.limit_memory()
        if not new.follows_its_like and install(log, new.layout) and new.layout.worked:
            others = [each for each in runs.find_all(log) if each.families[0] == new.record.families[0]]
            folds.copy_earlier(log, new.layout, others)
        yield log


def _publish(draft: Path, path: Path) -> bool:
    """False if another command made the log first."""
    try:
        os.link(draft, path)
    except OSError:  # taken, or a file system without hard links
        if path.exists():
            return False
        draft.rename(path)
    return True


def _write(log: Log, new: NewRun, staging: Staging) -> RunRecord:
    name = runs.free_name(log, new.record.run, new.numbered_if_taken, new.replaces)
    if new.replaces and name in runs.names(log):
        runs.remove(log, name)
    _insert(log, name, new.record.schemas, sorted(staging.event_types), staging)
    return _register(log, new, name, staging)


def _insert_on_two_connections(draft: Log, thread: ThreadPoolExecutor, new: NewRun, staging: Staging) -> None:
    """One statement leaves a core idle for half its time. A draft needs no single transaction, as nobody sees it."""
    counts = staging.last.types if staging.last else {}
    waiting = sorted(staging.event_types, key=lambda name: (counts.get(name, (0,))[0], name))
    schemas = new.record.schemas

    def largest_first() -> Iterator[str]:
        with contextlib.suppress(IndexError):
            while True:
                yield waiting.pop()

    def beside() -> None:
        with draft.second_connection() as second, second.transaction():
            _insert(second, new.record.run, schemas, largest_first(), staging)

    other = thread.submit(beside)
    try:
        _insert(draft, new.record.run, schemas, largest_first(), staging)
    finally:
        waiting.clear()
        wait([other])
    other.result()


def _insert(log: Log, name: str, schemas: Schemas, event_types: Iterable[str], staging: Staging) -> None:
    for event_type in event_types:
        schema = schemas[event_type]
        rows = pa.RecordBatchReader.from_batches(arrow_schema(schema), _in_row_groups(staging.batches(event_type)))
        with log.reading("new rows", rows):
            log.execute(f'INSERT INTO {identifier(schema.table)} BY NAME SELECT ? AS run, * FROM "new rows"', [name])
        pa.default_memory_pool().release_unused()


def _register(log: Log, new: NewRun, name: str, staging: Staging) -> RunRecord:
    record = attrs.evolve(new.record, run=name).sealed(staging.digests(), new.inputs)
    runs.insert(log, record, staging.digests(), new.inputs)
    inputs.insert_accounts(log, name, new.inputs, new.files)
    worked_tables.insert_sealed_copies(log, name, new.layout.worked, new.inputs)
    if new.sweep_point:
        sweeps.insert(log, new.sweep_point, name)
    folds.copy_new(log, record, new.layout)
    return record


def _in_row_groups(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """DuckDB writes a batch of its own row groups' size as it is. Smaller ones it first copies together."""
    held: list[pa.RecordBatch] = []
    rows = 0
    for batch in batches:
        held.append(batch)
        rows += len(batch)
        while rows >= _ROWS_PER_GROUP:
            table, rows = pa.Table.from_batches(held), rows - _ROWS_PER_GROUP
            held = table.slice(_ROWS_PER_GROUP).to_batches()
            yield from table.slice(0, _ROWS_PER_GROUP).combine_chunks().to_batches()
    if rows:
        yield from pa.Table.from_batches(held).combine_chunks().to_batches()
