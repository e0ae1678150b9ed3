"""Lets a user's query read the files that it names, while the log's connection can reach none.

DuckDB has one switch for reading and writing files, and it applies to stored views too. So the switch stays off, and
a second DuckDB, which has no log, reads each file and streams its rows across.
"""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import attrs
import duckdb
import pyarrow as pa

from eventsim.log.connection import ForbiddenError, Log, SqlError, identifier, new_database

_READERS = re.compile(rb"(?i)\"?(read_\w+|parquet_\w+|glob|sniff_csv|query_table|histogram|histogram_values)\"?")
_NAME = re.compile(rb"""(?s)"(?:[^"]|"")*"|[eE]?'(?:[^']|'')*'|(\$\w*\$).*?\1|[\w\x80-\xff]+""")
_NO_SOURCE_FOLLOWS = re.compile(rb"(?i)\.|TO\b")
# To count rows DuckDB asks for the first column, which must not be one that may have a dirty cell.
_FOR_COUNTING = '"a row of the file"'
# A reader has these columns only for a query that asks for them.
_ON_REQUEST = ("filename", "file_row_number", "file_index")


class _Span(NamedTuple):
    start: int
    end: int

    def replaced(self, text: bytes, by: str) -> bytes:
        return text[: self.start] + by.encode() + text[self.end :]


@attrs.define
class UserFiles:
    log: Log
    parameters: Mapping[str, Any]
    _reader: duckdb.DuckDBPyConnection | None = None
    _files: int = 0
    _added: set[str] = attrs.field(factory=set)

    def close(self) -> None:
        if self._reader is not None:
            self._reader.close()

    def let_in(self, sql: str, refusal: ForbiddenError) -> str | None:
        """The query with a view in the place of the file that was refused. None if it reads no such file itself."""
        text = sql.encode()
        for span in _names_and_readers(text):
            source = text[span.start : span.end].decode()
            if self._stands_for_a_table(text, span) and self._is_refused_alike(source, refusal):
                with self.log.errors(), contextlib.suppress(duckdb.CatalogException):  # a stored view, and no file
                    return span.replaced(text, self._view_of(source, text)).decode()
        return None

    def without_repeats(self, rows: pa.Table) -> pa.Table:
        """`SELECT *, filename` gives that column twice, since a view has no columns on request."""
        names = rows.column_names
        repeats = {
            at
            for at, name in enumerate(names)
            if name in self._added and names.index(name) < at and rows[at].equals(rows[names.index(name)])
        }
        return rows.select([at for at in range(len(names)) if at not in repeats])

    def parameters_of(self, sql: str) -> dict[str, Any]:
        (statement,) = self.log.connection.extract_statements(sql)
        return {name: self.parameters[name] for name in statement.named_parameters}

    def _stands_for_a_table(self, text: bytes, span: _Span) -> bool:
        """Only there does the grammar take a dotted name and no number."""
        return self._parses(span.replaced(text, " a.b.c ")) and not self._parses(span.replaced(text, " 1 "))

    def _parses(self, text: bytes) -> bool:
        with contextlib.suppress(duckdb.Error):
            return bool(self.log.connection.extract_statements(text.decode()))
        return False

    def _is_refused_alike(self, source: str, refusal: ForbiddenError) -> bool:
        select = f"FROM {source} LIMIT 1"  # some readers open their file only when they run
        try:
            self.log.rows(select, self.parameters_of(select) or None)
        except SqlError as error:
            return str(error).splitlines()[0] == str(refusal).splitlines()[0]
        return False

    def _view_of(self, source: str, query: bytes) -> str:
        """Under the name that the query knows the file by."""
        from eventsim.log.streamed_files import Streamed  # slow to import, and seldom needed

        reader = self._reader = self._reader or new_database(arrow_lossless_conversion=True)
        parameters = self.parameters_of(f"FROM {source}") or None
        usual = reader.sql(f"FROM {source}", params=parameters).columns
        asked = [name for name in _ON_REQUEST if name not in usual and name in _columns_named(query)]
        offered = [name for name in asked if _binds(reader, f"SELECT {name} FROM {source}", parameters)]
        select = f"SELECT {', '.join([f'true AS {_FOR_COUNTING}', '*', *offered])} FROM {source}"
        shape = reader.sql(f"FROM ({select}) LIMIT 0", params=parameters)
        # Arrow has no enums, and their order is not the alphabet's.
        enums = ", ".join(
            f"{identifier(name)}::{kind} AS {identifier(name)}"
            for name, kind in zip(shape.columns, shape.types, strict=True)
            if kind.id == "enum"
        )
        self._files += 1
        schema = f"your_file_{self._files}"
        view = f"memory.{schema}.{identifier(_alias(source))}"
        self.log.connection.register(schema, Streamed(reader, select, parameters, shape.to_arrow_table().schema))
        self.log.execute(
            f"CREATE SCHEMA memory.{schema}; CREATE VIEW {view} AS "
            f"SELECT * EXCLUDE ({_FOR_COUNTING}) {enums and f'REPLACE ({enums})'} FROM temp.main.{schema}"
        )
        self._added.update(offered)
        return f" {view} "


def _columns_named(query: bytes) -> set[str]:
    """Its names, without strings, comments or the names of a reader's options."""
    starts = _token_starts(query)
    inside = [span for span in _names_and_readers(query) if query[span.end - 1 : span.end] == b")"]
    names = (_NAME.match(query, at) for at in starts if not any(start <= at < end for start, end in inside))
    return {name[0].decode().strip('"').lower() for name in names if name}


def _binds(reader: duckdb.DuckDBPyConnection, select: str, parameters: Mapping[str, Any] | None) -> bool:
    with contextlib.suppress(duckdb.Error):
        return bool(reader.execute(f"DESCRIBE {select}", parameters).fetchall())
    return False


def _alias(source: str) -> str:
    """As DuckDB has it: a function's own name, or a file's up to its first dot."""
    if call := re.match(r"(?s)(?:\w+\.)*(\w+)\s*(?:/\*.*?\*/\s*)*\(", source):
        return call[1]
    file = re.split(r"[/\\]", source.strip("'\""))[-1]
    return next(filter(None, file.split(".")), "file").strip("'\"")


def _names_and_readers(text: bytes) -> Iterator[_Span]:
    """Each name or string, with any dotted parts, and each whole call of a function that only reads."""
    starts = _token_starts(text)
    signs = [text[at : at + 1] for at in starts] + [b""]
    for first, start in enumerate(starts):
        if first and _NO_SOURCE_FOLLOWS.match(text, starts[first - 1]):
            continue
        last = first
        while signs[last + 1] == b"." and last + 2 < len(starts):
            last += 2
        if not (name := _NAME.match(text, starts[last])):
            continue
        if signs[last + 1] != b"(":
            yield _Span(start, name.end())
        elif _READERS.fullmatch(name[0]):
            end = starts[_closing(signs, last + 1)] + 1
            numbered = re.compile(rb"(?i)\s*WITH\s+ORDINALITY\b").match(text, end)
            yield _Span(start, numbered.end() if numbered else end)


def _token_starts(text: bytes) -> list[int]:
    return [at for at, kind in duckdb.tokenize(text.decode()) if kind != duckdb.token_type.comment]


def _closing(signs: list[bytes], opening: int) -> int:
    depth = 0
    for at in range(opening, len(signs)):
        depth += (signs[at] == b"(") - (signs[at] == b")")
        if not depth:
            break
    return at
