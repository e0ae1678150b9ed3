"""Frozen attrs classes that are quick to build and to copy with changes."""

from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, dataclass_transform

import attrs

T = TypeVar("T")


class State:
    """Base of an agent's state. Decorate each subclass with `immutable`."""

    __slots__ = ()
    __attrs_attrs__: ClassVar[Any]

    def replace(self, **changes: Any) -> Self:
        return attrs.evolve(self, **changes)  # type: ignore[misc]  # subclasses are attrs classes


@dataclass_transform(frozen_default=True, field_specifiers=(attrs.field,))
def immutable(cls: type[T]) -> type[T]:
    """`attrs.frozen`, with a constructor and a `replace` that are about three times as fast.

    attrs sets each frozen field through a call to `object.__setattr__`, which is most of the cost of
    a simulation. Here a new object is filled in while it belongs to an unfrozen twin of its class.
    A plugin's classes are left as attrs made them, because they must be pickled whole for workers.
    """
    frozen: Any = attrs.frozen(cls, weakref_slot=False)
    attrs.resolve_types(frozen)
    fields = attrs.fields(frozen)
    if issubclass(frozen, State) and "replace" not in vars(cls):
        frozen.replace = State.replace
    ours = cls.__module__.startswith("eventsim.")
    if not ours or hasattr(frozen, "__attrs_post_init__") or not all(map(_is_plain, fields)):
        return frozen  # type: ignore[no-any-return]
    thawed = {"__slots__": (), "__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    scope: dict[str, Any] = {
        "_frozen": frozen,
        "_twin": type(frozen.__name__, (frozen,), thawed),
        "_set_class": object.__dict__["__class__"].__set__,
        "_new": object.__new__,
        "_same": attrs.NOTHING,
    }
    names = [field.name for field in fields]
    exec(_source(names), scope)
    scope["__init__"].__defaults__ = frozen.__init__.__defaults__
    scope["__init__"].__annotations__ = frozen.__init__.__annotations__
    scope["__init__"].__qualname__ = frozen.__qualname__
    frozen.__init__ = scope["__init__"]
    if issubclass(frozen, State) and names:
        frozen.replace = scope["replace"]
    return frozen  # type: ignore[no-any-return]


def _is_plain(field: "attrs.Attribute[Any]") -> bool:
    computed = field.validator or field.converter or isinstance(field.default, attrs.Factory)  # type: ignore[arg-type]
    return field.init and field.alias == field.name and not (computed or field.kw_only)


def _source(names: list[str]) -> str:
    keywords = "".join(f"{name}=_same, " for name in names)
    return "\n".join(
        [
            f"def __init__(_self, {', '.join(names)}):",
            "    _set_class(_self, _twin)",
            *(f"    _self.{name} = {name}" for name in names),
            "    _self.__class__ = _frozen",
            f"def replace(_self, {'*, ' if names else ''}{keywords}):",
            "    _copy = _new(_twin)",
            *(f"    _copy.{name} = _self.{name} if {name} is _same else {name}" for name in names),
            "    _copy.__class__ = _frozen",
            "    return _copy",
        ]
    )


class Pile(NamedTuple, Generic[T]):
    """An immutable list that grows in constant time, for a state that gathers thousands of things."""

    size: int = 0
    top: Any = None
    rest: Any = None

    def plus(self, item: T) -> "Pile[T]":
        return Pile(self.size + 1, item, self)

    def items(self) -> list[T]:
        """Oldest first."""
        found, pile = [], self
        while pile.size:
            found.append(pile.top)
            pile = pile.rest
        return found[::-1]
