"""The options, commands and keys that a message mentions, each spelt for the command line and for Python.

    raise EventsimError(f"Give {option('day')} or {option('seq')}, not both.")

A mention travels through the f-string between two marks, which `Message` takes out again. Errors make their own
`Message`. A warning that mentions something is wrapped in one where it is written.
"""

import contextlib
import json
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

# Unicode keeps these two for a program's own use, so no file holds them.
_OPENS, _CLOSES = "\ufdd0", "\ufdd1"
_ARGUMENTS = {"class": "class_name", "plugin": "plugins", "param": "params"}


class Mention(NamedTuple):
    """name: The option, command or key. A phrase has none.

    words: As one writes it on the command line, or in a scenario's file.
    """

    kind: Literal["option", "command", "key", "phrase"]
    name: str
    words: str
    in_python: str

    def marked(self) -> str:
        return _OPENS + json.dumps(self) + _CLOSES


class Message(str):
    """Text for the command line that remembers what it mentions. `+` keeps that; an f-string gives plain text."""

    parts: tuple[str | Mention, ...]

    def __new__(cls, *texts: str | Mention) -> "Message":
        parts = tuple(part for text in texts for part in _parts_of(text))
        message = super().__new__(cls, "".join(each if isinstance(each, str) else each.words for each in parts))
        message.parts = parts
        return message

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)

    def marked(self) -> str:
        """To go through an f-string into another message."""
        return "".join(each if isinstance(each, str) else each.marked() for each in self.parts)

    def names_of(self, kind: str) -> tuple[str, ...]:
        mentions = (each for each in self.parts if isinstance(each, Mention))
        return tuple(dict.fromkeys(each.name for each in mentions if each.kind == kind))

    def respelt(self, spelling: Callable[[Mention], str]) -> "Message":
        return Message(*(each if isinstance(each, str) else each._replace(words=spelling(each)) for each in self.parts))


def _parts_of(text: str | Mention) -> tuple[str | Mention, ...]:
    if isinstance(text, Mention):
        return (text,)
    if isinstance(text, Message):
        return text.parts
    first, *rest = text.split(_OPENS)
    parts: list[str | Mention] = [first]
    for piece in rest:
        inside, _, after = piece.partition(_CLOSES)
        found: list[str | Mention] = [_OPENS + piece]
        with contextlib.suppress(ValueError, TypeError):  # a user's text held a mark after all
            found = [Mention(*json.loads(inside)), after]
        parts += found
    return tuple(parts)


def _argument(name: str) -> str:
    return _ARGUMENTS.get(name, name.replace("-", "_"))


def option(name: str) -> str:
    """`--log`"""
    return Mention("option", _argument(name), f"--{name}", f"`{_argument(name)}`").marked()


def switch(name: str) -> str:
    """`--resume`, which in Python is `resume=True`."""
    return Mention("option", _argument(name), f"--{name}", f"{_argument(name)}=True").marked()


def pair(name: str, key: str, value: str = "VALUE", in_python: str = "") -> str:
    """`--set record=summary`, which in Python is `set={"record": "summary"}`. A value in capitals stands for any."""
    argument = _argument(name)
    in_python = in_python or ("..." if value == "VALUE" else value if value.isupper() else f'"{value}"')
    return Mention("option", argument, f"--{name} {key}={value}", f'{argument}={{"{key}": {in_python}}}').marked()


def command(name: str, arguments: str = "", in_python: str = "") -> str:
    """`eventsim audit`"""
    words = f"eventsim {name} {arguments}".strip()
    return Mention("command", name, f"`{words}`", in_python or f"eventsim.{name}()").marked()


def key_name(name: str) -> str:
    return Mention("key", name, name, name).marked()


def setting(name: str, value: Any = "...", quoted: bool = False) -> str:
    """`scale = 1_000`, which in a dict is `"scale": 1_000`. `quoted` if the dots in its name are part of one key."""
    in_a_file = f'"{name}" = {_value(value, in_python=False)}' if quoted else _item(name, value, in_python=False)
    return Mention("key", name, in_a_file, _item(name, value, in_python=True)).marked()


def column_setting(column: str, header: str = "...") -> str:
    """`columns = { amount = "..." }`"""
    return setting("columns", {column: header})


def where_setting(header: str, values: str | list[str | None]) -> str:
    """`where = { "Peril" = "WS" }`. The header is the user's, so it is always quoted."""
    header, given = (json.dumps(each, ensure_ascii=False) for each in (header, values))
    return Mention("key", "where", f"where = {{ {header} = {given} }}", f'"where": {{{header}: {given}}}').marked()


def phrase(in_a_file: str, in_python: str) -> str:
    """Words for a kind of value, such as a table, which in Python is a dict."""
    return Mention("phrase", "", in_a_file, in_python).marked()


A_TABLE = phrase("a table", "a dict")


def _item(key: str, value: Any, in_python: bool) -> str:
    quoted = json.dumps(key, ensure_ascii=False)
    if in_python:
        return f"{quoted}: {_value(value, in_python)}"
    is_bare = key.isascii() and key.replace(".", "_").isidentifier()
    return f"{key if is_bare else quoted} = {_value(value, in_python)}"


def _value(value: Any, in_python: bool) -> str:
    if isinstance(value, Mapping):
        items = ", ".join(_item(key, each, in_python) for key, each in value.items())
        return f"{{{items}}}" if in_python else f"{{ {items} }}"
    if isinstance(value, list):
        return f"[{', '.join(_value(each, in_python) for each in value)}]"
    if isinstance(value, bool):
        return str(value) if in_python else str(value).lower()
    if isinstance(value, int | float):
        return f"{int(value) if value == int(value) else value:_}"
    return "..." if value is ... else json.dumps(value, ensure_ascii=False)
