"""Turns a list of events into columns, in one pass over them."""

import struct
import typing
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.batches import Labels
from eventsim.kernel.events import Event
from eventsim.kernel.schemas import once_per_class, schema_of

_FORMATS = {"int": "q", "money": "q", "float": "d", "bool": "?", "text": "i"}


class _Codes(dict[Any, int]):
    def __missing__(self, text: Any) -> int:
        if not isinstance(text, str):
            raise TypeError(f"{text!r} is not text")
        self[text] = len(self)
        return self[text]


def columns_of(event_type: type[Event], log: Sequence[Event], seqs: Sequence[int]) -> dict[str, Any]:
    """`day` and the fields of the events at `seqs`, as a batch would hold them."""
    packer, record = _packer(event_type)
    codes = _Codes({"": 0})
    try:
        rows = np.frombuffer(b"".join(packer(log, seqs, codes)), record)
    except (struct.error, TypeError):
        raise _first_fault(event_type, [log[seq] for seq in seqs]) from None
    columns = {}
    for name, kind in {"day": "int", **schema_of(event_type).fields}.items():
        values: Any = np.ascontiguousarray(rows[name])
        if f"no {name}" in (record.names or ()):
            values = np.ma.masked_array(values, np.ascontiguousarray(rows[f"no {name}"]))
        columns[name] = Labels(values, tuple(codes)) if kind == "text" else values
    return columns


@once_per_class
def _packer(event_type: type[Event]) -> tuple[Callable[..., list[bytes]], np.dtype[Any]]:
    """Reading field by field visits each event many times, and is four times slower than this."""
    layout, values = [], []
    kinds = {"day": "int", **schema_of(event_type).fields}
    for field in attrs.fields(event_type):
        kind, value = kinds[field.name], f"event.{field.name}"
        if _is_optional(field):
            layout.append((f"no {field.name}", "?"))
            values.append(f"{value} is None")
            value = f"({value} or {'str()' if kind == 'text' else 0})"
        layout.append((field.name, _FORMATS[kind]))
        values.append(f"codes[{value}]" if kind == "text" else value)
    pack = struct.Struct("=" + "".join(code for _, code in layout)).pack
    source = f"lambda log, seqs, codes: [pack({', '.join(values)}) for event in map(log.__getitem__, seqs)]"
    return eval(source, {"pack": pack}), np.dtype(layout)


def _is_optional(field: "attrs.Attribute[Any]") -> bool:
    return type(None) in typing.get_args(field.type)


def _first_fault(event_type: type[Event], events: Sequence[Event]) -> EventsimError:
    kinds = {"day": "int", **schema_of(event_type).fields}
    for event in events:
        for field in attrs.fields(event_type):
            kind, value = kinds[field.name], getattr(event, field.name)
            try:
                if value is not None or not _is_optional(field):
                    struct.pack(_FORMATS[kind], _Codes()[value] if kind == "text" else value)
            except (struct.error, TypeError):
                return unstorable(event_type.__name__, field.name, kind, repr(value))
    return EventsimError(f"A {event_type.__name__} cannot be stored. Check the types of its fields.")


def unstorable(event: str, field: str, kind: str, what: str) -> EventsimError:
    remedy = f"It must be of the kind '{kind}'."
    if kind == "money":
        remedy = "Money is whole cents, below 10^16 currency units. Round it, or use larger units or a lighter tail."
    return EventsimError(f"{event}.{field} cannot be stored ({what}). {remedy}")
