"""Runs a query that may read only the log, and only for so long, in so much memory and for so many rows."""

import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import duckdb
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log.connection import ForbiddenError, Log, OutOfMemoryError
from eventsim.mentions import command

_ROWS_AT_ONCE = 2_048
_MOST_RESULT_BYTES = 100 * 2**20
_ELSEWHERE = command("sql")


class Limits(NamedTuple):
    """Rows beyond the limit are left out, without a word. Ask for one more than you show."""

    rows: int
    seconds: float
    megabytes: int


def query(log: Log, sql: str, parameters: Mapping[str, Any], limits: Limits) -> pa.Table:
    if log.connection.extract_statements(sql)[0].type == duckdb.StatementType.EXPLAIN:
        raise EventsimError(f"Only a SELECT runs here. For an EXPLAIN, use {_ELSEWHERE}.")
    log.execute(f"SET memory_limit = '{limits.megabytes:d}MB'")
    timer = threading.Timer(limits.seconds, log.connection.interrupt)
    timer.start()
    try:
        with log.errors():
            result = log.connection.sql(_without_its_semicolon(sql), params=parameters or None).limit(limits.rows)
            return _within_its_size(result.to_arrow_reader(_ROWS_AT_ONCE))
    except (KeyboardInterrupt, OSError) as error:  # an error in a later batch reaches us through Arrow
        if timer.finished.is_set() or "nterrupt" in str(error):
            raise EventsimError(
                f"The query was stopped after {limits.seconds:g} s. Narrow it with WHERE, or use {_ELSEWHERE}."
            ) from None
        if isinstance(error, OSError):
            raise EventsimError(f"The SQL was refused. {error}") from error
        raise
    except ForbiddenError as error:
        raise EventsimError(f"SQL here reads the log, and no other file. To read a file, use {_ELSEWHERE}.") from error
    except OutOfMemoryError as error:
        raise EventsimError(
            f"The query needs more than {limits.megabytes:,} MB of memory. Narrow it with WHERE, or use {_ELSEWHERE}."
        ) from error
    finally:
        timer.cancel()


def _without_its_semicolon(sql: str) -> str:
    """It is known to be one statement."""
    text = bytearray(sql.encode())
    for at, kind in duckdb.tokenize(sql):
        if kind == duckdb.token_type.operator and text[at : at + 1] == b";":
            text[at : at + 1] = b" "
    return text.decode()


def _within_its_size(reader: pa.RecordBatchReader) -> pa.Table:
    batches, size = [], 0
    for batch in reader:
        batches.append(batch)
        if (size := size + batch.nbytes) > _MOST_RESULT_BYTES:
            raise EventsimError(
                f"The result is larger than {_MOST_RESULT_BYTES // 2**20} MB. Select less, or use {_ELSEWHERE}."
            )
    return pa.Table.from_batches(batches, reader.schema)
