"""Turns documents into typed scenarios and back, with one clear message for a fault."""

import datetime
import functools
import json
import math
import numbers
import os
import types
import typing
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal, TypeVar

import attrs
import cattrs
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn, override

from eventsim.errors import EventsimError, SettingError, nearest, suggest
from eventsim.inputs.documents import Document, dotted, with_settings
from eventsim.inputs.python_values import Computed
from eventsim.kernel.events import MONEY
from eventsim.kernel.scenario import Bounds
from eventsim.kernel.sources import NOT_A_KEY
from eventsim.mentions import A_TABLE, key_name, phrase

T = TypeVar("T")
Hook = Callable[[Any, Any], Any]


def structure(document: Any, cls: type[T], source: str) -> T:
    try:
        return _converter().structure(document, cls)
    except (cattrs.BaseValidationError, SettingError) as error:
        raise EventsimError(f"{source}: {_explain(error, document)}") from None


def varied(value: Any, annotation: Any, settings: Mapping[str, Any]) -> Any:
    try:
        return structure(with_settings(unstructure(value, annotation), settings), annotation, "")
    except EventsimError as error:
        raise SettingError("", error.message.marked().removeprefix(": ")) from None


def unstructure(value: Any, annotation: Any = None) -> Document:
    """With its defaults filled in, and money in currency units."""
    return _converter().unstructure(value, annotation)  # type: ignore[no-any-return]


def key_of(field: "attrs.Attribute[Any]") -> str:
    """A field that would be a Python keyword, such as `class_`, drops its underscore."""
    return field.name.removesuffix("_")


def is_key(field: "attrs.Attribute[Any]") -> bool:
    return field.init and NOT_A_KEY not in field.metadata


def worded(key: str, error: SettingError) -> str:
    """To go into an error's message, with what it mentions."""
    full_key = ".".join(filter(None, (key, error.key)))
    sentence = f"{key_name(full_key) if full_key else ''} {error.problem.marked()}".strip()
    return sentence if error.problem.endswith((".", "?")) else f"{sentence}."


@functools.cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(forbid_extra_keys=True, unstruct_collection_overrides={tuple: list})
    for plain, hook in ((int, _whole_number), (float, _number), (str, _text), (bool, _switch)):
        converter.register_structure_hook(plain, hook)
    converter.register_structure_hook_func(_has_origin(Literal), _choice)
    converter.register_structure_hook_factory(_has_origin(Annotated), _marked_hook)
    converter.register_structure_hook_factory(_has_origin(tuple), _list_hook)
    converter.register_structure_hook_factory(_has_origin(Mapping), _named_tables_hook)
    converter.register_structure_hook_factory(attrs.has, _table_hook)
    converter.register_structure_hook_factory(_has_origin(typing.Union, types.UnionType), _union_hook)
    converter.register_unstructure_hook_func(_is_money, _in_currency_units)
    converter.register_unstructure_hook_factory(attrs.has, _table_unhook)
    return converter


def _has_origin(*origins: Any) -> Callable[[Any], bool]:
    return lambda annotation: typing.get_origin(annotation) in origins


def _is_money(annotation: Any) -> bool:
    return MONEY in getattr(annotation, "__metadata__", ())


def _in_currency_units(cents: int) -> int | float:
    return cents // 100 if cents % 100 == 0 else cents / 100


def _refused(value: Any, wanted: str) -> SettingError:
    shown = A_TABLE if isinstance(value, dict) else json.dumps(value, default=str, ensure_ascii=False)[:60]
    if value is None or isinstance(value, bool):
        shown = phrase(shown, repr(value))
    return SettingError("", f"must be {wanted}, not {shown}")


def _number(value: Any, _: Any = None) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise _refused(value, "a number")
    if not abs(float(str(value))) < math.inf:
        raise _refused(value, "a finite number")
    return float(value)


def _whole_number(value: Any, _: Any) -> int:
    if not _number(value).is_integer():
        raise _refused(value, "a whole number")
    return int(value)


def _cents(value: Any) -> int:
    _number(value)
    cents = Decimal(str(value)) * 100
    if isinstance(value, Computed) and round(cents):
        return round(cents)
    if cents != int(cents):
        raise _refused(value, "an amount in whole cents")
    return int(cents)


def _text(value: Any, _: Any) -> str:
    if isinstance(value, os.PathLike):
        return str(value)
    if not isinstance(value, str):
        raise _refused(value, phrase("text in quotes", "a string"))
    return value


def _number_or_label(value: Any, _: Any) -> int | str:
    """Such as a year, a quarter or a date."""
    return str(value) if isinstance(value, str | datetime.date) else _whole_number(value, _)


def _switch(value: Any, _: Any) -> bool:
    if not isinstance(value, bool):
        raise _refused(value, phrase("true or false", "True or False"))
    return value


def _choice(value: Any, literal: Any) -> Any:
    choices = typing.get_args(literal)
    if value not in choices:
        raise SettingError("", f"cannot be '{value}'. {suggest(str(value), map(str, choices))}")
    return value


def _marked_hook(annotation: Any, converter: cattrs.Converter) -> Hook:
    plain, *marks = typing.get_args(annotation)

    def hook(value: Any, _: Any) -> Any:
        result = _cents(value) if MONEY in marks else converter.structure(value, plain)
        for bounds in marks:
            if isinstance(bounds, Bounds) and not bounds.admit(value):
                raise _refused(value, str(bounds))
        return result

    return hook


def _requiring(shapes: type | tuple[type, ...], wanted: str, inner: Hook) -> Hook:
    def hook(value: Any, annotation: Any) -> Any:
        if not isinstance(value, shapes):
            raise _refused(value, wanted)
        return inner(value, annotation)

    return hook


def _list_hook(annotation: Any, converter: cattrs.Converter) -> Hook:
    as_list: Any = types.GenericAlias(list, typing.get_args(annotation)[0])
    return _requiring(
        (list, tuple),
        phrase("a list in [brackets]", "a list"),
        lambda value, _: tuple(converter.structure(value, as_list)),
    )


def _named_tables_hook(annotation: Any, converter: cattrs.Converter) -> Hook:
    as_dict: Any = types.GenericAlias(dict, typing.get_args(annotation))
    of_tables = _is_table(typing.get_args(annotation)[1])

    def hook(value: Any, _: Any) -> Any:
        for name in (name for name, each in value.items() if of_tables and each is False):
            others = [other for other in value if other != name]
            raise SettingError(
                name, f"is {phrase('false', 'False')}, but there is no such table to take away. {suggest(name, others)}"
            )
        return converter.structure(value, as_dict)

    return _requiring(dict, A_TABLE, hook)


def _is_table(annotation: Any) -> bool:
    if typing.get_origin(annotation) in (typing.Union, types.UnionType):
        return any(map(_is_table, typing.get_args(annotation)))
    return attrs.has(annotation) or typing.get_origin(annotation) is Mapping


def _without_false(table: Document, removable: Collection[str]) -> Document:
    """An optional key or table that is `false` is left out."""
    return {key: value for key, value in table.items() if not (value is False and key in removable)}


def _overrides(cls: type) -> dict[str, Any]:
    fields = attrs.fields(attrs.resolve_types(cls))
    return {field.name: override(rename=key_of(field), omit=None if is_key(field) else True) for field in fields}


def _table_hook(cls: type, converter: cattrs.Converter) -> Hook:
    inner: Hook = make_dict_structure_fn(cls, converter, **_overrides(cls))
    optional = (field for field in attrs.fields(cls) if field.default is None or _is_table(field.type))
    removable = {key_of(field) for field in optional if bool not in typing.get_args(field.type)}
    return _requiring(dict, A_TABLE, lambda value, annotation: inner(_without_false(value, removable), annotation))


def _table_unhook(cls: type, converter: cattrs.Converter) -> Callable[[Any], Document]:
    inner: Callable[[Any], Document] = make_dict_unstructure_fn(cls, converter, **_overrides(cls))
    return lambda value: {key: each for key, each in inner(value).items() if each is not None}


def _union_hook(annotation: Any, converter: cattrs.Converter) -> Hook:
    """Tables in a union are told apart by their first field, which names their sort."""
    members = [member for member in typing.get_args(annotation) if member is not type(None)]
    if len(members) == 1:
        return lambda value, _: None if value is None else converter.structure(value, members[0])
    if members == [int, str]:
        return _number_or_label
    if members == [str, tuple[str, ...]]:
        return lambda value, _: converter.structure(value, members[isinstance(value, list | tuple)])
    tags = {member: tag_field(member) for member in members}
    tag = tags[members[0]].name
    by_sort = {field.default: member for member, field in tags.items()}

    def hook(value: Any, _: Any) -> Any:
        if tag not in value:
            if (misspelt := nearest(tag, value)) is not None:
                raise SettingError(misspelt, f"is not a known key. Did you mean '{tag}'?")
            raise SettingError(tag, f"is missing. {suggest('', by_sort)}")
        if not isinstance(value[tag], str) or value[tag] not in by_sort:
            raise SettingError(tag, f"cannot be '{value[tag]}'. {suggest(str(value[tag]), by_sort)}")
        return converter.structure(value, by_sort[value[tag]])

    return _requiring(dict, f"{A_TABLE} with the key '{tag}'", hook)


def tag_field(cls: type) -> Any:
    return next(
        f for f in attrs.fields(cls) if typing.get_origin(f.type) is Literal and len(typing.get_args(f.type)) == 1
    )


def _explain(error: BaseException, document: Any) -> str:
    faults = _faults(error, ())
    # A misspelt key also shows as a missing one, and the spelling is the better thing to report.
    key, fault = min(faults, key=lambda each: not isinstance(each[1], cattrs.ForbiddenExtraKeysError))
    if isinstance(fault, cattrs.ForbiddenExtraKeysError):
        unknown = min(fault.extra_fields)
        known = [key_of(field) for field in attrs.fields(fault.cl) if is_key(field)]
        return f"{dotted((*key, unknown))} is not a known key. {suggest(unknown, known)}"
    if isinstance(fault, KeyError):
        return f"{dotted(key)} is missing. {_twin_table(key[:-1], document) or 'Add it.'}"
    return worded(dotted(key), fault if isinstance(fault, SettingError) else SettingError("", f"is refused: {fault}"))


def _faults(error: BaseException, key: tuple[Any, ...]) -> list[tuple[tuple[Any, ...], BaseException]]:
    if not isinstance(error, cattrs.BaseValidationError):
        return [(key, error)]
    found = []
    for inner in error.exceptions:
        notes = getattr(inner, "__notes__", ())
        names = [note.name.removesuffix("_") for note in notes if isinstance(note, cattrs.AttributeValidationNote)]
        places = [note.index for note in notes if isinstance(note, cattrs.IterableValidationNote)]
        found += _faults(inner, (*key, *names[-1:], *places[-1:]))
    return found


def _twin_table(key: tuple[Any, ...], document: Any) -> str | None:
    """A table that lacks a key is often a misspelling of its neighbour."""
    table = document
    for depth, name in enumerate(key):
        if isinstance(table, dict) and isinstance(table[name], dict):
            fuller = [
                other for other, each in table.items() if isinstance(each, dict) and len(each) > 2 * len(table[name])
            ]
            if (twin := nearest(name, fuller)) is not None:
                return f"Add it, or did you mean '{dotted((*key[:depth], twin))}'?"
        table = table[name]
    return None
