"""An agent's state at a moment, folded from the log."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import polars as pl

from eventsim.errors import EventsimError
from eventsim.kernel.agents import Agent
from eventsim.kernel.comparison import Row
from eventsim.mentions import option
from eventsim.stored.history import Actor, actor_named, agents_of, open_history
from eventsim.stored.workspace import StoredRun, Workspace

_logger = logging.getLogger("eventsim")


def state(
    workspace: Workspace, name: str, agent: str, path: int | None, day: int | None, seq: int | None
) -> pl.DataFrame:
    """At the end of `day`, just after `seq`, or by default at the end of the path."""
    if day is not None and seq is not None:
        raise EventsimError(f"Give {option('day')} or {option('seq')}, not both.")
    stored = workspace.stored(name)
    study = stored.study()
    if day is not None and not 0 <= day <= study.scenario.last_day:
        raise EventsimError(f"{option('day')} must be from 0 to {study.scenario.last_day}, not {day}.")
    _warn_of_other_rules(stored)
    with open_history(stored, path) as history:
        if seq is None:
            seq, day = history.count_until(day) - 1, study.scenario.last_day if day is None else day
        else:
            day = history.row(seq)["day"]
        actor = actor_named(agents_of(study, history.path, day), agent)
        last = deque(history.fold(study, actor, seq + 1), maxlen=1)
    folded = last[0][1] if last else actor.agent.initial
    if not last and actor.agent.key is not None and not (actor.agent.inspect and folded is not None):
        raise EventsimError(
            f"{actor} does not exist on path {history.path} by day {day}. Check its number, or give a later moment."
        )
    moment = {"agent": str(actor), "path": history.path, "day": day, "seq": seq}
    fields = {f"state.{key}" if key in moment else key: value for key, value in actor.fields(folded).items()}
    return pl.DataFrame([moment | fields])


class Transition(NamedTuple):
    """An agent's state on either side of an event, by field, and all the agents that the event `addresses`."""

    agent: str | None
    addresses: list[str]
    before: dict[str, Any]
    after: dict[str, Any]


def transition(stored: StoredRun, seq: int, path: int | None, agent: str | None) -> Transition:
    """By default, of the first agent that the event addresses."""
    study = stored.study()
    _warn_of_other_rules(stored)
    with open_history(stored, path) as history:
        event = history.row(seq)
        agents = agents_of(study, history.path, event["day"])
        addresses = list(dict.fromkeys(map(str, _addressed_by(event, agents))))
        if (agent := agent or next(iter(addresses), None)) is None:
            return Transition(None, [], {}, {})
        actor = actor_named(agents, agent)
        last = [(-1, actor.agent.initial), *deque(history.fold(study, actor, seq + 1), maxlen=2)]
    before, after = [each for at, each in last if at < seq][-1], last[-1][1]
    return Transition(str(actor), addresses, *({} if each is None else actor.fields(each) for each in (before, after)))


def _warn_of_other_rules(stored: StoredRun) -> None:
    if reason := stored.other_rules():
        _logger.warning("%s This state is worked out under the current rules.", reason)


def _addressed_by(event: Row, agents: Sequence[Agent]) -> Iterator[Actor]:
    """Those whose state it may change come first. An event for every entity names none."""
    rules = [(agent, rule) for agent in agents for rule in agent.rules if rule.event.__name__ == event["type"]]
    for agent, rule in sorted(rules, key=lambda each: not (each[1].start or each[1].evolve)):
        is_its_own = agent.only is None or event.get(agent.only[0], agent.only[1]) == agent.only[1]
        if is_its_own and (agent.key is None or event.get(agent.address(rule)) is not None):
            yield Actor(agent, event.get(agent.address(rule)))
