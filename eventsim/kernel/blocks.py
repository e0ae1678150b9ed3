"""Blocks: the events of consecutive paths as Arrow tables, one for each type, ordered by path and seq.

Both grains end in this form, and it is what the log stores and the digests cover.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eventsim.kernel.arrow_arrays import array_of
from eventsim.kernel.batches import Batch, Labels, stable_order
from eventsim.kernel.columns import unstorable
from eventsim.kernel.events import MONEY_LIMIT, Event
from eventsim.kernel.loop import NO_CAUSE, Simulation
from eventsim.kernel.schemas import ENVELOPE, EventSchema, Kind, Schemas, schema_of

Block = Mapping[str, pa.Table]
"""By event type. A type without events is left out."""

MONEY_TYPE = pa.decimal64(18, 2)
TEXT_TYPE = pa.dictionary(pa.int32(), pa.string())
_STORED_TYPES = {"int": pa.int64(), "money": MONEY_TYPE, "float": pa.float64(), "bool": pa.bool_(), "text": TEXT_TYPE}
_NUMPY_TYPES = {"int": np.int64, "money": np.int64, "float": np.float64, "bool": np.bool_, "text": np.int32}


def arrow_schema(schema: EventSchema) -> pa.Schema:
    envelope = [(name, pa.int32()) for name in ENVELOPE]
    return pa.schema(envelope + [(name, _STORED_TYPES[kind]) for name, kind in schema.fields.items()])


def event_count(block: Block) -> int:
    return sum(len(table) for table in block.values())


def block_of_events(simulation: Simulation, path: int) -> Block:
    block = {}
    for event_type, packed in simulation.kept.items():
        if packed.rows:
            columns = packed.columns()
            columns["path"] = np.full(len(columns["seq"]), path, np.int32)
            block[event_type.__name__] = _table(schema_of(event_type), columns)
    return block


def block_of_batches(numbered: Sequence[Batch], schemas: Schemas) -> Block:
    block = {}
    for event_type in dict.fromkeys(batch.type for batch in numbered):
        batch = Batch.join([batch for batch in numbered if batch.type is event_type])
        order = stable_order(batch["path"], batch["seq"])
        block[event_type.__name__] = _table(schemas[event_type.__name__], batch if order is None else batch.take(order))
    return block


def _table(schema: EventSchema, columns: Mapping[str, Any] | Batch) -> pa.Table:
    arrays = [_arrow(np.asarray(columns[name], np.int32), pa.int32()) for name in ("path", "seq", "day")]
    arrays.append(_arrow(columns["cause"], pa.int32(), absent=columns["cause"] == NO_CAUSE))
    for name, kind in schema.fields.items():
        try:
            arrays.append(_array(columns[name], kind))
        except (OverflowError, TypeError) as error:
            raise unstorable(schema.name, name, kind, str(error)) from error
    return pa.Table.from_arrays(arrays, schema=arrow_schema(schema))


def _array(column: Any, kind: Kind) -> pa.Array:
    given = column.codes if isinstance(column, Labels) else column
    absent = getattr(given, "mask", None)
    values = np.asarray(given)
    if absent is not None and absent.all():
        return pa.nulls(len(values), _STORED_TYPES[kind])
    if isinstance(column, Labels) != (kind == "text"):
        raise TypeError("text and numbers are mixed up")
    values = values.astype(_NUMPY_TYPES[kind], casting="same_kind", copy=False)
    if kind == "text":
        names = array_of(column.names, pa.string())
        return pa.DictionaryArray.from_arrays(_arrow(values, pa.int32(), absent), names, safe=False)
    if kind == "money" and (values.max() >= MONEY_LIMIT or values.min() <= -MONEY_LIMIT):
        raise OverflowError("overflow")
    return _arrow(
        np.packbits(values, bitorder="little") if kind == "bool" else values, _STORED_TYPES[kind], absent, len(values)
    )


def _arrow(values: NDArray[Any], kind: pa.DataType, absent: Any = None, rows: int | None = None) -> pa.Array:
    """Over the same memory."""
    valid = None if absent is None or not absent.any() else pa.py_buffer(np.packbits(~absent, bitorder="little"))
    return pa.Array.from_buffers(kind, rows or len(values), [valid, pa.py_buffer(np.ascontiguousarray(values))])


def whole(column: pa.ChunkedArray | pa.Array) -> pa.Array:
    if isinstance(column, pa.Array):
        return column
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def raw_values(column: pa.ChunkedArray | pa.Array, missing: int = 0) -> NDArray[Any]:
    """A column's numbers: cents for money, codes for text, and `missing` for NULL."""
    array = whole(column)
    if array.type == MONEY_TYPE:
        array = array.view(pa.int64())
    elif pa.types.is_dictionary(array.type):
        array = array.indices
    elif array.type == pa.bool_():
        flags = _bits(array, 1) & present(array) if array.null_count else _bits(array, 1)
        return np.frombuffer(flags, np.int8)
    # Not `to_numpy`, which imports pandas if it is installed.
    kind = "f" if pa.types.is_floating(array.type) else "u" if pa.types.is_unsigned_integer(array.type) else "i"
    size = array.type.byte_width
    values = np.frombuffer(
        array.buffers()[1] or b"", f"{kind}{size}", len(array), array.offset * size * bool(len(array))
    )
    values.flags.writeable = False
    return np.where(present(array), values, values.dtype.type(missing)) if array.null_count else values


def present(array: pa.Array) -> NDArray[np.bool_]:
    """Which rows of an array that has NULLs hold a value."""
    return _bits(array, 0)


def _bits(array: pa.Array, buffer: int) -> NDArray[np.bool_]:
    bits = np.unpackbits(np.frombuffer(array.buffers()[buffer], np.uint8), bitorder="little")
    return bits[array.offset : array.offset + len(array)].view(np.bool_)


def in_order(table: pa.Table) -> pa.Table:
    order = stable_order(raw_values(table["path"]), raw_values(table["seq"]))
    return table if order is None else table.take(order)


def conformed(table: pa.Table, wanted: pa.Schema) -> pa.Table:
    """A table read from storage, with the types that a block has."""
    arrays = []
    for field in wanted:
        array = whole(table[field.name])
        if array.type != field.type:
            array = array.cast(pa.string()).dictionary_encode() if field.type == TEXT_TYPE else array.cast(field.type)
        arrays.append(array)
    return pa.Table.from_arrays(arrays, schema=wanted)


def joined(parts: Iterable[Block]) -> Block:
    """Blocks of consecutive paths, as one."""
    tables: dict[str, list[pa.Table]] = {}
    for part in parts:
        for name, table in part.items():
            tables.setdefault(name, []).append(table)
    return {name: pa.concat_tables(each).unify_dictionaries().combine_chunks() for name, each in tables.items()}


def within(block: Block, paths: range) -> Block:
    """The part of a block that lies on some of its paths."""
    part = {}
    for name, table in block.items():
        first, end = np.searchsorted(raw_values(table["path"]), np.array([paths.start, paths.stop], np.int32))
        if end > first:
            part[name] = table.slice(first, end - first)
    return part


def before(block: Block, day: int) -> Block:
    parts = {name: table.filter(raw_values(table["day"]) < day) for name, table in block.items()}
    return {name: table for name, table in parts.items() if len(table)}


def as_stored(block: Block, schemas: Schemas) -> Block:
    """Without the fields that were added after a run with these schemas was made."""
    narrowed = dict(block)
    for name in block.keys() & schemas.keys():
        stored = (*ENVELOPE, *schemas[name].fields)
        narrowed[name] = block[name].select([field for field in stored if field in block[name].column_names])
    return narrowed


def roots(block: Block) -> Block:
    """Its chance events, which are those without a cause."""
    return {name: table.filter(table["cause"].is_null()) for name, table in block.items() if table["cause"].null_count}


def events_of(table: pa.Table, event_type: type[Event]) -> list[Event]:
    columns = []
    for field in attrs.fields(event_type):
        if field.name in table.column_names:
            array = whole(table[field.name])
            columns.append((array.view(pa.int64()) if array.type == MONEY_TYPE else _decoded(array)).to_pylist())
        else:
            columns.append([_default(field)] * len(table))
    return list(map(event_type, *columns))


def _default(field: "attrs.Attribute[Any]") -> Any:
    """For a field that was added after the event was stored."""
    return None if field.default is attrs.NOTHING else field.default


def _decoded(array: pa.Array) -> pa.Array:
    return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array


def labels_of(column: pa.ChunkedArray | pa.Array) -> Labels:
    """From a column of texts without NULLs."""
    encoded = whole(column).dictionary_encode()
    return Labels(encoded.indices.to_numpy(), tuple(encoded.dictionary.to_numpy(zero_copy_only=False)))


def batch_of(table: pa.Table, event_type: type[Event]) -> Batch:
    columns: dict[str, Any] = {name: raw_values(table[name]).astype(np.int64) for name in ("path", "day")}
    for name, kind in schema_of(event_type).fields.items():
        if name not in table.column_names:
            columns[name] = _default(attrs.fields_dict(event_type)[name])
            continue
        array = whole(table[name])
        values = raw_values(array).astype(bool) if kind == "bool" else raw_values(array)
        if array.null_count:
            values = np.ma.masked_array(values, ~present(array))
        columns[name] = Labels(values, tuple(array.dictionary.to_pylist())) if kind == "text" else values
    return Batch.of(event_type, **columns)
