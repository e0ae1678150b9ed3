"""Values from Python, such as NumPy's numbers and frames, as the plain ones of a document."""

import json
import numbers
import sys
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.inputs.pandas_periods import arrow_columns

_FRAME_NAME = "the frame"


class Computed(float):
    """A number that nobody typed, so that as an amount it is rounded to the cent."""


class Frame(str):
    """Stands where a file's name would. A run seals its rows as it does a file's, so the scenario need not."""

    columns: list[tuple[str, Any]]

    @staticmethod
    def of(columns: list[tuple[Any, Any]]) -> "Frame":
        frame = Frame(_FRAME_NAME)
        frame.columns = [(str(name), values) for name, values in columns]
        return frame

    def __deepcopy__(self, memo: Any) -> "Frame":
        return self

    def __reduce__(self) -> Any:
        return str, (_FRAME_NAME,)  # workers get the rows that were read


def stored(text: str) -> Any:
    """What a run stored was accepted once, so it may have been computed."""
    return json.loads(text, parse_float=Computed)


def scalar(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.floating):
        return float(str(value))  # so that a single-precision 0.1 stays 0.1
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[D]").item()
    if (pandas := sys.modules.get("pandas")) is not None and (value is pandas.NA or value is pandas.NaT):
        return None
    return value.item() if isinstance(value, np.generic) else value


def plain(value: Any) -> Any:
    value = scalar(value)
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return Computed(value)
    if isinstance(value, Mapping):
        readers = {"inline": _inline, "file": _table, "sample": _table}
        return {_key(key): readers.get(str(key).rpartition(".")[2], plain)(each) for key, each in value.items()}
    if (columns := _columns_of(value)) is not None:
        return Frame.of(columns)
    if isinstance(value, pa.Array | pa.ChunkedArray):
        value = value.to_pylist()
    is_list = isinstance(value, list | tuple | range) or hasattr(value, "__array__")
    return list(map(plain, value)) if is_list else value


def _key(key: Any) -> Any:
    """TOML has a year as text, where it is a key."""
    return str(year) if type(year := scalar(key)) is int and 1800 <= year <= 2200 else year


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping) and all(_is_column(each) for each in value.values()):
        return Frame.of(list(value.items()))
    return _table(value)


def _table(value: Any) -> Any:
    """Where a table is wanted, a Series is one. Its values are the amounts, and its index may hold their dates."""
    if type(value).__name__ != "Series":
        return plain(value)
    name, index = value.name if isinstance(value.name, str) and value.name else "amount", getattr(value, "index", None)
    if index is None:
        return Frame.of([(name, value)])
    is_of_time = type(index).__name__ in ("DatetimeIndex", "PeriodIndex")
    return plain(value.rename_axis(index.name or "date").to_frame(name) if is_of_time else value.to_frame(name))


def _is_column(values: Any) -> bool:
    return isinstance(values, Sized) and not isinstance(values, str | bytes | Mapping)


def _columns_of(value: Any) -> list[tuple[Any, Any]] | None:
    polars, pandas = sys.modules.get("polars"), sys.modules.get("pandas")
    if polars is not None and isinstance(value, polars.DataFrame | polars.LazyFrame):
        return [(column.name, column) for column in value.lazy().collect()]
    if pandas is not None and isinstance(value, pandas.DataFrame):
        index = [name for name in value.index.names if name is not None and name not in value.columns]
        return [*((name, value.index.get_level_values(name)) for name in index), *value.items()]
    if isinstance(value, np.ndarray) and value.dtype.names:
        return [(name, value[name]) for name in value.dtype.names]
    if isinstance(value, pa.RecordBatchReader):
        value = value.read_all()
    if isinstance(value, pa.Table | pa.RecordBatch):
        return arrow_columns(value)
    return None


def with_frames_as_files(table: Mapping[str, Any], key: str = "") -> dict[str, Any]:
    """A frame may be given `inline`, or in place of the whole table."""
    found: dict[str, Any] = {}
    for name, value in table.items():
        value = _inline(value) if name == "inline" and isinstance(value, dict) else value
        if isinstance(value, dict):
            value = with_frames_as_files(value, f"{key}{name}.")
        elif isinstance(value, Frame) and name == "inline":
            if table.get("file", False) is not False:
                raise EventsimError(f"{key.rstrip('.')} needs either a file or its rows inline.")
            name = "file"
        elif isinstance(value, Frame) and name != "file":
            value = {"file": value}
        if not (name == "file" and name in found and value is False):
            found[name] = value
    return found
