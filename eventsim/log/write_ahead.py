"""What a write-ahead file beside a log may do to it, and what is said of one."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

from eventsim.errors import EventsimError
from eventsim.log import runs, staging
from eventsim.log.connection import Log, identifier
from eventsim.mentions import Message, command

_logger = logging.getLogger("eventsim")

Contents = dict[tuple[str, str], tuple[int, int]]
"""By table and run: how many rows there are, and the sum of their hashes."""


def only_adds_whole_runs(without: Log, replayed: Log) -> bool:
    """Compares a log as its file has it with the same log after its write-ahead file."""
    before = _tables_of_runs(without)
    was, now = _contents(without, before), _contents(replayed, _tables_of_runs(replayed) | before)
    earlier = {run for _, run in was}
    if {key: rows for key, rows in now.items() if key[1] in earlier} != was:
        return False
    listed = dict(replayed.rows("SELECT run, events FROM log.main.runs"))
    of_events = set(runs.event_tables(replayed).values())
    return all(
        listed.get(added) == sum(now.get((table, added), (0, 0))[0] for table in of_events)
        for added in {run for _, run in now} - earlier
    )


def _tables_of_runs(log: Log) -> dict[str, list[str]]:
    ours = {"runs", "digests", "inputs", *runs.event_tables(log).values()}
    return {table: list(columns) for table, columns in log.columns().items() if table in ours}


def _contents(log: Log, tables: Mapping[str, Sequence[str]]) -> Contents:
    return {
        (table, run): (count, total)
        for table, columns in tables.items()
        for run, count, total in log.rows(
            f"SELECT run, count(*), sum(hash({', '.join(map(identifier, columns))})) "
            f"FROM log.main.{identifier(table)} GROUP BY run"
        )
    }


def warn_of_runs_added(path: Path, without: Log, replayed: Log) -> None:
    if added := [f"'{name}'" for name in runs.names(replayed) if name not in runs.names(without)]:
        _logger.warning(
            Message(
                "%s adds %s to %s. If that log was copied or moved here, this may be another log's work, since those "
                f"that eventsim 0.2.0 made cannot be told apart. {command('remove')} takes a run out again."
            ),
            staging.write_ahead_file(path).name,
            ", ".join(added),
            path,
        )


def of_another_log(path: Path) -> EventsimError:
    return EventsimError(
        f"{path}: cannot be opened, because {staging.write_ahead_file(path).name} was left by another log, or by "
        "another copy of this one. Move that file away. It may hold a run, so keep it with the log that it came from."
    )


def perhaps_of_another_log(path: Path) -> EventsimError:
    return EventsimError(
        f"{path}: is not opened, because {staging.write_ahead_file(path).name} would change or remove its runs, and "
        "may have been left by another log: those that eventsim 0.2.0 made cannot be told apart. If this log was "
        "copied or moved here, move that file away. If it was not, open the log once in DuckDB, which applies the file."
    )


def warn_that_a_copy_lacks_it(path: Path, reason: str) -> None:
    _logger.warning(
        "The latest changes to %s are safe, but are only in %s, because %s. A copy of the log alone lacks them, so "
        "keep the two files together. Once there is space, any eventsim command moves them into the log.",
        path,
        staging.write_ahead_file(path).name,
        reason,
    )
