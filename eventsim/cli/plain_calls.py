"""Reads a plainly written command line without Typer, whose validators take a tenth of a short run to load.

Typer defines what a command line means. This takes only the usual case, and leaves help and mistakes to it.
"""

import enum
import inspect
import os
import re
import typing
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import typer


class _UnusualError(Exception):
    pass


def without_parameters(command: Callable[..., Any], arguments: Sequence[str]) -> typer.Typer | None:
    """An application that makes the call, so that exits and interruptions are still Typer's to handle."""
    if (values := values_of(command, arguments)) is None:
        return None
    application = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    application.command(add_help_option=False)(lambda: command(**values))
    return application


def values_of(command: Callable[..., Any], arguments: Sequence[str]) -> dict[str, Any] | None:
    try:
        return _values(command, iter(arguments))
    except _UnusualError:
        return None


def _values(command: Callable[..., Any], words: Iterator[str]) -> dict[str, Any]:
    parameters = inspect.signature(command).parameters
    kinds, waiting = {}, []
    options: dict[str, str] = {}
    for name, parameter in parameters.items():
        kinds[name], *notes = typing.get_args(parameter.annotation) or _unusual()
        if isinstance(notes[0], typer.models.ArgumentInfo):
            waiting.append(name)
        elif isinstance(notes[0], typer.models.OptionInfo):
            # In an annotation, an option's first name stands where its default would.
            spelt = [each for each in (notes[0].default, *(notes[0].param_decls or ())) if isinstance(each, str)]
            options |= dict.fromkeys(spelt or [f"--{name.replace('_', '-')}"], name)
    values: dict[str, Any] = {}
    for word in words:
        spelling, equals, text = word.partition("=")
        if not word.startswith("-"):
            name, text = waiting.pop(0) if waiting else _unusual(), word
        elif kinds[name := options.get(spelling) or _unusual()] is bool:
            values[name] = not equals or _unusual()
            continue
        elif not equals:
            text = next(words, "")
        values[name] = _value(kinds[name], text, values.get(name))
    if any(each.default is each.empty and name not in values for name, each in parameters.items()):
        _unusual()
    return values


def _value(kind: Any, text: str, earlier: Any) -> Any:
    if type(None) in typing.get_args(kind):
        kind = typing.get_args(kind)[0]
    if typing.get_origin(kind) is list:
        return [*(earlier or ()), _value(typing.get_args(kind)[0], text, None)]
    is_plain = (
        kind is str
        or (kind is int and re.fullmatch("[0-9]{1,18}", text))
        or (kind is Path and (os.access(text, os.R_OK) or not os.path.lexists(text)))
        or (isinstance(kind, enum.EnumType) and text in kind.__members__)
    )
    return kind(text) if text.isprintable() and text and text[0] != "-" and is_plain else _unusual()


def _unusual() -> typing.NoReturn:
    raise _UnusualError
