"""Packs events into rows of bytes as they are logged, and turns those into columns.

An event is read once, while it is in the processor's cache, and need not be kept.
"""

import itertools
import struct
import typing
from collections import defaultdict
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.batches import Labels
from eventsim.kernel.events import Event
from eventsim.kernel.schemas import once_per_class, schema_of

_FORMATS = {"int": "q", "money": "q", "float": "d", "bool": "?", "text": "i"}


class PackedEvents:
    """The events of one type. `rows += pack(seq, cause, <arguments>)` adds one, giving its texts `codes`."""

    def __init__(self, event_type: type[Event]) -> None:
        self.event_type = event_type
        self.rows = bytearray()
        self.codes: dict[Any, int] = defaultdict(itertools.count(1).__next__, {"": 0})
        self.pack, self.arguments, self._row = _packing(event_type)

    def columns(self) -> dict[str, Any]:
        """`seq`, `cause`, `day` and the fields, as a batch would hold them."""
        rows, texts = np.frombuffer(self.rows, self._row), tuple(self.codes)
        schema = schema_of(self.event_type)
        columns: dict[str, Any] = {name: np.ascontiguousarray(rows[name]) for name in ("seq", "cause", "day")}
        for name, kind in schema.fields.items():
            values: Any = np.ascontiguousarray(rows[name])
            for code, text in enumerate(texts if kind == "text" else ()):
                if not isinstance(text, str) and code in values:
                    raise unstorable(schema.name, name, kind, repr(text))
            if f"no {name}" in (self._row.names or ()):
                values = np.ma.masked_array(values, np.ascontiguousarray(rows[f"no {name}"]))
            columns[name] = Labels(values, texts) if kind == "text" else values
        return columns


@once_per_class
def _packing(event_type: type[Event]) -> tuple[Any, str, np.dtype[Any]]:
    layout, values = [("seq", "i"), ("cause", "i"), ("day", "i")], ["event.day"]
    for name, kind in schema_of(event_type).fields.items():
        value = f"event.{name}"
        if _is_optional(event_type, name):
            layout.append((f"no {name}", "?"))
            values.append(f"{value} is None")
            value = f"({value} or {'str()' if kind == 'text' else 0})"
        layout.append((name, _FORMATS[kind]))
        values.append(f"codes[{value}]" if kind == "text" else value)
    return struct.Struct("=" + "".join(code for _, code in layout)).pack, ", ".join(values), np.dtype(layout)


def _is_optional(event_type: type[Event], field: str) -> bool:
    return type(None) in typing.get_args(attrs.fields_dict(event_type)[field].type)


def first_fault(event: Event) -> EventsimError:
    """Why an event could not be packed."""
    schema = schema_of(type(event))
    for name, kind in {"day": "int", **schema.fields}.items():
        value = getattr(event, name)
        try:
            if value is not None or not _is_optional(type(event), name):
                str.encode(value) if kind == "text" else struct.pack(_FORMATS[kind], value)
        except (struct.error, TypeError):
            return unstorable(schema.name, name, kind, repr(value))
    return EventsimError(f"A {schema.name} cannot be stored. Check the types of its fields.")


def unstorable(event: str, field: str, kind: str, what: str) -> EventsimError:
    remedy = f"It must be of the kind '{kind}'."
    if kind == "money":
        remedy = "Money is whole cents, below 10^16 currency units. Round it, or use larger units or a lighter tail."
    return EventsimError(f"{event}.{field} cannot be stored ({what}). {remedy}")
