"""Writes out, for each event type, the calls that its rules make. Looping over the rules takes a fifth longer."""

import functools
import struct
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from eventsim.errors import EventsimError
from eventsim.kernel.agents import EVERY, Agent, Rule
from eventsim.kernel.columns import PackedEvents, first_fault
from eventsim.kernel.events import Event

Handler = Callable[[Event, int], None]


class Addressed(NamedTuple):
    """A rule, with its agent and that agent's states by entity."""

    agent: Agent
    states: dict[Any, Any]
    rule: Rule

    def begun(self, entity: Any) -> Any:
        """The state of an entity that no event has addressed before."""
        if self.agent.initial is None:
            raise EventsimError(f"An event addresses {self.agent.name}:{entity}, which does not exist.") from None
        self.states[entity] = self.agent.initial
        return self.agent.initial


def undeclared(event: object) -> EventsimError:
    return EventsimError(
        f"{type(event).__name__} is not an event of this model. "
        "List it in the agent's `emits`, or in the model's `chance_events`."
    )


def rules_for(event_type: type[Event], agents: Sequence[Agent], states: Mapping[str, Any]) -> list[Addressed]:
    return [Addressed(a, states[a.name], rule) for a in agents for rule in a.rules if rule.event is event_type]


def recorder(rules: Sequence[Addressed], packed: PackedEvents | None, scope: dict[str, Any]) -> Handler:
    """`(event, cause)`: logs an event of today and folds it into the states, or schedules a later one."""
    lines = ["if event.day != today[0]: return schedule(event.day, event, cause)"]
    if packed is not None:
        scope = {**scope, "rows": packed.rows, "pack": packed.pack, "codes": packed.codes}
        lines += [
            f"try: kept = rows; kept += pack(len(causes), cause, {packed.arguments})",
            "except (StructError, TypeError): raise first_fault(event) from None",
        ]
    lines.append("causes.append(cause); cascade.append(event)")
    for at, each in enumerate(rules):
        if each.rule.start:
            lines += _for_entities(at, each, [f"states{at}[entity] = start{at}(event)"], existing=False)
        if each.rule.evolve:
            lines += _for_entities(at, each, [f"states{at}[entity] = evolve{at}(state, event)"])
    return _compiled("event, cause", lines, rules, scope)


def decider(rules: Sequence[Addressed], scope: dict[str, Any], when_due: bool = True) -> Handler:
    """`(event, seq)`: records what is decided on an event, and schedules the decisions that are not yet due."""
    lines = ["pass"]
    for at, each in enumerate(rules):
        deciding = [
            f"for made in decide{at}(state, event) or ():",
            "    try: record = recorders[type(made)]",
            "    except KeyError: raise undeclared(made) from None",
            "    record(made, seq)",
        ]
        asking = _for_entities(at, each, deciding)
        if each.rule.due and when_due:
            asking = [
                f"if (day := due{at}(event)) > today[0]: schedule(day, event, seq, {at})",
                "else:",
                *_indented(asking),
            ]
        lines += asking
    return _compiled("event, seq", lines, rules, scope)


def _for_entities(at: int, each: Addressed, lines: Sequence[str], existing: bool = True) -> list[str]:
    """The lines, for each `entity` that the event addresses, and with its `state` if it is `existing`."""
    if existing:
        lines = [f"try: state = states{at}[entity]", f"except KeyError: state = begun{at}(entity)", *lines]
    if each.agent.key is None:
        return ["entity = None", *lines]
    if (address := each.agent.address(each.rule)) == EVERY:
        return [f"for entity in list(states{at}):", *_indented(lines)]
    return [f"entity = event.{address}", *lines]


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _compiled(arguments: str, lines: Sequence[str], rules: Sequence[Addressed], scope: dict[str, Any]) -> Handler:
    scope = {**scope, "StructError": struct.error, "first_fault": first_fault, "undeclared": undeclared}
    for at, each in enumerate(rules):
        scope |= {f"states{at}": each.states, f"begun{at}": each.begun}
        scope |= {f"{name}{at}": getattr(each.rule, name) for name in ("start", "evolve", "decide", "due")}
    exec(_code("\n".join([f"def handle({arguments}):", *_indented(lines)])), scope)
    handle = scope.pop("handle")
    # Python tunes a function's code to its globals, so two handlers must not share theirs.
    handle.__code__ = handle.__code__.replace()
    return handle  # type: ignore[no-any-return]


@functools.lru_cache(maxsize=1024)
def _code(source: str) -> Any:
    return compile(source, "<dispatch>", "exec")
