"""Events and states as people read them."""

import typing
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.comparison import Difference, Row
from eventsim.kernel.days import year_of
from eventsim.kernel.events import MONEY
from eventsim.kernel.immutable import Pile
from eventsim.kernel.schemas import ENVELOPE
from eventsim.output.cells import plain

EVENT_COLUMNS = pl.Schema(
    {
        "path": pl.Int64,
        "seq": pl.Int64,
        "year": pl.Int64,
        "day": pl.Int64,
        "type": pl.String,
        "cause": pl.Int64,
        "details": pl.String,
    }
)


def readable(value: Any) -> str:
    if isinstance(value, Decimal):
        return f"{value:,}".removesuffix(".00")
    return f"{value:.6g}" if isinstance(value, float) else plain(value) or "none"


def own_fields(row: Row) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in (*ENVELOPE, "type")}


def details(row: Row) -> str:
    return " ".join(f"{name}={readable(value)}" for name, value in own_fields(row).items() if value is not None)


def event_columns(row: Row) -> dict[str, Any]:
    return {**{name: row[name] for name in (*ENVELOPE, "type")}, "year": year_of(row["day"]), "details": details(row)}


def difference_frame(difference: Difference | None, a: str, b: str) -> pl.DataFrame:
    schema = {"path": pl.Int64, "seq": pl.Int64, "field": pl.String, a: pl.String, b: pl.String, "differs": pl.Boolean}
    rows = []
    if difference is not None:
        rows = [
            (difference.path, difference.seq, name, plain(x), plain(y), x != y) for name, x, y in difference.fields()
        ]
    return pl.DataFrame(rows, schema=schema, orient="row")


def state_fields(value: Any, name: str = "", annotation: Any = None) -> Iterator[tuple[str, Any]]:
    """A state flattened to dotted names, with what is annotated as money in currency units."""
    prefix = f"{name}." if name else ""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else value.tolist()
    if isinstance(value, Pile):
        value = value.size
    if attrs.has(type(value)):
        for field in attrs.fields(attrs.resolve_types(type(value))):
            yield from state_fields(getattr(value, field.name), prefix + field.name, field.type)
    elif isinstance(value, Mapping):
        for key, each in value.items():
            yield from state_fields(each, f"{prefix}{key}", (typing.get_args(annotation) or (None,))[-1])
    elif isinstance(value, tuple | list | set | frozenset):
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        parts = [" ".join(readable(each) for _, each in state_fields(item, "", annotation)) for item in items]
        yield name or "value", ", ".join(parts)
    elif isinstance(value, int) and not isinstance(value, bool) and _is_money(annotation):
        yield name or "value", Decimal(value).scaleb(-2)
    else:
        yield (name or "value", value if isinstance(value, bool | int | float | str | Decimal | None) else repr(value))


def state_field(state: Any, name: str) -> Any:
    """One field of `state_fields`, without flattening the others."""
    field = attrs.fields_dict(type(state)).get(name) if attrs.has(type(state)) else None
    fields = dict(state_fields(state) if field is None else state_fields(getattr(state, name), name, field.type))
    if name not in fields:
        raise EventsimError(f"The agent's gauge '{name}' is not a field of its state. {suggest(name, fields)}")
    return fields[name]


def _is_money(annotation: Any) -> bool:
    return any(each == MONEY or _is_money(each) for each in typing.get_args(annotation))
