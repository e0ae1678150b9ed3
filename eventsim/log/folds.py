"""Copies of the folded tables, for whatever reads the log's own views."""

from collections.abc import Collection, Sequence

import pyarrow as pa

from eventsim.kernel.worked_tables import FoldedTable
from eventsim.log import worked_tables
from eventsim.log.connection import Log, identifier
from eventsim.log.layout import Layout
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope


def folded_tables(layout: Layout) -> list[FoldedTable]:
    return [table for table in layout.worked if isinstance(table, FoldedTable)]


def copy_new(log: Log, record: RunRecord, layout: Layout) -> None:
    """Within the run's transaction, and last, since its views then hide the log's own on this connection."""
    if tables := folded_tables(layout):
        scope = Scope(log, record, layout)
        scope.include_uncommitted()
        scope.sums_up = True
        for table in tables:
            _replace_copy(log, record.run, table.name, scope.folded(table))


def copy_earlier(log: Log, layout: Layout, records: Sequence[RunRecord]) -> None:
    """Those of runs that another version wrote, whose views did not need them or may have worked them out otherwise."""
    for record in records if folded_tables(layout) else ():
        for name, rows in _folded(log, record, layout).items():
            _replace_copy(log, record.run, name, rows)


def stand_in(log: Log, layout: Layout, records: Sequence[RunRecord], names: Collection[str]) -> None:
    """For this connection only, in a log that cannot be written to."""
    if not (tables := [table for table in folded_tables(layout) if table.name in names]):
        return
    found = {record.run: _folded(log, record, layout) for record in records}
    for table in tables:
        parts = [
            each[table.name].add_column(0, "run", pa.array([run] * len(each[table.name]), pa.string()))
            for run, each in found.items()
        ]
        log.execute(f"DROP VIEW IF EXISTS temp.main.{identifier(table.name)}")  # an empty one, where the log has none
        log.connection.register(table.name, pa.concat_tables(parts))


def _folded(log: Log, record: RunRecord, layout: Layout) -> dict[str, pa.Table]:
    with log.second_connection() as second:
        scope = Scope(second, record, layout)
        return {table.name: scope.folded(table) for table in folded_tables(layout)}


def _replace_copy(log: Log, run: str, name: str, rows: pa.Table) -> None:
    """An earlier version that removed a run of that name has left its rows."""
    log.execute(f"DELETE FROM log.main.{identifier(name)} WHERE run = ?", [run])
    worked_tables.insert_copy(log, run, name, rows)
