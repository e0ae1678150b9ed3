"""Writes out, for each event type, the calls that its rules make. Looping over the rules takes a fifth longer."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from eventsim.errors import EventsimError
from eventsim.kernel.agents import EVERY, Agent, Rule
from eventsim.kernel.events import Event

Handler = Callable[[Event, int], None]
Addressed = tuple[dict[Any, Any], str, Rule]
"""An agent's states, the field that names the entity (or `EVERY`), and the rule."""


class Handlers(dict[type[Event], Handler]):
    def __missing__(self, event_type: type[Event]) -> Handler:
        raise EventsimError(
            f"{event_type.__name__} is not an event of this model. "
            "List it in the agent's `emits`, or in the model's `chance_events`."
        )


def rules_for(event_type: type[Event], agents: Sequence[Agent], states: Mapping[str, Any]) -> list[Addressed]:
    return [(states[a.name], a.address(rule), rule) for a in agents for rule in a.rules if rule.event is event_type]


def recorder(rules: Sequence[Addressed], scope: dict[str, Any]) -> Handler:
    """`(event, cause)`: logs an event of today and folds it into the states, or schedules a later one."""
    lines = [
        "if event.day != today[0]: return schedule(event.day, event, cause)",
        "seqs.append(len(log)); log.append(event); causes.append(cause)",
    ]
    for at, (states, address, rule) in enumerate(rules):
        scope = {**scope, f"states{at}": states, f"start{at}": rule.start, f"evolve{at}": rule.evolve}
        each = f"for entity in states{at}:" if address == EVERY else f"entity = event.{address};"
        if rule.start:
            lines.append(f"{each} states{at}[entity] = start{at}(event)")
        if rule.evolve:
            lines.append(f"{each} states{at}[entity] = evolve{at}(states{at}[entity], event)")
    return _compiled("event, cause", lines, scope)


def decider(rules: Sequence[Addressed], scope: dict[str, Any], when_due: bool = True) -> Handler:
    """`(event, seq)`: records what is decided on an event, and schedules the decisions that are not yet due."""
    lines = ["pass"]
    for at, (states, address, rule) in enumerate(rules):
        scope = {**scope, f"states{at}": states, f"decide{at}": rule.decide, f"due{at}": rule.due}
        every = address == EVERY
        asking = [
            f"for made in decide{at}(states{at}[{'entity' if every else f'event.{address}'}], event) or ():",
            "    record[type(made)](made, seq)",
        ]
        if every:
            asking = [f"for entity in list(states{at}):", *_indented(asking)]
        if rule.due and when_due:
            asking = [
                f"if (day := due{at}(event)) > today[0]: schedule(day, event, seq, {at})",
                "else:",
                *_indented(asking),
            ]
        lines += asking
    return _compiled("event, seq", lines, scope)


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _compiled(arguments: str, lines: Sequence[str], scope: dict[str, Any]) -> Handler:
    scope = dict(scope)
    exec(_code("\n".join([f"def handle({arguments}):", *_indented(lines)])), scope)
    return scope.pop("handle")  # type: ignore[no-any-return]


@functools.lru_cache(maxsize=1024)
def _code(source: str) -> Any:
    return compile(source, "<dispatch>", "exec")
