"""How a mechanic has its acts counted, for the view `activity`. The monitor keeps the counts, if there is one."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from eventsim.kernel.agents import Part, Rule, on
from eventsim.kernel.events import Event

Naming = Callable[[Any], Iterable[str | None]]
"""What an event counts as. None counts as nothing."""


def counted(monitor: Any, name: str) -> Any:
    counts = monitor.counts.copy()
    counts[name] = counts.get(name, 0) + 1
    return monitor.replace(counts=counts)


def counting(activities: Mapping[type[Event], Naming]) -> Callable[[Any, Any], Part]:
    """A mechanic's part for the agent `monitor`."""

    def rule(event: type[Event], naming: Naming) -> Rule:
        def count(monitor: Any, happened: Event) -> Any:
            for name in naming(happened):
                if name:
                    monitor = counted(monitor, name)
            return monitor

        return on(event, evolve=count)

    return lambda scenario, underwriting: Part(rules=tuple(rule(*each) for each in activities.items()))
