"""An agent's state at a moment, folded from the log."""

import logging
from collections import deque

import polars as pl

from eventsim.errors import EventsimError
from eventsim.mentions import option
from eventsim.stored.history import actor_named, agents_of, open_history
from eventsim.stored.workspace import Workspace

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
    if reason := stored.other_rules():
        _logger.warning("%s This state is folded under today's.", reason)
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
