"""Replays one path under watch: every step of one agent, or the debugger at one decision."""

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.studies import Study
from eventsim.kernel import blocks
from eventsim.kernel.agents import EVERY, Agent, Rule
from eventsim.kernel.batches import Batch
from eventsim.kernel.blocks import Block
from eventsim.kernel.comparison import rows_of
from eventsim.kernel.model import NOTHING_RECORDED, BatchModel, Model, Recorded
from eventsim.mentions import command
from eventsim.output import wording
from eventsim.stored.history import Actor, actor_named, agents_of
from eventsim.stored.regeneration import chance_of, in_full, must_redraw
from eventsim.stored.workspace import StoredRun


@attrs.frozen
class _Call:
    """One call of an agent's function. `entity` is None for an agent without a key, and in a batch model."""

    agent: str
    entity: Any
    rule: Rule
    event: Any
    before: Any
    after: Any
    decisions: Sequence[Any]


class _Watcher:
    """Wraps every rule, to note its calls and to stop before one of them."""

    def __init__(self, study: Study, path: int, recorded: Recorded, stop_before: int | None = None) -> None:
        self.calls: list[_Call] = []
        self._stop_before = stop_before
        self._states: dict[str, dict[Any, Any]] = {}
        self._seqs: dict[int, list[int]] = {}
        model = study.model
        if isinstance(model, Model):
            simulation = model.start(study.timeline, self._watched)
            self._states = dict(simulation.states)
            cascades = simulation.cascades(model.chance(study.timeline, path, recorded))
            self._events = [event for cascade in cascades for event, _ in cascade]  # held, so that no id is used again
            self._seqs = {id(event): [seq] for seq, event in enumerate(self._events)}
            self.block: Block = blocks.block_of_events(simulation, path)
        elif isinstance(model, BatchModel):
            journal = model.run(study.timeline, range(path, path + 1), recorded, self._watched).journal
            numbered = journal.numbered()
            self._ids = {id(batch): ids for batch, ids in journal.emitted}
            self._by_id = dict(pair for b in numbered for pair in zip(b.ids.tolist(), b["seq"].tolist(), strict=True))
            self.block = blocks.block_of_batches(numbered, model.schemas(study.timeline))

    def seqs(self, event: Any) -> list[int]:
        """Without a decision that fell after the last day."""
        if not isinstance(event, Batch):
            return self._seqs.get(id(event), [])
        ids = self._ids.get(id(event), () if event.logged_as is None else event.ids.tolist())
        return [self._by_id[each] for each in ids if each in self._by_id]

    def _watched(self, agent: Agent) -> Agent:
        return attrs.evolve(agent, rules=tuple(self._watched_rule(agent, rule) for rule in agent.rules))

    def _watched_rule(self, agent: Agent, rule: Rule) -> Rule:
        turns: dict[tuple[int, bool], int] = {}

        def entity_of(event: Any, deciding: bool) -> Any:
            if agent.key is None or isinstance(event, Batch):
                return None
            if (address := agent.address(rule)) != EVERY:
                return getattr(event, address)
            # An event for every entity reaches them in the order in which they came to exist.
            turn = turns[id(event), deciding] = turns.get((id(event), deciding), -1) + 1
            return next(itertools.islice(self._states[agent.name], turn, None))

        def evolving(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
            def watched(state: Any, event: Any) -> Any:
                after = function(state, event)
                self.calls.append(_Call(agent.name, entity_of(event, False), rule, event, state, after, ()))
                return after

            return watched

        def deciding(decide: Callable[[Any, Any], Iterable[Any]]) -> Callable[[Any, Any], Iterable[Any]]:
            @functools.wraps(decide)  # the kernel knows a rule from one era to the next by its code
            def watched(state: Any, event: Any) -> list[Any]:
                stop = len(self.calls) == self._stop_before
                decisions = _debug(decide, state, event) if stop else list(decide(state, event))
                self.calls.append(_Call(agent.name, entity_of(event, True), rule, event, state, state, decisions))
                return decisions

            return watched

        start = rule.start
        return attrs.evolve(
            rule,
            start=start and (lambda event: evolving(lambda _, same: start(same))(None, event)),
            evolve=rule.evolve and evolving(rule.evolve),
            decide=rule.decide and deciding(rule.decide),
        )


def _debug(decide: Callable[[Any, Any], Iterable[Any]], state: Any, event: Any) -> list[Any]:
    breakpoint()
    return list(decide(state, event))  # `p state` and `p event` show its inputs; `s` steps into the decision


def _setting(stored: StoredRun, path: int, redraw: bool) -> tuple[Study, int, Recorded]:
    study = in_full(stored.study())
    if redraw or must_redraw(stored.record, study):
        return study, path, NOTHING_RECORDED
    return study, path, chance_of(study, stored.read(range(path, path + 1), "cause IS NULL"), redraw=False)


def break_at(stored: StoredRun, seq: int, path: int, redraw: bool) -> None:
    """A first pass finds the call that decides `seq`, and a second stops before it."""
    setting = _setting(stored, path, redraw)
    watcher = _Watcher(*setting)
    for number, call in enumerate(watcher.calls):
        if any(seq in watcher.seqs(decision) for decision in call.decisions):
            _Watcher(*setting, stop_before=number)
            return
    count = blocks.event_count(watcher.block)
    if 0 <= seq < count:
        raise EventsimError(
            f"Seq {seq} is a chance event, which nobody decided. "
            f"{command('why', '--effects', 'eventsim.why(..., effects=True)')} lists what it led to."
        )
    raise EventsimError(f"Path {path} has no seq {seq}. Give one from 0 to {count - 1}.")


def trace(stored: StoredRun, agent: str, path: int, redraw: bool) -> pl.DataFrame:
    """A row for each input, state change and decision of one agent."""
    setting = _setting(stored, path, redraw)
    actor = actor_named(agents_of(setting[0], path), agent)
    watcher = _Watcher(*setting)
    events = {row["seq"]: wording.event_columns(row) for row in rows_of(watcher.block)}
    steps: list[dict[str, Any]] = []
    last_input = None
    for call in watcher.calls:
        if call.agent != actor.agent.name or call.entity not in (None, actor.entity):
            continue
        inputs = _concerning(actor, call.event, actor.agent.address(call.rule), watcher.seqs(call.event))
        decided = [
            seq for made in call.decisions for seq in _concerning(actor, made, actor.agent.key, watcher.seqs(made))
        ]
        if inputs != last_input:
            steps += [{"step": "input", **events[seq]} for seq in inputs]
            last_input = inputs
        if inputs and (changes := _changes(actor, call)):
            steps.append({"step": "state", **events[inputs[-1]], "details": changes})
        steps += [{"step": "decision", **events[seq]} for seq in decided]
    if not steps:
        raise EventsimError(f"No event addresses {actor} on path {path}. Check its number.")
    return pl.DataFrame(steps, schema={"step": pl.String, **wording.EVENT_COLUMNS})


def _concerning(actor: Actor, event: Any, field: str | None, seqs: list[int]) -> list[int]:
    """Of a batch, the rows that name the entity."""
    if not isinstance(event, Batch) or field is None or field not in event.columns or not seqs:
        return seqs
    if len(seqs) < len(event):
        event = event.where(event["day"] <= np.sort(event["day"])[len(seqs) - 1])  # the rest fell after the last day
    column = event[field]
    named = column.positions_in([actor.entity]) == 0 if isinstance(actor.entity, str) else column == actor.entity
    return [seqs[row] for row in np.flatnonzero(named)]


def _changes(actor: Actor, call: _Call) -> str:
    if call.after is call.before:
        return ""
    old, new = {} if call.before is None else actor.fields(call.before), actor.fields(call.after)
    shown = wording.readable
    moved = (name for name, value in new.items() if name not in old or old[name] != value)
    return "; ".join(f"{name}: {f'{shown(old[name])} -> ' if name in old else ''}{shown(new[name])}" for name in moved)
