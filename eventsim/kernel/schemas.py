"""The stored shape of an event type, derived from its class."""

import functools
import inspect
import re
import types
import typing
from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, TypeVar

import attrs

from eventsim.errors import EventsimError
from eventsim.kernel.events import Event, Money

T = TypeVar("T")
Kind = Literal["int", "money", "float", "bool", "text"]

ENVELOPE = ("path", "seq", "day", "cause")
_RESERVED = {"run", "path", "seq", "cause"}
_KINDS: dict[Any, Kind] = {int: "int", Money: "money", float: "float", bool: "bool", str: "text"}


@attrs.frozen
class EventSchema:
    """What a run stores about an event type, so that it can be read without the class."""

    name: str
    version: int
    about: tuple[str, ...]
    fields: Mapping[str, Kind]

    @staticmethod
    def from_json(name: str, version: int, about: list[str], fields: dict[str, Kind]) -> "EventSchema":
        if not set(fields.values()) <= set(_KINDS.values()) or not set(about) <= {"day", *fields}:
            raise ValueError(f"{name} has an unknown field or kind")
        return EventSchema(name, int(version), tuple(about), fields)

    def without(self, fields: Collection[str]) -> "EventSchema":
        return attrs.evolve(self, fields={name: kind for name, kind in self.fields.items() if name not in fields})

    def to_json(self) -> dict[str, Any]:
        return {"version": self.version, "about": self.about, "fields": self.fields}

    @property
    def table(self) -> str:
        return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", self.name).lower()


Schemas = Mapping[str, EventSchema]
"""By event type."""


def once_per_class(function: Callable[[type[Event]], T]) -> Callable[[type[Event]], T]:
    """`functools.cache`, typed so that mypy takes an event class as its argument."""
    return functools.lru_cache(maxsize=1024)(function)  # type: ignore[return-value, unused-ignore]


@once_per_class
def schema_of(event_type: type[Event]) -> EventSchema:
    name = event_type.__name__
    if "__attrs_attrs__" not in vars(event_type):
        raise EventsimError(f"The event class {name} needs the decorator @immutable.")
    fields = {
        field.name: _kind(name, field.name, field.type)
        for field in attrs.fields(attrs.resolve_types(event_type))
        if field.name != "day"
    }
    about = event_type.about
    if about is None:
        about = ("day", *(field for field in fields if field.endswith("_id")))
    if unknown := set(about) - {"day", *fields}:
        raise EventsimError(f"{name}.about names '{min(unknown)}', which is not one of its fields.")
    return EventSchema(name, event_type.version, about, fields)


def _kind(event: str, field: str, annotation: Any) -> Kind:
    if field in _RESERVED:
        raise EventsimError(f"{event} has a field '{field}', a name that the log uses. Rename it.")
    if typing.get_origin(annotation) in (typing.Union, types.UnionType):
        others = [member for member in typing.get_args(annotation) if member is not type(None)]
        annotation = others[0] if len(others) == 1 else annotation
    if annotation not in _KINDS:
        raise EventsimError(f"{event}.{field} cannot be stored. Make it int, Money, float, bool or str.")
    return _KINDS[annotation]


@attrs.frozen
class Description:
    """Prose about a table or class, and the meaning of each of its fields."""

    summary: str
    meanings: Mapping[str, str]

    @staticmethod
    def parse(text: str) -> "Description":
        """Prose first, then `name: meaning` lines, which may run on over indented lines."""
        prose, *named = re.split(r"(?m)^(\w+): ", text)
        meanings = zip(named[::2], named[1::2], strict=True)
        return Description(" ".join(prose.split()), {key: " ".join(said.split()) for key, said in meanings})

    @staticmethod
    def of(cls: type) -> "Description":
        """From a class's docstring, with the meanings that it inherits."""
        own, *inherited = (Description.parse(inspect.cleandoc(each.__doc__ or "")) for each in cls.__mro__)
        meanings = {key: said for each in (*inherited, own) for key, said in each.meanings.items()}
        return Description(own.summary, meanings)


description_of = once_per_class(Description.of)
