"""SQL that is written once, in `projections/common/macros`, and spelt out wherever `{{ name(arguments) }}` stands.

So a stored view needs nothing else, in any client. A macro's opening lines name its parameters in order, with any
default after `=`. Its body has them as `$name`. An argument in [brackets] is a list of columns.
"""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from eventsim import assets
from eventsim.errors import EventsimError, suggest

_CALL = re.compile(r"--.*|'[^']*'|\{\{\s*(\w+)\(((?:(?!\{\{)[\s\S])*?)\)\s*\}\}")
_PIECES = re.compile(r"'[^']*'|[^']")


class Macro(NamedTuple):
    """`parameters` has each one's default, or None."""

    parameters: dict[str, str | None]
    body: str


@functools.cache
def macros() -> dict[str, Macro]:
    found = {}
    for path in sorted((assets.folder("projections") / "common" / "macros").glob("*.sql")):
        text = path.read_text(encoding="utf-8")
        parameters = re.findall(r"(?m)^-- \$(\w+)(?: = (.*?))?: ", text)
        body = re.sub(r"\A(--.*\n)+", "", text).strip()
        found[path.stem] = Macro({name: default or None for name, default in parameters}, body)
    return found


def expanded(sql: str) -> str:
    return _CALL.sub(lambda call: _spelt_out(call[1], call[2]) if call[1] else call[0], sql) if "{{" in sql else sql


def _spelt_out(name: str, arguments: str) -> str:
    if name not in macros():
        raise EventsimError(f"There is no SQL macro '{name}'. {suggest(name, macros())}")
    parameters, body = macros()[name]
    given, unnamed = dict(parameters), iter(parameters)
    for argument in _split(arguments):
        named = re.fullmatch(r"(?s)(\w+)\s*:=\s*(.*)", argument)
        key, value = named.groups() if named else (next(unnamed, argument), argument)
        if key not in parameters:
            raise EventsimError(f"The SQL macro {name} takes no '{key}'. {suggest(key, parameters)}")
        given[key] = value[1:-1] if re.fullmatch(r"\[[\w\s,\"]*\]", value) else value
    for key in (key for key, value in given.items() if value is None):
        raise EventsimError(f"The SQL macro {name} needs '{key}'. It takes {', '.join(parameters)}, in that order.")
    filled = re.sub(r"\$(\w+)", lambda found: given[found[1]] or "", body)
    return f"({expanded(filled)}\n)" if "--" in filled else f"({expanded(filled)})"


def _split(arguments: str) -> Iterator[str]:
    """At the commas that no bracket or quote encloses."""
    depth, current = 0, ""
    for piece in _PIECES.findall(arguments):
        depth += (piece in "([{") - (piece in ")]}")
        if piece == "," and not depth:
            yield current.strip()
            current = ""
        else:
            current += piece
    yield from filter(None, [current.strip()])
