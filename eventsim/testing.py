"""Given / when / then, for testing one agent on its own."""

from typing import Any

import attrs

from eventsim.kernel.agents import EVERY, Agent
from eventsim.kernel.batches import Batch, Labels
from eventsim.kernel.events import Event
from eventsim.kernel.schemas import schema_of

__all__ = ["given"]


@attrs.frozen
class Outcome:
    """What the agent decided, and its state once it has seen those of its decisions that address it."""

    decisions: list[Any]
    state: Any

    def then(self, *expected: Any) -> "Outcome":
        """Assert that these were the decisions, all of them and in this order."""
        wanted, actual = _as_events(expected), _as_events(self.decisions)
        if actual != wanted:
            reordered = len(actual) == len(wanted) and all(actual.count(e) == wanted.count(e) for e in wanted)
            lines = ["The decisions came in another order." if reordered else "The decisions differ."]
            for title, events in (("Expected:", wanted), ("Decided:", actual)):
                lines += [title, *([f"  {event!r}" for event in events] or ["  nothing"])]
            raise AssertionError("\n".join(lines))
        return self


@attrs.frozen
class Given:
    agent: Agent
    state: Any

    def when(self, event: Any) -> Outcome:
        """The agent meets an event, or a batch."""
        if not self.agent.rules_for(event):
            raise AssertionError(f"The agent '{self.agent.name}' has no rule for {event!r}.")
        state = self.agent.evolve(self.state, event)
        decisions = self.agent.decide(state, event)
        for made in decisions:
            if isinstance(made, Batch) or (made.day in self._days(event) and self._same_entity(event, made)):
                state = self.agent.evolve(state, made)
        return Outcome(decisions, state)

    def _days(self, event: Event) -> tuple[int, int | None]:
        return event.day, max([rule.due(event) for rule in self.agent.rules_for(event) if rule.due], default=None)

    def _same_entity(self, *events: Event) -> bool:
        addresses = [(event, self.agent.address(rule)) for event in events for rule in self.agent.rules_for(event)]
        return len({getattr(event, address) for event, address in addresses if address != EVERY}) <= 1


def given(agent: Agent, *history: Any) -> Given:
    """One entity of an agent, after these events have addressed it."""
    state = agent.initial
    for event in history:
        if not agent.rules_for(event):
            raise AssertionError(f"The agent '{agent.name}' has no rule for {event!r}.")
        state = agent.evolve(state, event)
    return Given(agent, state)


def _as_events(items: Any) -> list[Event]:
    """A batch counts as its rows."""
    events: list[Event] = []
    for item in items:
        if isinstance(item, Batch):
            columns = [item[name] for name in ("day", *schema_of(item.type).fields)]
            lists = [[c.names[code] for code in c.codes] if isinstance(c, Labels) else c.tolist() for c in columns]
            events += map(item.type, *lists)
        else:
            events.append(item)
    return events
