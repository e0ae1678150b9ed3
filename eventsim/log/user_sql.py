"""Runs a user's query, read-only."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import duckdb
import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.schemas import EventSchema
from eventsim.log import layout, runs, worked_tables
from eventsim.log.connection import Log, SqlError, identifier
from eventsim.log.sql_files import SqlFile

_ONLY_READS = "`sql` only reads. Give a SELECT, and use --output to write its result to a file."
_QUERIES = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN, duckdb.StatementType.MULTI)  # a PIVOT is MULTI
_WRITE_FILES = {b"copy", b"export", b"attach", b"install", b"secret", b"enable_logging", b"enable_profiling"}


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


def complete_worked_tables(log: Log) -> None:
    for name in worked_tables.TABLES.keys() - {*log.columns(), *layout.view_definitions(log, "log")}:
        layout.create_view(log, SqlFile(name, worked_tables.no_rows(name), layout.EVENTS_VIEW), temporary=True)


def restore_views(log: Log, projections: Iterable[SqlFile], outdated: Collection[str]) -> None:
    """For this connection only: those that were dropped, and those of the models that another version last wrote."""
    present = layout.view_definitions(log, "log")
    projections = layout.clear_of(log, projections, layout.users_own(log))
    if "events" not in present and "events" not in log.columns():
        stored = log.columns()
        tables = {
            name: (table, list(stored[table])) for name, table in runs.event_tables(log).items() if table in stored
        }
        layout.create_view(log, SqlFile("events", layout.events_select(tables), layout.EVENTS_VIEW), temporary=True)
    for file in projections:
        if file.name not in present or file.model in outdated:
            try:
                layout.create_view(log, file, temporary=True)
            except SqlError:
                continue  # a table that it reads was dropped too


def _statement(log: Log, sql: str) -> duckdb.Statement:
    with log.errors():
        statements = log.connection.extract_statements(sql)
    if len(statements) != 1:
        raise EventsimError(f"Give one SQL statement, not {len(statements)}.")
    if statements[0].type not in _QUERIES:  # it has no rows to show
        raise EventsimError(_ONLY_READS)
    return statements[0]


def _confine(log: Log, sql: str) -> None:
    """The log is attached read-only. DuckDB has one switch for other files, so only a plain query keeps them."""
    text = sql.encode()
    words = {word[0].lower() for at, _ in duckdb.tokenize(sql) if (word := re.match(rb"\w+", text[at : at + 30]))}
    if words & _WRITE_FILES:
        log.execute("SET enable_external_access = false")
    log.execute("SET arrow_output_version = '1.0'; SET lock_configuration = true")


def query(log: Log, sql: str, parameters: Mapping[str, Any]) -> pa.Table:
    try:
        wanted = set(_statement(log, sql).named_parameters)
        for name in parameters.keys() - wanted:
            raise EventsimError(f"The query has no parameter ${name}. {suggest(name, sorted(wanted))}")
        for name in sorted(wanted - parameters.keys()):
            raise EventsimError(f"The query needs ${name}. Give it with --param {name}=VALUE.")
        _confine(log, sql)
        return log.table(sql, parameters or None)
    except SqlError as error:
        if re.search("read-only mode|disabled (?:by|through) configuration|has been locked", str(error)):
            raise EventsimError(_ONLY_READS) from error
        raise EventsimError(f"The SQL was refused. {error}") from error
