"""The errors that users see, and help in wording them."""

import difflib
from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

from eventsim.mentions import Message

_MOST_CHOICES_LISTED = 20
T = TypeVar("T")


class EventsimError(Exception):
    """Something the user can put right. The message names the cause and the remedy."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(Message(each) if isinstance(each, str) else each for each in args))

    @property
    def message(self) -> Message:
        return self.args[0] if len(self.args) == 1 and isinstance(self.args[0], Message) else Message(str(self))

    @property
    def keys(self) -> tuple[str, ...]:
        """The scenario's keys that the message mentions."""
        return self.message.names_of("key")

    @property
    def options(self) -> tuple[str, ...]:
        """The options that the message mentions, named as Python's keywords are."""
        return self.message.names_of("option")


class SettingError(ValueError):
    """A scenario value is wrong. `key` is relative to the table being checked."""

    def __init__(self, key: str, problem: str) -> None:
        self.key = key
        self.problem = Message(problem if isinstance(problem, str) else str(problem))
        super().__init__(key, self.problem)


def nearest(name: str, choices: Iterable[str]) -> str | None:
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence offering the nearest choice, or else the choices themselves."""
    known = list(dict.fromkeys(choices))
    if (match := nearest(name, known)) is not None:
        return f"Did you mean '{match}'?"
    if not known:
        return "There are none."
    more = ", ..." if len(known) > _MOST_CHOICES_LISTED else "."
    return f"Choose from: {', '.join(known[:_MOST_CHOICES_LISTED])}{more}"


class WorkInterruptedError(EventsimError):
    """Something other than the input stopped a run, so its finished blocks are worth keeping."""


def within(key: str, work: Callable[..., T], *given: Any) -> T:
    """Does some work on a scenario's table, whose key then goes before that of any refusal."""
    try:
        return work(*given)
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}".removesuffix("."), error.problem.marked()) from None


def need_known(key: str, names: Iterable[str], what: str, known: Collection[str]) -> None:
    for unknown in (name for name in names if name not in known):
        raise SettingError(key, f"names no {what} '{unknown}'. {suggest(unknown, known)}")
