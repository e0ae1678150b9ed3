"""Arrow arrays from Python values. `pyarrow.array` imports pandas if it is installed, which is slow."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa


def array_of(values: Sequence[Any], kind: pa.DataType) -> pa.Array:
    """Of texts, 64-bit numbers, lists of those, or decimals that are given in whole cents. None is NULL."""
    is_present = np.array([each is not None for each in values], bool)
    valid = None if is_present.all() else pa.py_buffer(np.packbits(is_present, bitorder="little"))
    if pa.types.is_string(kind) or pa.types.is_list(kind):
        parts = [(each or "").encode() for each in values] if pa.types.is_string(kind) else [v or () for v in values]
        offsets = pa.py_buffer(np.cumsum([0, *map(len, parts)]).astype(np.int32))
        if pa.types.is_string(kind):
            return pa.Array.from_buffers(kind, len(values), [valid, offsets, pa.py_buffer(b"".join(parts))])
        items = array_of([item for part in parts for item in part], kind.value_type)
        return pa.Array.from_buffers(kind, len(values), [valid, offsets], children=[items])
    numbers = np.array([each or 0 for each in values], np.float64 if pa.types.is_floating(kind) else np.int64)
    if pa.types.is_decimal128(kind):
        numbers = np.column_stack([numbers, numbers >> 63])
    return pa.Array.from_buffers(kind, len(values), [valid, pa.py_buffer(numbers)])


def table_of(rows: Sequence[Mapping[str, Any]], kinds: Mapping[str, pa.DataType]) -> pa.Table:
    """A key that a row lacks is NULL."""
    return pa.table({name: array_of([row.get(name) for row in rows], kind) for name, kind in kinds.items()})
