"""For each type of event, where it is kept and which rules it meets. Both cores read these."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import attrs

from eventsim.errors import EventsimError
from eventsim.kernel.agents import EVERY, Agent, Rule
from eventsim.kernel.columns import Packing
from eventsim.kernel.events import Event
from eventsim.kernel.succession import successors

States = dict[Any, Any]
"""An agent's, by entity. Without a key, its one entity is None."""


@attrs.frozen(eq=False)
class Addressed:
    """A rule, with its agent's states. `field` names the entity, unless it is `for_every` one or has no key."""

    states: States
    field: str | None
    for_every: bool
    start: Callable[[Any], Any] | None
    evolve: Callable[[Any, Any], Any]
    decide: Callable[[Any, Any], Iterable[Event] | None]
    due: Callable[[Any], int] | None
    begun: Callable[[Any], Any]
    agent: str
    rule: Rule

    def as_tuple(self) -> tuple[Any, ...]:
        return self.states, self.field, self.for_every, self.start, self.evolve, self.decide, self.due, self.begun


@attrs.frozen
class Route:
    """`packing` is None for a type that is not kept. Each of `evolving` either starts or evolves.

    A decision that is put off is stored as a place in `resuming`. That holds the rules which now stand for those of
    earlier eras, and then `deciding`. So a place keeps its meaning from one era to the next.
    """

    event_type: type[Event]
    packing: Packing | None
    evolving: tuple[Addressed, ...]
    deciding: tuple[Addressed, ...]
    inherited: tuple[Addressed, ...] = ()

    @property
    def resuming(self) -> tuple[Addressed, ...]:
        return self.inherited + self.deciding

    def after(self, last: "Route") -> "Route":
        """With the decisions that were put off in earlier eras. One whose rule is gone is taken by that rule."""
        if not last.inherited and not any(rule.due for rule in last.deciding):
            return self
        heirs: dict[Addressed, Addressed] = {}
        for agent in {rule.agent for rule in last.deciding}:
            old, new = ([rule for rule in each.deciding if rule.agent == agent] for each in (last, self))
            places = successors([each.rule for each in old], [each.rule for each in new])
            heirs |= {rule: new[place] for rule, place in zip(old, places, strict=True) if place is not None}
        return attrs.evolve(self, inherited=tuple(heirs.get(rule, rule) for rule in last.resuming))

    def as_tuple(self) -> tuple[Any, ...]:
        """As the native core reads it."""
        rules = (tuple(rule.as_tuple() for rule in each) for each in (self.evolving, self.resuming))
        return self.event_type, self.packing, *rules, len(self.inherited)


def routes_of(
    packings: Mapping[type[Event], Packing | None], agents: Sequence[Agent], states: Mapping[str, States]
) -> dict[type[Event], Route]:
    evolving: dict[type[Event], list[Addressed]] = {event_type: [] for event_type in packings}
    deciding: dict[type[Event], list[Addressed]] = {event_type: [] for event_type in packings}
    for agent in agents:
        for rule in (rule for rule in agent.rules if rule.event in packings):
            addressed = _addressed(agent, rule, states[agent.name])
            if rule.start:
                evolving[rule.event].append(addressed)
            if rule.evolve:
                evolving[rule.event].append(attrs.evolve(addressed, start=None))
            if rule.decide:
                deciding[rule.event].append(addressed)
    return {each: Route(each, packings[each], tuple(evolving[each]), tuple(deciding[each])) for each in packings}


def _addressed(agent: Agent, rule: Any, states: States) -> Addressed:
    address = agent.address(rule)
    return Addressed(
        states=states,
        field=None if address == EVERY else address,
        for_every=address == EVERY and agent.key is not None,
        start=rule.start,
        evolve=rule.evolve,
        decide=rule.decide,
        due=rule.due,
        begun=functools.partial(_begun, agent, states),
        agent=agent.name,
        rule=rule,
    )


def _begun(agent: Agent, states: States, entity: Any) -> Any:
    """The state of an entity that no event has addressed before."""
    if agent.initial is None:
        raise EventsimError(f"An event addresses {agent.name}:{entity}, which does not exist.")
    states[entity] = agent.initial
    return agent.initial
