"""Runs a user's query, read-only."""

import contextlib
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import duckdb
import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.schemas import EventSchema
from eventsim.kernel.worked_tables import WorkedTable
from eventsim.log import layout, limited_sql, runs, worked_tables
from eventsim.log.connection import ForbiddenError, Log, SqlError, identifier
from eventsim.log.limited_sql import Limits
from eventsim.log.sql_files import SqlFile
from eventsim.log.user_files import UserFiles
from eventsim.mentions import Mention, Message, pair

_TO_WRITE = Mention("option", "output", ", and use --output to write its result to a file", "")
_ONLY_READS = Message("`sql` only reads. Give a SELECT", _TO_WRITE, ".")
_QUERIES = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN, duckdb.StatementType.MULTI)  # a PIVOT is MULTI
_READS_THE_CATALOGUE = re.compile(r"(?i)\b(duckdb_|pg_|sqlite_|information_schema|show\b|query|describe\W*$)")
_OTHER_FILES = (
    "A query can read a file that it names itself, as in FROM 'claims.csv' or FROM read_parquet('claims.parquet'), "
    "but a view or a macro that is stored in the log cannot."
)


def complete_tables(log: Log, schemas: Collection[EventSchema]) -> None:
    """For this connection only, the event tables and columns that came after this log was written, as empty."""
    stored = log.columns() if schemas else {}
    for schema in {each.table: each for each in schemas}.values():
        held, wanted = stored.get(schema.table, {}), layout.column_types(schema)
        if added := ", ".join(
            f"NULL::{kind} AS {identifier(name)}" for name, kind in wanted.items() if name not in held
        ):
            rows = f"*, {added} FROM log.main.{identifier(schema.table)}" if held else f"{added} WHERE false"
            layout.create_view(log, SqlFile(schema.table, f"SELECT {rows}", layout.EVENTS_VIEW), temporary=True)


def complete_worked_tables(log: Log, tables: Collection[WorkedTable]) -> None:
    present = {*log.columns(), *layout.view_selects(log)} if tables else set()
    for table in (each for each in tables if each.name not in present):
        layout.create_view(log, SqlFile(table.name, worked_tables.no_rows(table), layout.EVENTS_VIEW), temporary=True)


def names_read(log: Log, projections: Iterable[SqlFile], sql: str) -> set[str]:
    """All that a query may read, itself or through views."""
    return _names_reached(sql, layout.view_selects(log) | {file.name: file.text for file in projections})


def restore_views(log: Log, projections: Iterable[SqlFile], outdated: Collection[str], sql: str) -> None:
    """For this connection only: those that were dropped, and those of the models that another version last wrote."""
    present = layout.view_selects(log)
    projections = layout.clear_of(log, projections, layout.users_own(log))
    if not _READS_THE_CATALOGUE.search(sql):  # making a view takes up to a tenth of a second
        reached = _names_reached(sql, present | {file.name: file.text for file in projections})
        projections = [file for file in projections if file.name in reached]
    if "events" not in present and "events" not in log.columns():
        stored = log.columns()
        tables = {
            name: (table, list(stored[table])) for name, table in runs.event_tables(log).items() if table in stored
        }
        layout.create_view(log, SqlFile("events", layout.events_select(tables), layout.EVENTS_VIEW), temporary=True)
    for file in projections:
        if file.name not in present or file.model in outdated:
            try:
                layout.create_view(log, layout.over_all_models(log, [file])[0], temporary=True)
            except SqlError:
                continue  # a table that it reads was dropped too


def _names_reached(sql: str, views: Mapping[str, str]) -> set[str]:
    """Every word of the query, and of each view that one of those words may name."""
    unread, waiting = {name.lower(): select for name, select in views.items()}, [sql]
    words: set[str] = set()
    while waiting:
        words.update(re.findall(r"\w+", re.sub(r"(?m)^\s*--.*", "", waiting.pop()).lower()))
        waiting += [unread.pop(name) for name in words & unread.keys()]
    return words


def _statement(log: Log, sql: str) -> duckdb.Statement:
    with log.errors():
        statements = log.connection.extract_statements(sql)
    if len(statements) != 1:
        raise EventsimError(f"Give one SQL statement, not {len(statements)}.")
    if statements[0].type not in _QUERIES:  # it has no rows to show
        raise EventsimError(_ONLY_READS)
    return statements[0]


def query(log: Log, sql: str, parameters: Mapping[str, Any], limits: Limits | None = None) -> pa.Table:
    log.ran_users_sql = True
    try:
        wanted = set(_statement(log, sql).named_parameters)
        for name in parameters.keys() - wanted:
            raise EventsimError(f"The query has no parameter ${name}. {suggest(name, sorted(wanted))}")
        for name in sorted(wanted - parameters.keys()):
            raise EventsimError(f"The query needs ${name}. Give it with {pair('param', name)}.")
        log.execute("SET arrow_output_version = '1.0'")
        if limits is not None:
            return limited_sql.query(log, sql, parameters, limits)
        with contextlib.closing(UserFiles(log, parameters)) as files:
            return _with_its_files(log, sql, files)
    except SqlError as error:
        cause = re.sub(r"^.* registered as 'your_file_\d+' failed: (\w+Exception: )?", "", str(error))
        raise EventsimError(f"The SQL was refused. {cause}") from error


def _with_its_files(log: Log, sql: str, files: UserFiles) -> pa.Table:
    """DuckDB refuses one file at a time, and each that the query itself reads is then let in."""
    while True:
        try:
            return files.without_repeats(log.table(sql, files.parameters_of(sql) or None))
        except ForbiddenError as refusal:
            if (rewritten := files.let_in(sql, refusal)) is None:
                about_files = f" {_OTHER_FILES}" * ("Cannot access" in str(refusal))
                raise EventsimError(_ONLY_READS + about_files) from refusal
            sql = rewritten
