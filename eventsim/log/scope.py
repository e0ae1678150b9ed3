"""One run's part of a log, seen through temporary views that hide the file's own.

The views are made from the shipped SQL over the stored tables, so a projection that was dropped,
edited or written by another version changes nothing that eventsim reports.
"""

import functools
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from eventsim.kernel import blocks
from eventsim.kernel.batches import Ints
from eventsim.kernel.blocks import Block
from eventsim.kernel.loop import NO_CAUSE
from eventsim.kernel.schemas import EventSchema, Schemas
from eventsim.kernel.worked_tables import FoldedTable, WorkedTable
from eventsim.log import layout, runs, sql_files, worked_tables
from eventsim.log.connection import Log, identifier, literal
from eventsim.log.layout import Layout
from eventsim.log.runs import RunRecord
from eventsim.log.sql_files import SqlFile

_OWN_RUN = "run = getvariable('run')"
_ON_ITS_PATHS = "path BETWEEN getvariable('first_path') AND getvariable('last_path')"


class Scope:
    def __init__(self, log: Log, record: RunRecord, known: Layout, paths: range | None = None) -> None:
        self.log, self.record, self.layout = log, record, known
        self.schemas = record.schemas
        self.projections = {file.name: file for file in known.projections}
        self._tables = {schema.table: schema for schema in known.schemas.values()}
        self._worked = {table.name: table for table in known.worked}
        self._folded: dict[str, pa.Table] = {}
        self._made: set[str] = set()
        self._is_own = _OWN_RUN
        self.computed_once: Collection[str] = ()
        """Projections to hold as tables, for a reader that comes back to them."""
        self.sums_up = False
        """Then its queries give few rows."""
        self.is_just_written = False
        """Then the copies of its folded tables are known to be right, and spare working them out again."""
        self._regenerated: Block | None = None
        self._restated: dict[str, str] = {}
        self._section: tuple[int, int] | None = None
        self._shapes: dict[str, pa.Table] = {}
        log.execute("SET VARIABLE run = ?", [record.run])
        self.narrow(record.path_range if paths is None else paths)

    def on(self, log: Log, paths: range, record: RunRecord | None = None) -> "Scope":
        """The same run, or one like it, on another connection, without asking again what the log holds."""
        other = Scope(log, record or self.record, self.layout, paths)
        other._stored, other._never_written = self._stored, self._never_written
        other.sums_up, other.is_just_written = self.sums_up, self.is_just_written
        return other

    def narrow(self, paths: range) -> None:
        self.log.execute(f"SET VARIABLE first_path = {paths.start:d}; SET VARIABLE last_path = {paths.stop - 1:d}")

    def thin(self, section: int, sections: int) -> None:
        """Show one path in every `sections` as if they were a run, before anything has been read."""
        self._section = section, sections
        self.as_if(paths=len(self.record.path_range[section::sections]))

    def show_section(self, section: int, sections: int) -> None:
        """Show one of so many independent parts of the paths as if it were a run, before anything has been read."""
        if self.record.scramblings > 1:
            return self.thin(section, sections)
        size = self.record.paths // sections
        paths = self.record.path_range[section * size : (section + 1) * size]
        self.narrow(paths)
        return self.as_if(first_path=paths.start, paths=size)

    def substitute(self, block: Block, schemas: Schemas) -> None:
        """Show these events in place of the stored ones, before anything has been read."""
        self._regenerated, self.schemas = block, dict(schemas)
        self._tables |= {schema.table: schema for schema in schemas.values()}

    def include_uncommitted(self) -> None:
        """DuckDB's sizes of tables leave out the open transaction's rows, so no table can be taken for empty."""
        self._never_written = set()

    def as_if(self, **record: str | int) -> None:
        """Show these in the run's row of `runs`, before anything has been read."""
        self._restated |= {key: literal(each) if isinstance(each, str) else f"{each:d}" for key, each in record.items()}

    @functools.cached_property
    def _stored(self) -> dict[str, dict[str, str]]:
        return self.log.columns()

    @functools.cached_property
    def _never_written(self) -> set[str]:
        """Leaving these out of a query saves planning it."""
        empty = "SELECT table_name FROM system.main.duckdb_tables() WHERE database_name = 'log' AND estimated_size = 0"
        return {name for (name,) in self.log.rows(f"{empty} AND schema_name = 'main'")}

    def query(self, sql: str, parameters: Sequence[Any] | None = None) -> pa.Table:
        """With decimals in 128 bits, which every reader of Arrow knows."""
        self.prepare(sql)
        table = self.log.short_table(sql) if self.sums_up and not parameters else self.log.table(sql, parameters)
        for at, field in enumerate(table.schema):
            if pa.types.is_decimal(field.type) and field.type.bit_width < 128:
                wide = pa.decimal128(field.type.precision, field.type.scale)
                table = table.set_column(at, field.name, table[at].cast(wide))
        return table

    def shape_of(self, sql: str) -> pa.Table:
        """A query's columns, with no rows."""
        if sql not in self._shapes:
            self._shapes[sql] = self.query(f"SELECT * FROM ({sql}\n) LIMIT 0")
        return self._shapes[sql]

    def prepare(self, sql: str) -> None:
        """Make the views that a statement reads, and only those, since each takes a millisecond or two."""
        for name in self._read_by(sql):
            if name in self._made:
                continue
            self._made.add(name)
            if self._needs_its_parent(name):
                self.hold(name, self._beside_its_parent(name))
                continue
            if name == "runs":
                restated = ", ".join(f"{value} AS {key}" for key, value in self._restated.items())
                select = f"SELECT * {restated and f'REPLACE ({restated})'} FROM log.main.runs WHERE {self._is_own}"
            elif name in self._worked:
                select = self._worked_select(self._worked[name])
            elif name in self._tables:
                select = self._select(self._tables[name])
            else:
                select = self._events_select() if name == "events" else self.projections[name].text
                self.prepare(select)
            if name in self.computed_once:
                self.log.rows(f"CREATE TEMP TABLE {identifier(name)} AS {select}\n")
            else:
                layout.create_view(self.log, SqlFile(name, select, layout.EVENTS_VIEW), temporary=True)

    def _needs_its_parent(self, name: str) -> bool:
        compares = name in self.projections and self.projections[name].listed("reads") == ["parent"]
        return compares and self.record.origin == "fork" and self._is_own == _OWN_RUN

    def _beside_its_parent(self, view: str) -> pa.Table:
        with self.log.second_connection() as second:
            both = self.on(second, self.record.path_range)
            both._is_own = f"run IN (getvariable('run'), {literal(self.record.parent or '')})"
            return both.query(f"FROM {identifier(view)} WHERE run = getvariable('run')")

    def _worked_select(self, table: WorkedTable) -> str:
        run = self.record.run
        if isinstance(table, FoldedTable) and self.is_just_written:
            return f"FROM log.main.{identifier(table.name)} WHERE run = getvariable('run')"
        rows = (
            self.folded(table)
            if isinstance(table, FoldedTable)
            else worked_tables.sealed_rows(self.log, run, table.name)
        )
        if rows is None or not len(rows):
            return worked_tables.no_rows(table)
        self.log.connection.register(f"worked {table.name}", rows)
        return f"SELECT {literal(run)} AS run, * FROM {identifier(f'worked {table.name}')}"

    def folded(self, table: FoldedTable) -> pa.Table:
        if table.name not in self._folded:
            rows = table.rows(self._input)
            self._folded[table.name] = worked_tables.as_arrow(table, rows)
        return self._folded[table.name]

    def _input(self, name: str) -> pa.Table:
        file = sql_files.input_query(name)
        return self.query(file.text) if self.serves(file) else pa.schema([]).empty_table()

    def rows_of(self, projection: str) -> pa.Table:
        return self.query(self.projections[projection].text)

    def hold(self, projection: str, rows: pa.Table) -> None:
        """Read these rows in its place."""
        self.log.connection.register(projection, rows)
        self._made.add(projection)

    def serves(self, file: SqlFile) -> bool:
        """False if this run lacks its scenario `key` or the worked table that it `needs`, or the log such events."""
        if (key := file.about.meanings.get("key")) and not self.record.may_set(key):
            return False
        needed, asked = file.about.meanings.get("needs"), "FROM log.main.inputs WHERE run = ? AND key = ?"
        if needed in self._tables:
            return needed in self._stored and needed not in self._never_written
        return needed not in self._worked or bool(self.log.rows(asked, [self.record.run, needed]))

    def standalone(self, sql: str, without: Collection[str] = ()) -> str:
        """A query that gives the same rows to any client, in a log that holds other runs too."""
        own = f"WHERE run = {literal(self.record.run)}"
        names = self._read_by(sql)
        views = ",\n    ".join(f"{name} AS (SELECT * FROM main.{name} {own})" for name in names)
        columns = "*" + f" EXCLUDE ({', '.join(without)})" * bool(without)
        return f"WITH {views}\nSELECT {columns} FROM (\n{sql}\n)" if names else sql

    def _read_by(self, sql: str) -> list[str]:
        return sorted(self.log.tables_read(sql) & {"runs", "events", *self._tables, *self.projections, *self._worked})

    def _events_select(self) -> str:
        schemas = self._maybe_present() or self.schemas
        return layout.events_select({name: (each.table, list(each.fields)) for name, each in schemas.items()})

    def _maybe_present(self) -> dict[str, EventSchema]:
        passed_over = self._never_written if self._regenerated is None else ()
        return {name: schema for name, schema in self.schemas.items() if schema.table not in passed_over}

    def _select(self, schema: EventSchema) -> str:
        """A table or column that this file lacks reads as empty."""
        source, stored = f"log.main.{identifier(schema.table)}", self._stored.get(schema.table, {})
        if self._regenerated is None:
            stored = {} if schema.table in self._never_written else stored
        else:
            rows = self._regenerated.get(schema.name)
            stored = {} if rows is None else dict.fromkeys(["run", *rows.column_names], "")
            if rows is not None:
                self.log.connection.register(f"new {schema.name}", rows)
                source = f"(SELECT getvariable('run') AS run, * FROM {identifier(f'new {schema.name}')})"
        wanted = layout.column_types(schema)
        columns = ", ".join(
            f"TRY_CAST({identifier(name) if name in stored else 'NULL'} AS {kind}) AS {identifier(name)}"
            for name, kind in wanted.items()
        )
        if list(stored.items()) == list(wanted.items()):
            columns = "*"  # far quicker to plan
        usable = {"run", "path"} <= set(stored)
        select = f"SELECT {columns} " + (
            f"FROM {source} WHERE {self._is_own} AND {_ON_ITS_PATHS}" if usable else "WHERE false"
        )
        if self._section is None:
            return select
        section, sections = self._section
        return f"SELECT * REPLACE (path // {sections} AS path) FROM ({select}) WHERE path % {sections} = {section}"

    def events_of(self, event_type: str, where: str = "true", parameters: Sequence[Any] | None = None) -> pa.Table:
        """One type's events, in the form that a block holds them."""
        schema = self.schemas[event_type]
        table = self.log.table(f"SELECT * EXCLUDE (run) FROM ({self._select(schema)}) WHERE {where}", parameters)
        return blocks.in_order(blocks.conformed(table, blocks.arrow_schema(schema)))

    def block(self, where: str = "true") -> Block:
        tables = {name: self.events_of(name, where) for name in self._maybe_present()}
        return {name: table for name, table in tables.items() if len(table)}

    def addressed(self, event_type: str, field: str | None, entity: Any, before_seq: int) -> pa.Table:
        if field is None:
            return self.events_of(event_type, f"seq < {before_seq:d}")
        return self.events_of(event_type, f"seq < {before_seq:d} AND {identifier(field)} = ?", [entity])

    @functools.cached_property
    def _index(self) -> pa.Table:
        return self.query("SELECT seq, cause, type FROM events WHERE seq >= 0")

    def at(self, seqs: Sequence[int]) -> Block:
        """For a scope of one path."""
        chosen = np.flatnonzero(np.isin(blocks.raw_values(self._index["seq"]) if len(self._index) else [], seqs))
        where = f"seq IN ({', '.join(f'{seq:d}' for seq in seqs)})"
        return {name: self.events_of(name, where) for name in {self._index["type"][at].as_py() for at in chosen}}

    def causes(self) -> Ints:
        """For a scope of one path: each event's cause, by seq."""
        table = self._index
        if not len(table):
            return np.empty(0, np.int64)
        seqs, causes = blocks.raw_values(table["seq"]), blocks.raw_values(table["cause"], NO_CAUSE)
        by_seq = np.full(seqs.max() + 1, NO_CAUSE, np.int64)
        # Only a tampered log has a cause that is not earlier, and following it might never end.
        by_seq[seqs] = np.where((causes >= 0) & (causes < seqs), causes, NO_CAUSE)
        return by_seq

    def strays(self) -> Mapping[str, tuple[int, int]]:
        """By type, the first (path, seq) of this run that lies outside its paths or its event types."""
        paths = self.record.path_range
        outside = f"(path BETWEEN {paths.start:d} AND {paths.stop - 1:d}) IS NOT TRUE"
        tables = runs.event_tables(self.log) | {name: schema.table for name, schema in self.schemas.items()}
        firsts = [
            f"SELECT {literal(name)}, min((TRY_CAST(path AS BIGINT), TRY_CAST(seq AS BIGINT))) "
            f"FROM log.main.{identifier(table)} WHERE run = getvariable('run') "
            f"AND {outside if name in self.schemas else 'true'} HAVING count(*) > 0"
            for name, table in tables.items()
            if {"run", "path", "seq"} <= set(self._stored.get(table, ())) and table not in self._never_written
        ]
        return dict(sorted(self.log.rows(" UNION ALL ".join(firsts)))) if firsts else {}

    def altered_views(self) -> list[str]:
        """The file's projections that are not as this version would write them."""
        stored, tables = layout.view_definitions(self.log), runs.event_tables(self.log)
        shapes = {name: (table, list(self._stored[table])) for name, table in tables.items() if table in self._stored}
        files = layout.over_all_models(self.log, self.projections.values())
        ours = {"events": layout.events_select(shapes)} | {file.name: file.text for file in files}
        shipped = dict(zip(ours, layout.definitions_of(self.log, list(ours.values())), strict=True))
        return [name for name in ours if stored.get(name, shipped[name]) != shipped[name]]
