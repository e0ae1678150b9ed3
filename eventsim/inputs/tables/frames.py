"""Tables whose columns already have names and types: Parquet files, frames, and rows given inline."""

import contextlib
import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.inputs.pandas_periods import arrow_columns, with_periods_as_text
from eventsim.inputs.python_values import scalar
from eventsim.inputs.tables import ages, headers
from eventsim.inputs.tables.grid import Cells, Grid, cleaned
from eventsim.inputs.tables.headers import Wanted


def of_inline(key: str, rows: Sequence[Mapping[str, Any]], wanted: Wanted, filtered_on: Sequence[str]) -> Grid:
    """Unlike a file, which may have other columns, these rows are settings, so an unknown key is refused."""
    known = [*(header for column in wanted.values() for header in column.headers), *filtered_on]
    names = list(dict.fromkeys(name for row in rows for name in row)) or [each.headers[0] for each in wanted.values()]
    is_wide = any(column.across for column in wanted.values())
    for name in (name for name in names if not (is_wide and ages.of_label(name))):
        if not any(headers.places_of(header, [name]) for header in known):
            raise EventsimError(f"{key}: '{name}' is not a known key of its rows. {suggest(name, known)}")
    columns = [Cells.of([row.get(name) for row in rows]) for name in names]
    return Grid(headers=names, columns=columns, numbers=np.arange(1, len(rows) + 1))


def of_parquet(origin: str, data: bytes) -> Grid:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        table = file.read()
        columns = [_of_values(column) for _, column in arrow_columns(table)]
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, ValueError) as error:
        raise EventsimError(f"{origin}: cannot be read as Parquet ({error}). Write it again.") from error
    return Grid(headers=table.column_names, columns=columns, numbers=np.arange(1, len(table) + 1))


def of_columns(key: str, columns: Sequence[tuple[str, Any]]) -> Grid:
    if len(lengths := {len(values) for _, values in columns}) > 1:
        raise EventsimError(f"{key}: its columns have {min(lengths):,} to {max(lengths):,} values. Make them equal.")
    cells = [_of_values(values) for _, values in columns]
    return Grid(headers=[name for name, _ in columns], columns=cells, numbers=np.arange(1, max(lengths, default=0) + 1))


def _of_values(values: Any) -> Cells:
    if isinstance(values, pl.Series) and "pandas.period" in str(values.dtype):
        return _of_values(arrow_columns(values.to_frame().to_arrow())[0][1])
    if isinstance(values, pl.Series):
        return _cells(values)
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return _cells(pl.Series(with_periods_as_text(values)))
    if hasattr(values, "dtype"):
        with contextlib.suppress(pa.ArrowException, pl.exceptions.PolarsError):
            return _of_values(pa.array(values, from_pandas=True))
    return Cells.of([_without_time(scalar(each)) for each in values])


def _without_time(value: Any) -> Any:
    return value.date() if isinstance(value, datetime.datetime) else value


def _cells(column: pl.Series) -> Cells:
    if column.dtype.is_nested() or column.dtype in (pl.Binary, pl.Duration, pl.Object):
        return Cells.of(column.to_list())
    exact_below = 2.0**24 if column.dtype == pl.Float32 else 2.0**53 if column.dtype.is_float() else math.inf
    if column.dtype.is_float():
        column = column.cast(pl.Float64).fill_nan(None)
    if column.dtype == pl.Datetime:
        column = column.dt.date()
    are_numbers = np.ones(len(column), bool) if column.dtype.is_numeric() else None
    return Cells(cleaned(column.cast(pl.String)), are_numbers, exact_below)
