"""Events: immutable facts, dated and named in the past tense."""

from enum import IntEnum
from typing import Annotated, Any, ClassVar

from eventsim.kernel.immutable import immutable
from eventsim.mentions import command

MONEY = "money"
Money = Annotated[int, MONEY]
"""Whole cents in Python, `DECIMAL(18,2)` in the log, currency units in a scenario."""

MONEY_LIMIT = 10**18
"""Every amount is smaller than this many cents."""


class Phase(IntEnum):
    """Orders what falls due on one day. Its same-day consequences follow it at once."""

    OPENING = 0
    EARLY = 1
    MIDDAY = 2
    LATE = 3
    CLOSING = 4


@immutable
class Event:
    """Base of all events. Decorate each subclass with `immutable`.

    The class's name is its stored name. Lines of its docstring of the form `field: meaning` become the
    column comments. Fields are `int`, `Money`, `float`, `bool` or `str`, each optionally `| None`.
    """

    day: int

    phase: ClassVar[Phase] = Phase.MIDDAY
    about: ClassVar[tuple[str, ...] | None] = None
    """The fields that identify it between two runs. By default, `day` and those ending in `_id`."""
    version: ClassVar[int] = 1
    __attrs_attrs__: ClassVar[Any]


@immutable
class ParameterChanged(Event):
    """A fork changed a scenario parameter, with effect from this day.

    key: The parameter's dotted key.
    old: Its former value, as JSON.
    new: Its value from now on, as JSON.
    """

    key: str
    old: str
    new: str

    phase = Phase.OPENING
    about = ("day", "key")


NOT_FOR_AGENTS = (
    "An agent decided a ParameterChanged, which only records what a fork changed, and would change nothing. Decide an "
    f"event that the model's agents react to, such as the market's LimitsImposed, or use {command('fork', '--set')}."
)


@immutable
class YearEnd(Event):
    """A year ended.

    year: The year, from 1.
    """

    year: int

    phase = Phase.CLOSING
