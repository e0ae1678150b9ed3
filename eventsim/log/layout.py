"""What a model puts in a log: a typed table for each event type, the `events` view, and its projections."""

import contextlib
import functools
import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import attrs
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.kernel.schemas import ENVELOPE, Description, EventSchema, Kind
from eventsim.kernel.worked_tables import WorkedTable
from eventsim.log import runs, sql_files, worked_tables
from eventsim.log.connection import Log, SqlError, identifier, literal
from eventsim.log.sources import parsed_once
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import option

SQL_TYPES: dict[Kind, str] = {
    "int": "BIGINT",
    "money": "DECIMAL(18,2)",
    "float": "DOUBLE",
    "bool": "BOOLEAN",
    "text": "VARCHAR",
}
ENVELOPE_TYPES = {"run": "VARCHAR"} | dict.fromkeys(ENVELOPE, "INTEGER")

_COMMON_MEANINGS = {
    "run": worked_tables.RUN_MEANING,
    "path": "The independent history, from 0.",
    "seq": "The event's place in its path, from 0.",
    "day": "Days since the start, from 0, at 360 a year.",
    "year": "The year, from 1.",
    "cause": "The seq of the event that led to this one; NULL for a chance event.",
}
_BOOKKEEPING = ("eventsim_format", "runs", "digests", "inputs", "event_types", "sweeps")
EVENTS_VIEW = Description(
    "Every event of every type.", {"type": "The event's type.", "data": "The event's own fields, as JSON."}
)


@attrs.frozen
class Layout:
    schemas: Mapping[str, EventSchema]
    descriptions: Mapping[str, Description]
    projections: Sequence[SqlFile]
    worked: Sequence[WorkedTable] = ()


def meaning(column: str, about: Description) -> str | None:
    numbered = f"The {column.removesuffix('_id')}'s number." if column.endswith("_id") else None
    if bound := re.fullmatch(r"(\w+)_(low|high)", column):
        numbered = f"The {bound[2]} end of the 95% interval of {bound[1]}."
    return about.meanings.get(column) or _COMMON_MEANINGS.get(column) or numbered


def column_types(schema: EventSchema) -> dict[str, str]:
    return ENVELOPE_TYPES | {name: SQL_TYPES[kind] for name, kind in schema.fields.items()}


def install(log: Log, layout: Layout) -> bool:
    """Add what is missing, bring the views up to date, and say whether either was needed.

    Nothing stored is changed, and nothing of the user's.
    """
    stored, tables, own = log.columns(), runs.event_tables(log), users_own(log)
    _refuse_taken_tables(log, layout, own)
    taken = {"events", *stored, *view_selects(log), *(file.name for file in layout.projections)}
    statements: list[str] = []
    new_types = []
    for name, schema in layout.schemas.items():
        if name not in tables:
            if schema.table in taken:
                raise EventsimError(
                    f"The event {name} needs the table '{schema.table}', a name in use. Rename the event."
                )
            taken.add(schema.table)
            tables[name] = schema.table
            new_types.append(f"({literal(name)}, {literal(schema.table)})")
        statements += _table_statements(schema, _about(layout, name), stored.get(schema.table, {}))
        stored[schema.table] = stored.get(schema.table, {}) | column_types(schema)
    for table in layout.worked:
        statements += [] if table.name in stored else worked_tables.creation(table)
    if new_types:
        statements.append(f"INSERT INTO event_types VALUES {', '.join(new_types)}")
    if statements:
        log.execute(";\n".join(statements))
    events = events_select({name: (table, list(stored[table])) for name, table in tables.items() if table in stored})
    files = clear_of(log, (SqlFile("events", events, EVENTS_VIEW), *over_all_models(log, layout.projections)), own)
    if was_behind := bool(statements) or not _are_current(log, files):
        _write_views(log, files)
    return was_behind


def over_all_models(log: Log, files: Iterable[SqlFile]) -> list[SqlFile]:
    """A view that several models have is stored once, with the rows of each model whose tables the log holds."""

    def can_be_read(file: SqlFile) -> bool:
        with contextlib.suppress(SqlError), log.second_connection() as second:  # an error would end this transaction
            return bool(second.rows(f"DESCRIBE {file.text}\n"))
        return False

    def joined(own: SqlFile) -> SqlFile:
        parts = [each for each in sql_files.namesakes(own) if each.model == own.model or can_be_read(each)]
        text = "\nUNION ALL BY NAME\n".join(f"SELECT * FROM (\n{each.statement}\n)" for each in parts)
        return attrs.evolve(own, text=text, about=parts[0].about) if len(parts) > 1 else own

    return list(map(joined, files))


def _are_current(log: Log, files: Sequence[SqlFile]) -> bool:
    """In their text and in their comments. Asking takes far less time than writing them again."""
    stored, by_name = view_definitions(log), {file.name: file.about for file in files}
    if not by_name.keys() <= stored.keys():
        return False
    with contextlib.suppress(SqlError):  # making the view says what is wrong with it
        if definitions_of(log, [file.text for file in files]) == [stored[file.name] for file in files]:
            comments = log.rows(
                "SELECT view_name, views.comment, column_name, columns.comment "
                "FROM system.main.duckdb_views() AS views JOIN system.main.duckdb_columns() AS columns "
                "ON table_oid = view_oid WHERE views.database_name = 'log'"
            )
            return all(
                (of_view or "", of_column) == (by_name[view].summary, meaning(column, by_name[view]))
                for view, of_view, column, of_column in comments
                if view in by_name
            )
    return False


def _write_views(log: Log, files: Sequence[SqlFile]) -> None:
    for file in files:
        create_view(log, file, temporary=False)
    columns = log.columns("views")
    for file in files:
        if "run" not in columns[file.name]:
            raise EventsimError(f"The projection '{file.name}' needs a column 'run'. Select it.")
    comments = [each for file in files for each in _comments("VIEW", file.name, file.about, list(columns[file.name]))]
    if comments:
        log.execute(";\n".join(comments))


def fingerprint(layout: Layout) -> list[str]:
    """What decides an empty log's tables, views and comments."""
    tables = (_table_statements(schema, _about(layout, name), {}) for name, schema in layout.schemas.items())
    worked = map(worked_tables.creation, layout.worked)
    return [*itertools.chain(*tables, *worked), repr(EVENTS_VIEW), *map(repr, layout.projections)]


def _about(layout: Layout, name: str) -> Description:
    return layout.descriptions.get(name, Description(f"Events of the type {name}.", {}))


def catalogue(log: Log) -> pa.Table:
    """Each column of each view and table, with what the log says of both."""
    return log.table(
        """
        WITH stored AS (
            SELECT view_oid AS table_oid, 'view' AS kind, comment FROM system.main.duckdb_views()
            UNION ALL
            SELECT table_oid, 'table', comment FROM system.main.duckdb_tables()
        )
        SELECT
            kind, table_name AS name, stored.comment AS description,
            column_name AS "column", data_type AS type, columns.comment AS meaning
        FROM system.main.duckdb_columns() AS columns JOIN stored USING (table_oid)
        WHERE database_name = 'log' AND schema_name = 'main'
        ORDER BY kind DESC, name, column_index
        """
    )


def users_own(log: Log) -> dict[str, str]:
    """By its name in lower case, whether each is a view or a table. Ours have a comment on the column `run`."""
    found = log.rows(
        "SELECT lower(table_name), if(bool_or(table_oid IN (SELECT table_oid FROM system.main.duckdb_tables())), "
        "'table', 'view') AS kind FROM system.main.duckdb_columns() WHERE database_name = 'log' AND schema_name = "
        "'main' GROUP BY table_name HAVING count(comment) FILTER (column_name = 'run') = 0"
    )
    ours = {*runs.event_tables(log).values(), *_BOOKKEEPING}
    return {name: kind for name, kind in found if name not in ours}


def clear_of(log: Log, files: Iterable[SqlFile], own: Collection[str]) -> list[SqlFile]:
    """Without those that would replace one of the user's own, or read it in place of ours."""
    files = list(files)
    blocked = {"events", *(file.name.lower() for file in files)}.intersection(own)
    for file in files if blocked else ():
        if log.tables_read(file.text) & blocked:
            blocked.add(file.name.lower())
    return [file for file in files if file.name.lower() not in blocked]


def check_names(log: Log, layout: Layout) -> list[str]:
    """Gives a warning for each view that a run cannot write."""
    own = users_own(log)
    _refuse_taken_tables(log, layout, own)
    return [
        f"{log.path}: has a {own[name]} '{name}' of your own, which is kept. `sql` and other clients see it in place "
        "of eventsim's view, and may lack the views that read that. Rename it, and the next run writes them."
        for name in ("events", *(file.name.lower() for file in layout.projections))
        if name in own
    ]


def _refuse_taken_tables(log: Log, layout: Layout, own: Mapping[str, str]) -> None:
    needed = {schema.table: f"the event {name}" for name, schema in layout.schemas.items()}
    for table, user in (needed | {table.name: "this model" for table in layout.worked}).items():
        if table in own:
            raise EventsimError(
                f"{log.path}: has a {own[table]} '{table}' of your own, and {user} needs that "
                f"name. It is kept. Rename it, or use another {option('log')}."
            )


def _table_statements(schema: EventSchema, about: Description, stored: Mapping[str, str]) -> list[str]:
    wanted, table = column_types(schema), identifier(schema.table)
    for column, kind in wanted.items():
        if stored.get(column, kind) != kind:
            raise EventsimError(
                f"This log holds {schema.name}.{column} as {stored[column]}, and this run has it as {kind}. "
                "Rename the field, or use another log."
            )
    new = {column: f"{identifier(column)} {kind}" for column, kind in wanted.items() if column not in stored}
    if stored:
        statements = [f"ALTER TABLE {table} ADD COLUMN {definition}" for definition in new.values()]
    else:
        required = [f"{text} NOT NULL" if name in ("run", "path", "seq", "day") else text for name, text in new.items()]
        statements = [f"CREATE TABLE {table} ({', '.join(required)})"]
    return [*statements, *_comments("TABLE", schema.table, about, list(new))] if new else []


def _comments(kind: str, name: str, about: Description, columns: Sequence[str]) -> list[str]:
    said = {column: meaning(column, about) for column in columns}
    return [
        f"COMMENT ON {kind} {identifier(name)} IS {literal(about.summary)}",
        *(
            f"COMMENT ON COLUMN {identifier(name)}.{identifier(c)} IS {literal(text)}"
            for c, text in said.items()
            if text
        ),
    ]


def events_select(tables: Mapping[str, tuple[str, Sequence[str]]]) -> str:
    """The `events` view, from each type's table and columns."""
    selects = []
    for name, (table, columns) in sorted(tables.items()):
        pairs = ", ".join(f"{literal(c)}, {identifier(c)}" for c in columns if c not in ENVELOPE_TYPES)
        selects.append(
            f"SELECT run, path, seq, day, {literal(name)} AS type, cause, json_object({pairs}) AS data "
            f"FROM {identifier(table)}"
        )
    return "\nUNION ALL ".join(selects)


def create_view(log: Log, file: SqlFile, temporary: bool) -> None:
    try:
        log.execute(f"CREATE OR REPLACE {'TEMP ' * temporary}VIEW {identifier(file.name)} AS {file.text}\n")
    except SqlError as error:
        raise SqlError(f"The projection '{file.name}' cannot be made: {error}") from error


def view_selects(log: Log) -> dict[str, str]:
    rows = log.rows(
        "SELECT view_name, sql FROM system.main.duckdb_views() WHERE database_name = 'log' AND NOT internal"
    )
    return {name: sql.partition(" AS ")[2] for name, sql in rows}


def view_definitions(log: Log) -> dict[str, str]:
    """In a form that can be compared."""
    return {name: _steady_form(select) for name, select in view_selects(log).items()}


def definitions_of(log: Log, selects: Sequence[str]) -> list[str]:
    """As `view_definitions` would give them. Only the parser is asked, since making a view takes far longer."""
    asked = "SELECT system.main.json_deserialize_sql(system.main.json_serialize_sql(?::VARCHAR))"

    def definition(select: str) -> str:
        return _steady_form(f"{log.rows(asked, [select])[0][0]};")

    return [parsed_once("definition", each, functools.partial(definition, each)) for each in selects]


def _steady_form(sql: str) -> str:
    """Storing a view regroups unions, pads exponents, drops hints and shuffles what it excludes or renames."""
    sql = re.sub(r"(?:(?<=EXCLUDE \()|(?<=RENAME \())[^()]*", lambda names: ",".join(sorted(names[0].split(", "))), sql)
    return re.sub(r"[()\s]|(?<=\de[+-])0(?=\d)|(NOT )?MATERIALIZED", "", sql)
