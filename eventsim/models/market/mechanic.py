"""What a mechanic is: all that it adds to the plain market, declared in one place."""

from collections.abc import Callable, Iterable, Mapping
from enum import IntEnum, auto
from types import ModuleType
from typing import Generic, TypeVar

import attrs

from eventsim.kernel.agents import Agent, Part
from eventsim.kernel.events import Event
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.portfolio import Book, Portfolio
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import QuotingStep, Shaper, Underwriting

S = TypeVar("S", bound=PlainScenario)
T = TypeVar("T")
EventTypes = tuple[type[Event], ...]


class Turn(IntEnum):
    """On one event the agents decide in this order, each seeing what those before it did."""

    PERILS = auto()
    BEFORE_INSUREDS = auto()
    INSUREDS = auto()
    AFTER_INSUREDS = auto()
    BROKERS = auto()
    PORTFOLIOS = auto()
    BEFORE_INSURERS = auto()
    INSURERS = auto()
    AFTER_INSURERS = auto()
    COORDINATOR = auto()
    AFTER_COORDINATOR = auto()


def _nothing(*_: object) -> tuple[()]:
    return ()


@attrs.frozen(kw_only=True)
class Mechanic(Generic[S]):
    """Its functions are called only for a scenario in which it `is_on`.

    scenario: A subclass that adds its table, checks it, and overrides any of the plain market's terms.
    events: Its event types, beyond those in the next two.
    chance_events: Those that `opening` and `chance` give.
    summary_events: Those that a summary keeps.
    opening: `(scenario, path) -> events` that set it up, in its turn, before the assets are registered.
    chance: The same for the rest of the path.
    agents: Its own agents, which decide in its `turn`.
    parts: By name, rules for other agents. They come first, so that a year's books close on all that they did.
    outlook: Gives what it does to an insurer's `Outlook`, after the mechanics that are named before it.
    quoting: Gives its steps in the answer to a slip, each with its `Stage`.
    review: What it decides on each insurer's book, just before a year ends.
    changeable: Patterns of its keys that a fork may change.
    """

    scenario: type[S]
    is_on: Callable[[S], object] = lambda scenario: True
    events: EventTypes = ()
    chance_events: EventTypes = ()
    summary_events: EventTypes = ()
    opening: Callable[[S, int], Iterable[Event]] = _nothing
    chance: Callable[[S, int], Iterable[Event]] = _nothing
    agents: Callable[[S, Underwriting], Iterable[Agent]] = _nothing
    turn: Turn = Turn.AFTER_COORDINATOR
    parts: Mapping[str, Callable[[S, Underwriting], Part]] = attrs.field(factory=dict)
    outlook: Callable[[S, Underwriting], Shaper] | None = None
    quoting: Callable[[S, Underwriting], Iterable[QuotingStep]] = _nothing
    review: Callable[[S, Portfolio, Book, int], Iterable[Event]] | None = None
    changeable: tuple[str, ...] = ()


def events_in(module: ModuleType) -> EventTypes:
    members = (each for each in vars(module).values() if isinstance(each, type) and issubclass(each, MarketEvent))
    return tuple(each for each in members if each is not MarketEvent)


def given(table: T | None) -> T:
    """The table of a mechanic that is on."""
    assert table is not None
    return table
