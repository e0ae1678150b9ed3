"""Scenario documents as nested tables: merging, dotted keys and `--set`."""

import copy
import json
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from eventsim.errors import EventsimError
from eventsim.mentions import A_TABLE

Document = dict[str, Any]
Key = tuple[str, ...]

_TAGS = ("distribution", "type", "copula")


def are_alike(base: Mapping[str, Any], over: Mapping[str, Any]) -> bool:
    return not any(isinstance(base.get(tag), str) and over.get(tag, base[tag]) != base[tag] for tag in _TAGS)


def merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> Document:
    """Tables merge key by key, unless the new one is of another sort, such as another distribution."""
    if not are_alike(base, over):
        return dict(over)
    result = dict(base)
    for key, value in over.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        _assign(result, key, merged(base[key], value) if both_tables else value)
    return result


def _assign(holder: Any, place: str | int, value: Any) -> None:
    """TOML has no null, so `false` takes a table away."""
    if value is False and isinstance(holder, dict) and isinstance(holder.get(place), dict):
        del holder[place]
    else:
        holder[place] = value


def leaves(document: Mapping[str, Any], prefix: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in document.items():
        if isinstance(value, dict):
            yield from leaves(value, (*prefix, name))
        else:
            yield (*prefix, name), value


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[tuple[Key, Any, Any]]:
    before, after = dict(leaves(old)), dict(leaves(new))
    return [(key, before.get(key), after.get(key)) for key in before | after if before.get(key) != after.get(key)]


def dotted(key: Iterable[str | int]) -> str:
    """A key as it is written in TOML, with positions in lists counted from 1."""
    text = ""
    for part in key:
        if isinstance(part, int):
            text += f"[{part + 1}]"
        else:
            text += "." + (part if re.fullmatch(r"[A-Za-z0-9_-]+", part) else json.dumps(part, ensure_ascii=False))
    return text.removeprefix(".")


def as_toml(value: Any) -> str:
    """Or nearly: a table within a list is written as in JSON."""
    return json.dumps(value, ensure_ascii=False)


def parse_key(text: str) -> Key:
    """As TOML reads it, except that a part need not be quoted, and may end in a position such as [2]."""
    parts = re.findall(r"""(?:^|\.)\s*(?:("(?:[^"\\]|\\.)*"|'[^']*')\s*(?=[.\[]|$))?([^.]*)""", text)
    return tuple(str(parse_value(quoted) if quoted else "") + rest.strip() for quoted, rest in parts)


def parse_value(text: str) -> Any:
    """As TOML, or else as plain text."""
    try:
        parsed = tomllib.loads(f"value = {text}")
    except (tomllib.TOMLDecodeError, RecursionError, ValueError):
        return text
    return parsed["value"] if len(parsed) == 1 else text


def split_assignments(assignments: Iterable[str], flag: str) -> dict[str, str]:
    split: dict[str, str] = {}
    for assignment in assignments:
        match = re.fullmatch(r"""((?:"[^"]*"|'[^']*'|[^=])+)=(.*)""", assignment, re.DOTALL)
        if match is None:
            raise EventsimError(f"{flag} {assignment}: expected the form key=value.")
        key = match[1].strip()
        if split.setdefault(key, match[2]) != match[2]:
            raise EventsimError(f"{flag} gives {key} two values. Keep one.")
    return split


def with_settings(document: Mapping[str, Any], settings: Mapping[str, Any]) -> Document:
    return _with_named_settings(document, spelt_out(document, settings))


def spelt_out(document: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """A `*` stands for every name in its table. A key that is given by name as well keeps that value."""
    named = {text: value for text, value in settings.items() if not _has_wildcard(document, parse_key(text))}
    if len(named) == len(settings):
        return named
    document, given = _with_named_settings(document, named), set(map(parse_key, named))
    for text, value in settings.items():
        if text not in named:
            if not (keys := list(_matching(document, parse_key(text)))):
                raise EventsimError(f"Cannot set {text}, because its * matches nothing in the scenario. Name a key.")
            if given.issuperset(keys):
                raise EventsimError(f"{text} would do nothing, since each of its keys is also set by name. Keep one.")
            named |= {_as_setting(key): value for key in keys if key not in given}
    return named


def _has_wildcard(table: Any, key: Key) -> bool:
    """Not if a table really has that name."""
    names = table if isinstance(table, dict) else {}
    return bool(key) and ((key[0] == "*" and "*" not in names) or _has_wildcard(names.get(key[0]), key[1:]))


def _matching(table: Any, key: Key) -> Iterator[Key]:
    if "*" not in key:
        yield key
    elif isinstance(table, dict):
        is_last = len(key) == 1
        every = (name for name, value in table.items() if is_last or isinstance(value, dict))
        for name in every if key[0] == "*" else key[:1]:
            yield from ((name, *rest) for rest in _matching(table.get(name), key[1:]))


def _as_setting(key: Key) -> str:
    return ".".join(part if re.fullmatch(r"[\w-]+\[\d+\]", part) else dotted([part]) for part in key)


def _with_named_settings(document: Mapping[str, Any], settings: Mapping[str, Any]) -> Document:
    result = copy.deepcopy(dict(document))
    for text, value in settings.items():
        *parents, name = key = parse_key(text)
        table = result
        for depth, parent in enumerate(parents, 1):
            holder, place = _place(table, parent, text)
            table = holder.setdefault(place, {}) if holder is table else holder[place]
            if not isinstance(table, dict):
                remedy = f"Name an item, as in {parent}[1]" if isinstance(table, list) else "Set that as a whole"
                raise EventsimError(f"Cannot set {text}, because {'.'.join(key[:depth])} is not {A_TABLE}. {remedy}.")
        _assign(*_place(table, name, text), copy.deepcopy(value))
    return result


def _place(table: Document, name: str, setting: str) -> tuple[Any, Any]:
    """What holds a name such as `limit` or `layers[2]`, and where. Items count from 1, as in messages."""
    if name in table or (item := re.fullmatch(r"(.+)\[(\d{1,9})\]", name)) is None:
        return table, name
    items = table.get(item[1])
    if not isinstance(items, list | tuple):
        raise EventsimError(f"Cannot set {setting}, because the scenario gives no list {item[1]}. Set it as a whole.")
    if not 1 <= int(item[2]) <= len(items):
        raise EventsimError(f"Cannot set {setting}, because {item[1]} has the items 1 to {len(items)}. Name one.")
    table[item[1]] = list(items)
    return table[item[1]], int(item[2]) - 1


def parse_values(text: str) -> list[Any]:
    """Values with commas between them: as TOML, or else each as it can be read."""
    whole = parse_value(f"[{text}]")
    return whole if isinstance(whole, list) else [parse_value(each.strip()) for each in text.split(",")]
