"""A connection to an open log, which words DuckDB's errors."""

import contextlib
import os
import re
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeVar

import duckdb
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log import sources, staging

_MOST_THREADS = 8
_MEGABYTES_PER_THREAD = 56
_SET_FOR_ONE_USE = ("checkpoint_threshold", "memory_limit", "threads", "write_buffer_row_group_count")
_SETTINGS_WE_CHANGE = ("arrow_output_version", "enable_progress_bar", "python_enable_replacements", *_SET_FOR_ONE_USE)
_CHANGING_WARNINGS = threading.Lock()

T = TypeVar("T")
Parameters = Sequence[Any] | Mapping[str, Any] | None


class SqlError(EventsimError):
    """DuckDB refused a statement."""


class OutOfMemoryError(SqlError):
    """A statement needed more memory than DuckDB was allowed."""


class ForbiddenError(SqlError):
    """A statement tried to reach a file, or to change the log or a setting."""


def new_database(**settings: Any) -> duckdb.DuckDBPyConnection:
    """An empty one in memory, which fetches no extension and spills into a folder of its own."""
    usual: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "temp_directory": str(Path(tempfile.gettempdir()) / f"eventsim-{os.urandom(8).hex()}"),
    }
    return duckdb.connect(config=usual | settings)


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """For the few statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def has_value(column: str, text: str) -> str:
    """A test of a column against a value that a user typed. Empty text also stands for NULL."""
    return (
        f"{column} = TRY(cast_to_type({literal(text)}, {column}))" if text else f"coalesce({column}::VARCHAR, '') = ''"
    )


class Log:
    """An open log, attached as the catalog `log` whatever its file is called."""

    def __init__(self, path: Path, connection: duckdb.DuckDBPyConnection) -> None:
        self.path = path
        self.connection = connection
        self.ran_users_sql = False
        """Then its database is not used again, whatever that may have left in it."""
        self._in_transaction = False

    def execute(self, sql: str, parameters: Parameters = None) -> None:
        with self.errors():
            self.connection.execute(sql, parameters)

    def rows(self, sql: str, parameters: Parameters = None) -> list[tuple[Any, ...]]:
        return self._with_enough_memory(lambda: self.connection.execute(sql, parameters).fetchall())

    def table(self, sql: str, parameters: Parameters = None) -> pa.Table:
        return self._with_enough_memory(lambda: self.connection.sql(sql, params=parameters).to_arrow_table())

    def short_table(self, sql: str) -> pa.Table:
        """`table` plans its query twice. This copies the rows instead, of which DuckDB warns."""

        def query() -> pa.Table:
            result = self.connection.execute(sql)
            with _CHANGING_WARNINGS, warnings.catch_warnings(action="ignore"):
                return result.to_arrow_table()

        return self._with_enough_memory(query)

    def _with_enough_memory(self, query: Callable[[], T]) -> T:
        """Not every query can spill to disk, and the disk may be full."""
        with self.errors():
            try:
                return query()
            except (duckdb.OutOfMemoryException, duckdb.IOException):
                if self._in_transaction:  # which has failed as a whole
                    raise
                self.connection.execute("RESET memory_limit")
                return query()

    def begin_session(self) -> None:
        with contextlib.suppress(SqlError):  # in a notebook without ipywidgets it is off, and cannot be set
            self.execute("SET enable_progress_bar = false")
        self.execute("USE log; SET python_enable_replacements = false")

    def confine(self, own_files: Iterable[Path]) -> None:
        """A log's views are someone else's SQL, so they get no way to reach other files, or to change a setting."""
        self.execute(
            f"SET allowed_paths = [{', '.join(literal(str(file)) for file in own_files)}]; "
            f"SET enable_external_access = false; SET allowed_configs = {list(_SETTINGS_WE_CHANGE)}; "
            "SET lock_configuration = true"
        )

    def detached(self) -> bool:
        """Lets go of the file and of its lock, and puts back what was set for it. False if it could not."""
        try:
            self.connection.execute("DETACH log; " + "; ".join(f"RESET {each}" for each in _SET_FOR_ONE_USE))
        except duckdb.Error:
            return False
        return True

    def limit_memory(self) -> None:
        """Otherwise DuckDB keeps all that it has read or written, as a cache."""
        threads = min(self.rows("SELECT current_setting('threads')")[0][0], _MOST_THREADS)
        megabytes = _MEGABYTES_PER_THREAD * (threads + 1)
        self.execute(f"SET threads = {threads:d}; SET memory_limit = '{megabytes}MB'")
        self.execute("SET write_buffer_row_group_count = 1")

    @contextlib.contextmanager
    def reading(self, name: str, rows: pa.Table | pa.RecordBatchReader) -> Iterator[None]:
        """Lets SQL read Arrow rows under a name."""
        self.connection.register(name, rows)
        yield
        self.connection.unregister(name)

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """After an error it is left open, and closing the log rolls it back."""
        self.execute("BEGIN")
        self._in_transaction = True
        yield
        self.execute("COMMIT")
        self._in_transaction = False

    @contextlib.contextmanager
    def second_connection(self) -> Iterator["Log"]:
        """For another thread, with temporary views of its own."""
        with contextlib.closing(self.connection.cursor()) as connection:
            log = Log(self.path, connection)
            log.begin_session()
            yield log

    def tables_read(self, select: str) -> set[str]:
        """The unqualified tables and views that a query names, in lower case, as DuckDB's parser finds them."""
        return sources.named_in(select, self._syntax_tree).unqualified

    def sources_of(self, statement: str) -> set[str]:
        """All the tables and views that it reads, without its own CTEs. It may be a PIVOT."""
        return sources.named_in(statement, self._syntax_tree).stored

    def _syntax_tree(self, sql: str) -> str:
        return str(self.rows("SELECT system.main.json_serialize_sql(?::VARCHAR, skip_empty := true)", [sql])[0][0])

    def columns(self, of: Literal["tables", "views"] = "tables") -> dict[str, dict[str, str]]:
        """The type of each column of each stored table, or view."""
        found: dict[str, dict[str, str]] = {}
        for table, column, kind in self.rows(
            "SELECT table_name, column_name, data_type FROM system.main.duckdb_columns() "
            f"{'SEMI' if of == 'tables' else 'ANTI'} JOIN system.main.duckdb_tables() USING (table_oid) "
            "WHERE database_name = 'log' AND schema_name = 'main' ORDER BY table_name, column_index"
        ):
            found.setdefault(table, {})[column] = kind
        return found

    @contextlib.contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except duckdb.InterruptException:
            raise KeyboardInterrupt from None
        except duckdb.Error as error:
            if re.search("No space left|File too large|quota exceeded", str(error)):
                raise staging.disk_error(self.path, "the disk is full") from error
            if re.search("Corrupt database|Serialization Error|Could not read enough bytes", str(error)):
                raise EventsimError(f"{self.path}: the file is damaged ({error}). Restore it from a copy.") from error
            if re.search("read-only mode|disabled (?:by|through) configuration|has been locked", str(error)):
                raise ForbiddenError(str(error)) from error
            kind = OutOfMemoryError if isinstance(error, duckdb.OutOfMemoryException) else SqlError
            raise kind(str(error)) from error
        except RuntimeError as error:
            if "interrupted" in str(error):
                raise KeyboardInterrupt from None
            raise
