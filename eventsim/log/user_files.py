"""Lets a user's query read the files that it names, while the log's connection can reach none.

DuckDB has one switch for reading and writing files, and it applies to stored views too. So the switch stays off, and
a second DuckDB, which has no log, reads each file and streams its rows across.
"""

import contextlib
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import attrs
import duckdb

from eventsim.log.connection import ForbiddenError, Log, SqlError, identifier, new_database

_READERS = re.compile(rb"(?i)\"?(read_\w+|parquet_\w+|glob|sniff_csv|query_table)\"?")
_NAME = re.compile(rb"""(?s)"(?:[^"]|"")*"|[eE]?'(?:[^']|'')*'|(\$\w*\$).*?\1|[\w\x80-\xff]+""")
_NO_SOURCE_FOLLOWS = re.compile(rb"(?i)\.|TO\b")
# A reader has these columns only for a query that asks for them.
_ON_REQUEST = ("filename", "file_row_number", "file_index")


class _Span(NamedTuple):
    start: int
    end: int

    def replaced(self, text: bytes, by: str) -> bytes:
        return text[: self.start] + by.encode() + text[self.end :]


@attrs.frozen
class _Rows:
    """Read anew for each scan, since a stream can be taken only once."""

    reader: duckdb.DuckDBPyConnection
    select: str
    parameters: Mapping[str, Any]

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.reader.cursor().sql(self.select, params=self.parameters or None).__arrow_c_stream__()


@attrs.define
class UserFiles:
    log: Log
    parameters: Mapping[str, Any]
    _reader: duckdb.DuckDBPyConnection | None = None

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
                    return span.replaced(text, self._view_of(source, sql)).decode()
        return None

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
        select = f"DESCRIBE FROM {source}"
        try:
            self.log.rows(select, self.parameters_of(select) or None)
        except SqlError as error:
            return str(error).splitlines()[0] == str(refusal).splitlines()[0]
        return False

    def _view_of(self, source: str, whole_query: str) -> str:
        """Under the name that the query knows the file by."""
        self._reader = self._reader or new_database(arrow_lossless_conversion=True)
        schema, parameters = f"files_{os.urandom(8).hex()}", self.parameters_of(f"FROM {source}")
        columns = self._reader.sql(f"FROM {source}", params=parameters or None).columns
        asked = [name for name in _ON_REQUEST if name not in columns and re.search(rf"(?i)\b{name}\b", whole_query)]
        offered = [name for name in asked if _binds(self._reader, f"SELECT {name} FROM {source}", parameters)]
        select = f"SELECT {', '.join(['*', *offered])} FROM {source}"
        view = f"memory.{schema}.{identifier(_alias(source))}"
        self.log.connection.register(schema, _Rows(self._reader, select, parameters))
        self.log.execute(f"CREATE SCHEMA memory.{schema}; CREATE VIEW {view} AS FROM temp.main.{schema}")
        return f" {view} "


def _binds(reader: duckdb.DuckDBPyConnection, select: str, parameters: Mapping[str, Any]) -> bool:
    with contextlib.suppress(duckdb.Error):
        return reader.execute(f"DESCRIBE {select}", parameters or None) is not None
    return False


def _alias(source: str) -> str:
    """As DuckDB has it: a function's own name, or a file's up to its first dot."""
    if call := re.match(r"\w+(?=\s*\()", source):
        return call[0]
    file = re.split(r"[/\\]", source.strip("'\""))[-1]
    return next(filter(None, file.split(".")), "file").strip("'\"")


def _names_and_readers(text: bytes) -> Iterator[_Span]:
    """Each name or string, with any dotted parts, and each whole call of a function that only reads."""
    starts = [at for at, _ in duckdb.tokenize(text.decode())]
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


def _closing(signs: list[bytes], opening: int) -> int:
    depth = 0
    for at in range(opening, len(signs)):
        depth += (signs[at] == b"(") - (signs[at] == b")")
        if not depth:
            break
    return at
