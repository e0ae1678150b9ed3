"""A query's rows in one DuckDB, as an Arrow dataset that another can scan."""

from collections.abc import Mapping, Sequence
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.dataset as ds

from eventsim.log.connection import identifier


class Streamed(ds.Dataset):  # type: ignore[misc]
    """Each scan runs the query anew, for only the columns that it needs, so a dirty cell in another does no harm."""

    def __init__(
        self, reader: duckdb.DuckDBPyConnection, select: str, parameters: Mapping[str, Any] | None, schema: pa.Schema
    ) -> None:
        self._reader, self._select, self._parameters, self._schema = reader, select, parameters, schema

    @property
    def schema(self) -> pa.Schema:
        return self._schema

    def scanner(self, columns: Sequence[str] | None = None, filter: ds.Expression | None = None) -> ds.Scanner:
        tested = "" if filter is None else str(filter)
        needed = [name for name in self._schema.names if not columns or name in columns or name in tested]
        select = f"SELECT {', '.join(map(identifier, needed))} FROM ({self._select})"
        rows = pa.RecordBatchReader.from_stream(self._reader.cursor().sql(select, params=self._parameters))
        return ds.Scanner.from_batches(rows, columns=columns, filter=filter, use_threads=False)
