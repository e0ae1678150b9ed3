"""Keeps the tables that models work out.

A sealed table's rows are among the run's inputs, under its name. A folded table's are worked out from the events. The
log's own table of that name holds a copy of either, for SQL. Verbs do not rely on it, since it may have been edited.
"""

import io
from collections.abc import Iterable, Iterator, Mapping

import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.kernel.arrow_arrays import table_of
from eventsim.kernel.worked_tables import ColumnKind, Row, Table, WorkedTable
from eventsim.log.connection import Log, identifier, literal

RUN_MEANING = "The run's name."
_TYPES: dict[ColumnKind, tuple[str, pa.DataType]] = {
    "text": ("VARCHAR", pa.string()),
    "int": ("BIGINT", pa.int64()),
    "float": ("DOUBLE", pa.float64()),
    "floats": ("DOUBLE[]", pa.list_(pa.float64())),
    "bool": ("BOOLEAN", pa.bool_()),
    "money": ("DECIMAL(18,2)", pa.decimal128(18, 2)),
}


def as_arrow(table: WorkedTable, rows: Iterable[Row]) -> pa.Table:
    return table_of(list(rows), {name: _TYPES[kind][1] for name, (kind, _) in table.columns.items()})


def packed(table: WorkedTable, rows: Iterable[Row]) -> bytes:
    import pyarrow.parquet as pq

    sink = io.BytesIO()
    pq.write_table(as_arrow(table, rows), sink)
    return sink.getvalue()


def unpacked(name: str, parquet: bytes) -> pa.Table:
    import pyarrow.parquet as pq

    try:
        return pq.ParquetFile(pa.BufferReader(parquet)).read()
    except (OSError, pa.ArrowException):
        raise EventsimError(f"The stored rows of {name} are damaged. Restore the log from a copy.") from None


def creation(table: Table) -> Iterator[str]:
    name, columns = identifier(table.name), {"run": ("text", RUN_MEANING), **table.columns}
    types = ", ".join(f"{identifier(column)} {_TYPES[kind][0]}" for column, (kind, _) in columns.items())
    yield f"CREATE TABLE {name} ({types})"
    yield f"COMMENT ON TABLE {name} IS {literal(table.about)}"
    for column, (_, said) in columns.items():
        yield f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(said)}"


def insert_copy(log: Log, run: str, name: str, rows: pa.Table) -> None:
    if len(rows):
        with log.reading("new rows", rows):
            log.execute(f'INSERT INTO log.main.{identifier(name)} BY NAME SELECT ? AS run, * FROM "new rows"', [run])


def insert_sealed_copies(log: Log, run: str, tables: Iterable[WorkedTable], inputs: Mapping[str, bytes]) -> None:
    for name in (table.name for table in tables if table.name in inputs):
        insert_copy(log, run, name, unpacked(name, inputs[name]))


def no_rows(table: WorkedTable) -> str:
    columns = ", ".join(f"NULL::{_TYPES[kind][0]} AS {identifier(name)}" for name, (kind, _) in table.columns.items())
    return f"SELECT NULL::VARCHAR AS run, {columns} WHERE false"


def sealed_rows(log: Log, run: str, name: str) -> pa.Table | None:
    found = log.rows("SELECT parquet FROM log.main.inputs WHERE run = ? AND key = ?", [run, name])
    return unpacked(name, found[0][0]) if found else None
