"""Which runs are the points of which sweep, and the copies of what a sweep found."""

from collections.abc import Collection, Iterable
from typing import Any

import attrs
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.kernel.worked_tables import Table
from eventsim.log import worked_tables
from eventsim.log.connection import Log, identifier
from eventsim.mentions import option

_TARGETS = "sweep_targets"


@attrs.frozen
class SweepPoint:
    """`values` are the varied keys, and theirs, as text."""

    sweep: str
    number: int
    of: int
    values: dict[str, str]


def insert(log: Log, point: SweepPoint, run: str) -> None:
    for place, (key, value) in enumerate(point.values.items(), 1):
        log.execute(
            "INSERT INTO sweeps VALUES (?, ?, ?, ?, ?, ?, ?)",
            [point.sweep, point.number, point.of, run, place, key, value],
        )


def rename(log: Log, sweep: str, new_name: str) -> None:
    log.execute("UPDATE sweeps SET sweep = ? WHERE sweep = ?", [new_name, sweep])


def points(log: Log, sweep: str) -> dict[str, SweepPoint]:
    """By run, in the grid's order. Empty if there is no such sweep."""
    found: dict[str, SweepPoint] = {}
    for number, of, run, key, value in log.rows(
        "SELECT point, points, run, key, value FROM log.main.sweeps WHERE sweep = ? ORDER BY point, place", [sweep]
    ):
        found.setdefault(run, SweepPoint(sweep, number, of, {})).values[key] = value
    return found


def _tables_of_findings(log: Log) -> list[str]:
    found = log.rows(
        "SELECT table_name FROM system.main.duckdb_columns() SEMI JOIN system.main.duckdb_tables() USING (table_oid) "
        "WHERE database_name = 'log' AND schema_name = 'main' AND starts_with(table_name, 'sweep_') "
        "AND (column_name = 'sweep' OR column_name = 'run' AND comment = ?) GROUP BY table_name HAVING count(*) = 2",
        [worked_tables.RUN_MEANING],
    )
    return [name for (name,) in found]


def check_room_for_findings(log: Log, names: Collection[str]) -> None:
    taken = {name.lower() for name in (*log.columns(), *log.columns("views"))} - set(_tables_of_findings(log))
    for name in sorted(taken.intersection(names)):
        raise EventsimError(
            f"{log.path}: has a '{name}' of your own, and this sweep needs that name. It is kept. Rename it, or use "
            f"another {option('log')}."
        )


def keep_findings(log: Log, sweep: str, found: Iterable[tuple[Table, pa.Table]]) -> None:
    """Within the caller's transaction."""
    stored = _tables_of_findings(log)
    for table, rows in found:
        name = f"log.main.{identifier(table.name)}"
        if table.name not in stored:
            log.execute(";\n".join(worked_tables.creation(table)))
        log.execute(f"DELETE FROM {name} WHERE sweep = ?", [sweep])
        with log.reading("new rows", rows):
            log.execute(f'INSERT INTO {name} BY NAME FROM "new rows"')


def targets(log: Log, sweep: str) -> list[tuple[Any, ...]]:
    asked = f"SELECT figure, target, tolerance FROM log.main.{_TARGETS} WHERE sweep = ? ORDER BY rowid"
    return log.rows(asked, [sweep]) if _TARGETS in _tables_of_findings(log) else []


def forget_findings(log: Log, run: str) -> None:
    """As a point goes, they no longer hold. The targets stay until the last point goes."""
    for sweep, left in log.rows(
        "SELECT sweep, count(DISTINCT run) - 1 FROM log.main.sweeps GROUP BY sweep HAVING bool_or(run = ?)", [run]
    ):
        for table in _tables_of_findings(log):
            if table == _TARGETS and left:
                unknown = "at_best = NULL, lowest = NULL, highest = NULL, is_within_reach = NULL"
                log.execute(f"UPDATE log.main.{_TARGETS} SET {unknown} WHERE sweep = ?", [sweep])
            else:
                log.execute(f"DELETE FROM log.main.{identifier(table)} WHERE sweep = ?", [sweep])
