"""The agents of a batch model in one era, and which of them hear of a batch."""

from collections import defaultdict
from collections.abc import Sequence

from eventsim.kernel.agents import Agent
from eventsim.kernel.batches import Batch
from eventsim.kernel.events import Event


class Roster:
    def __init__(self, agents: Sequence[Agent]) -> None:
        self.agents = list(agents)
        self.has_daily = any(agent.is_daily for agent in agents)
        self.heard_daily = {rule.event for agent in agents if agent.is_daily for rule in agent.rules}
        self.heard_yearly = {rule.event for agent in agents if not agent.is_daily for rule in agent.rules}
        self.decided_on = {rule.event for agent in agents for rule in agent.rules if rule.decide}
        self._places: dict[type[Event], dict[str, dict[str, list[int]]]] = defaultdict(dict)
        for at, agent in enumerate(agents):
            field, text = agent.only or ("", "")
            for event_type in {rule.event for rule in agent.rules}:
                self._places[event_type].setdefault(field, {}).setdefault(text, []).append(at)

    def hears(self, event_type: type[Event]) -> bool:
        return event_type in self.heard_daily or event_type in self.heard_yearly

    def hearing(self, batch: Batch) -> list[Agent]:
        """Leaves out those who only hear of another name, of whom there may be a thousand."""
        places: list[int] = []
        for field, by_text in self._places.get(batch.type, {}).items():
            for text in batch[field].names if field in batch.columns else by_text:
                places += by_text.get(text, ())
        return [self.agents[at] for at in sorted(set(places))]
