"""A table's values, as every kind of output takes them."""

import json
import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import pyarrow as pa

from eventsim.errors import EventsimError


def rows_of(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.to_batches(max_chunksize=10_000):
        try:
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
        except OverflowError as error:
            raise EventsimError(
                "A date or a time in the result is out of range. Cast its column to VARCHAR."
            ) from error


def plain(value: Any) -> str | None:
    """A field's value as text that can be pasted into SQL or TOML."""
    if value is None or isinstance(value, str):
        return value
    return str(value) if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False, default=str)


def is_numeric(kind: pa.DataType) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))


def json_text(value: Any) -> str:
    """`json.dumps` would turn money into a string or a float. Here it is a number with all its cents."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json_text(str(key))}: {json_text(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(json_text, value)) + "]"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    return json.dumps(value, ensure_ascii=False, default=str)
