"""Agents: an initial state, and pure `evolve` and `decide` functions for the events that address them."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Final

import attrs

from eventsim.errors import EventsimError
from eventsim.kernel.events import Event

EVERY: Final = "*"
"""As a rule's `to`: the event addresses every existing entity of the agent."""


@attrs.frozen
class Rule:
    """How an agent meets one type of event. Make it with `on`."""

    event: type[Event]
    to: str | None = None
    start: Callable[[Any], Any] | None = None
    evolve: Callable[[Any, Any], Any] | None = None
    decide: Callable[[Any, Any], Iterable[Any]] | None = None
    due: Callable[[Any], int] | None = None


def on(
    event: type[Event],
    *,
    to: str | None = None,
    start: Callable[[Any], Any] | None = None,
    evolve: Callable[[Any, Any], Any] | None = None,
    decide: Callable[[Any, Any], Iterable[Any]] | None = None,
    due: Callable[[Any], int] | None = None,
) -> Rule:
    """Declare that `event` addresses an agent.

    to: the event's field that names the entity (the agent's `key` by default), or `EVERY`.
    start: `event -> state`, for the event that creates the entity.
    evolve: `(state, event) -> state`, applied as the event is logged.
    decide: `(state, event) -> events`, dated today or later.
    due: `event -> day`. Puts `decide` off until that day, when it sees the state of that day. If a fork changes
        the rules meanwhile, the same rule decides as it then is; one that the fork took away decides as it was.
    """
    return Rule(event, to, start, evolve, decide, due)


@attrs.frozen(kw_only=True)
class Part:
    """Some of an agent's rules, with the event types that they may decide."""

    rules: tuple[Rule, ...]
    emits: tuple[type[Event], ...] = ()

    @staticmethod
    def joined(parts: Sequence["Part"]) -> "Part":
        return Part(
            rules=tuple(r for part in parts for r in part.rules), emits=tuple(e for part in parts for e in part.emits)
        )


@attrs.frozen(kw_only=True)
class Agent:
    """One kind of actor. With a `key`, each value of that event field is an entity with its own state.

    emits: the event types that it may decide.
    initial: the state before any event. A keyed agent may have a `start` rule instead.
    only: in a batch model, `(field, text)`: it sees no row that has another text in that field.
    day_by_day: in a batch model, it meets one row of each path at a time, in the event loop's order, and not a
        year's at once. An agent with a `due` rule always does.
    gauge: the field of its state whose movements `why` explains.
    inspect: `(state, entity) -> attrs object or mapping`, what `state` shows in place of the state.
    """

    name: str
    rules: tuple[Rule, ...] = attrs.field(converter=tuple[Rule, ...])
    emits: tuple[type[Event], ...] = attrs.field(default=(), converter=tuple[type[Event], ...])
    key: str | None = None
    initial: Any = None
    only: tuple[str, str] | None = None
    day_by_day: bool = False
    gauge: str | None = None
    inspect: Callable[[Any, Any], Any] | None = None

    def __attrs_post_init__(self) -> None:
        for rule in self.rules:
            address = self.address(rule)
            if address != EVERY and address not in attrs.fields_dict(rule.event):
                raise EventsimError(
                    f"The agent '{self.name}' looks for its entity in {rule.event.__name__}.{address}, "
                    "which does not exist. Give the rule to='<field>' or to=EVERY."
                )

    @functools.cached_property
    def is_daily(self) -> bool:
        return self.day_by_day or any(rule.due for rule in self.rules)

    def address(self, rule: Rule) -> str:
        """The field that names the entity addressed, or `EVERY`."""
        return EVERY if self.key is None else rule.to or self.key

    def evolve(self, state: Any, event: Any, entity: Any = None) -> Any:
        """The state after an event, or a batch of them. Give the entity if the event names two."""
        rules = [rule for rule in self.rules_for(event) if rule.start or rule.evolve]
        if entity is not None:
            rules = [rule for rule in rules if getattr(event, self.address(rule), entity) == entity]
        if not rules or (event := self.own_part(event)) is None:
            return state
        for rule in rules:
            if rule.start:
                state = rule.start(event)
            if rule.evolve:
                state = rule.evolve(state, event)
        return state

    def decide(self, state: Any, event: Any) -> list[Any]:
        """All that it decides on an event, given a state that already includes the event."""
        deciders = [rule.decide for rule in self.rules_for(event) if rule.decide]
        if not deciders or (event := self.own_part(event)) is None:
            return []
        return [made for decide in deciders for made in decide(state, event)]

    def own_part(self, event: Any) -> Any:
        return event if self.only is None or isinstance(event, Event) else event.having(*self.only)

    def rules_for(self, event: Any) -> list[Rule]:
        event_type = type(event) if isinstance(event, Event) else event.type
        return [rule for rule in self.rules if rule.event is event_type]
