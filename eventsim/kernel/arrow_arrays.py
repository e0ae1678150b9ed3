"""Arrow arrays from Python values. `pyarrow.array` imports pandas if it is installed, which is slow."""

from collections.abc import Mapping, Sequence, Sized
from typing import Any

import numpy as np
import pyarrow as pa


def array_of(values: Sequence[Any], kind: pa.DataType) -> pa.Array:
    """Of texts, 64-bit numbers, lists of those, or decimals that are given in whole cents. None is NULL."""
    is_present = np.array([each is not None for each in values], bool)
    valid = None if is_present.all() else pa.py_buffer(np.packbits(is_present, bitorder="little"))
    if pa.types.is_string(kind):
        texts = [(each or "").encode() for each in values]
        return pa.Array.from_buffers(kind, len(values), [valid, _offsets(texts), pa.py_buffer(b"".join(texts))])
    if pa.types.is_list(kind):
        lists = [each or () for each in values]
        items = array_of([item for each in lists for item in each], kind.value_type)
        return pa.Array.from_buffers(kind, len(values), [valid, _offsets(lists)], children=[items])
    numbers = np.array([each or 0 for each in values], np.float64 if pa.types.is_floating(kind) else np.int64)
    if pa.types.is_decimal128(kind):
        numbers = np.column_stack([numbers, np.where(numbers < 0, -1, 0)])  # the high word holds only the sign
    return pa.Array.from_buffers(kind, len(values), [valid, pa.py_buffer(numbers)])


def _offsets(parts: Sequence[Sized]) -> pa.Buffer:
    return pa.py_buffer(np.cumsum([0, *map(len, parts)]).astype(np.int32))


def table_of(rows: Sequence[Mapping[str, Any]], kinds: Mapping[str, pa.DataType]) -> pa.Table:
    """A key that a row lacks is NULL."""
    return pa.table({name: array_of([row.get(name) for row in rows], kind) for name, kind in kinds.items()})
