"""Commits a staged run to the log, whole or not at all."""

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import attrs
import pyarrow as pa

from eventsim.kernel.blocks import arrow_schema
from eventsim.log import runs, sweeps
from eventsim.log.connection import Log, create_log, identifier, open_log
from eventsim.log.layout import Layout, install
from eventsim.log.runs import RunRecord
from eventsim.log.staging import Staging

_MOST_THREADS = 8
_MEGABYTES_PER_THREAD = 64


@attrs.frozen
class NewRun:
    record: RunRecord
    inputs: Mapping[str, bytes]
    layout: Layout
    numbered_if_taken: bool
    sweep_point: sweeps.SweepPoint | None = None


@contextlib.contextmanager
def committing(path: Path, new: NewRun, staging: Staging) -> Iterator[Callable[[], RunRecord]]:
    """Gives the function that commits. Meanwhile a new log gets its tables, which takes as long as a short run."""
    with contextlib.ExitStack() as drafting, ThreadPoolExecutor(1) as thread:
        # Built aside, so that nobody ever meets half a file.
        draft = staging.folder / "draft.duckdb"

        def begin() -> Log:
            log = drafting.enter_context(create_log(draft))
            log.execute("BEGIN")
            install(log, new.layout)
            return log

        begun = None if path.exists() else thread.submit(begin)

        def commit() -> RunRecord:
            if begun is not None and not path.exists():
                record = _write(begun.result(), new, staging)
                drafting.close()
                if _publish(draft, path.resolve()):
                    return record
            with open_log(path, write=True) as log:
                log.execute("BEGIN")
                install(log, new.layout)
                return _write(log, new, staging)

        yield commit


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
    """Ends the transaction in which the run's layout was installed. After an error, closing the log rolls it back."""
    name = runs.free_name(log, new.record.run, new.numbered_if_taken)
    record = attrs.evolve(new.record, run=name).sealed(staging.digests, new.inputs)
    # Otherwise DuckDB keeps all that it has written in memory, as a cache.
    threads = min(log.rows("SELECT current_setting('threads')")[0][0], _MOST_THREADS)
    log.execute(f"SET threads = {threads:d}; SET memory_limit = '{_MEGABYTES_PER_THREAD * (threads + 1):d}MB'")
    schemas = record.schemas
    for event_type in staging.event_types:
        schema = schemas[event_type]
        rows = pa.RecordBatchReader.from_batches(arrow_schema(schema), staging.batches(event_type))
        with log.reading("new rows", rows):
            log.execute(f'INSERT INTO {identifier(schema.table)} BY NAME SELECT ? AS run, * FROM "new rows"', [name])
    runs.insert(log, record, staging.digests, new.inputs)
    if new.sweep_point:
        sweeps.insert(log, new.sweep_point, name)
    log.execute("COMMIT")
    return record
