"""One path of a run, opened for debugging, and the fold of an agent's state over it."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from eventsim.errors import EventsimError, suggest
from eventsim.inputs.studies import Study
from eventsim.kernel import blocks
from eventsim.kernel.agents import EVERY, Agent
from eventsim.kernel.comparison import Row, rows_of
from eventsim.kernel.schemas import schema_of
from eventsim.log.scope import Scope
from eventsim.output import wording
from eventsim.stored.regeneration import lacks_fields, scope_in_full
from eventsim.stored.workspace import StoredRun


@attrs.frozen
class Actor:
    """An agent, and for a keyed one the entity meant."""

    agent: Agent
    entity: Any = None

    def __str__(self) -> str:
        return self.agent.name if self.agent.key is None else f"{self.agent.name}:{self.entity}"

    def fields(self, state: Any) -> dict[str, Any]:
        return dict(wording.state_fields(self.view(state)))

    def view(self, state: Any) -> Any:
        return self.agent.inspect(state, self.entity) if self.agent.inspect else state


def agents_of(study: Study, path: int, day: int = 0) -> Sequence[Agent]:
    return study.model.agents_for(study.timeline.scenario_on(day), range(path, path + 1))


def actor_named(agents: Sequence[Agent], text: str) -> Actor:
    by_name = {agent.name: agent for agent in agents}
    if text in by_name and by_name[text].key is None:
        return Actor(by_name[text])
    name, _, entity = text.partition(":")
    agent = by_name.get(name)
    if agent is None or agent.key is None or not entity:
        known = [each.name if each.key is None else f"{each.name}:<{each.key}>" for each in agents]
        raise EventsimError(f"There is no agent '{text}'. {suggest(text, known)}")
    kinds = {schema_of(rule.event).fields.get(agent.address(rule)) for rule in agent.rules}
    if "int" not in kinds:
        return Actor(agent, entity)
    if not entity.isdecimal() or len(entity) > 18:
        raise EventsimError(f"There is no agent '{text}'. Name it by number, as in {name}:1.")
    return Actor(agent, int(entity))


@attrs.frozen
class History:
    stored: StoredRun
    path: int
    scope: Scope

    def rows(self, seqs: Sequence[int]) -> dict[int, Row]:
        return {row["seq"]: row for row in rows_of(self.scope.at(seqs))}

    def row(self, seq: int) -> Row:
        if not 0 <= seq < 2**31 or not (found := self.rows([seq])):
            last = self.count_until(None) - 1
            raise EventsimError(
                f"Path {self.path} of '{self.stored.record.run}' has no seq {seq}. Give one from 0 to {last}."
            )
        return found[seq]

    def count_until(self, day: int | None) -> int:
        """How many events there are up to the end of a day."""
        where = "" if day is None else f"WHERE day <= {day:d}"
        return int(self.scope.query(f"SELECT coalesce(max(seq), -1) + 1 FROM events {where}")[0][0].as_py())

    def fold(self, study: Study, actor: Actor, before_seq: int) -> Iterator[tuple[int, Any]]:
        """The actor's state after each event that addresses it, with that event's seq."""
        batched = study.model.vectorised
        eras = [
            (
                days.stop,
                next(agent for agent in agents_of(study, self.path, days.start) if agent.name == actor.agent.name),
            )
            for days, _ in reversed(study.timeline.spans())
        ]
        state, exists = actor.agent.initial, actor.agent.key is None or batched
        for seq, day, direct, event in self._addressed(actor, before_seq, batched):
            while len(eras) > 1 and day >= eras[-1][0]:
                eras.pop()
            exists = exists or direct
            if exists:
                state = eras[-1][1].evolve(state, event, None if batched else actor.entity)
                yield seq, state

    def _addressed(self, actor: Actor, before_seq: int, batched: bool) -> list[tuple[int, int, bool, Any]]:
        agent, found = actor.agent, {}
        # An entity that starts from `initial` exists from the first event that addresses it in any way.
        implicit = agent.key is not None and agent.initial is not None and not batched
        for rule in agent.rules:
            name, address = rule.event.__name__, agent.address(rule)
            if (rule.start or rule.evolve or implicit) and name in self.scope.schemas:
                table = self.scope.addressed(name, None if address == EVERY else address, actor.entity, before_seq)
                events: Sequence[Any]
                if batched:
                    batch = blocks.batch_of(table, rule.event)
                    events = [batch.take(slice(row, row + 1)) for row in range(len(batch))]
                else:
                    events = blocks.events_of(table, rule.event)
                for seq, day, event in zip(table["seq"].to_pylist(), table["day"].to_pylist(), events, strict=True):
                    found[seq] = (seq, day, address != EVERY, event)
        return [found[seq] for seq in sorted(found)]


@contextlib.contextmanager
def open_history(stored: StoredRun, path: int | None) -> Iterator[History]:
    """A path that the log holds only part of is regenerated, and checked against that part."""
    path = stored.check_path(path)
    with scope_in_full(stored, range(path, path + 1), again=_has_gained_fields(stored)) as scope:
        yield History(stored, path, scope)


def _has_gained_fields(stored: StoredRun) -> bool:
    try:
        study = stored.study()
    except EventsimError:  # its plugin was not given, so no agent will miss them
        return False
    return not stored.other_rules() and lacks_fields(stored.record, study, stored.record.schemas)
