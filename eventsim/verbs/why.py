"""Explains an event: its causes, what brought its agent to decide so, and what followed."""

import itertools
import logging
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.studies import Study
from eventsim.kernel.agents import EVERY, Agent
from eventsim.kernel.batches import Ints
from eventsim.kernel.comparison import Row
from eventsim.kernel.loop import NO_CAUSE
from eventsim.mentions import option
from eventsim.output import html_tables as html
from eventsim.output import wording
from eventsim.stored.history import Actor, History, agents_of, open_history
from eventsim.stored.workspace import Workspace

MOST_INFLUENCES = 8
DEFAULT_EFFECTS = 1_000

_logger = logging.getLogger("eventsim")


@attrs.frozen
class Why:
    """The outcome of `why`.

    causes: The event, then its cause, and so on back to a chance event.
    agent: Who decided the event; None for a chance event.
    gauge: The field of that agent's state that `influences` explains.
    influences: The chance events that moved the gauge most, each with its total `effect` through so many
        `events`, since the gauge was furthest from where it ended. Without a gauge, the latest changes.
    effects: The tree of consequences, depth first, if it was asked for.
    effects_left_out: How many consequences lie beyond the limit.
    fields: The event's own fields, by name.
    """

    causes: pl.DataFrame
    agent: str | None
    gauge: str | None
    influences: pl.DataFrame
    effects: pl.DataFrame
    effects_left_out: int
    fields: Mapping[str, Any] = attrs.field(factory=dict)

    def _repr_html_(self) -> str:
        what = f"What moved its {self.gauge} most" if self.gauge else "What last changed its state"
        return html.cell(
            html.section("The event, then its causes back to a chance event:", self.causes),
            html.section(f"{self.agent} decided it. {what}:", self.influences),
            html.section("Its consequences:", self.effects),
        )


def why(workspace: Workspace, name: str, seq: int, path: int | None, effects: bool, limit: int) -> Why:
    if limit < 1:
        raise EventsimError(f"{option('limit')} must be at least 1, not {limit}.")
    stored = workspace.stored(name)
    with open_history(stored, path) as history:
        event, causes = history.row(seq), history.scope.causes()
        chain = [seq]
        while causes[chain[-1]] != NO_CAUSE:
            chain.append(int(causes[chain[-1]]))
        actor, moves = None, {}
        if len(chain) > 1:
            try:
                study = stored.study()
                actor = _decider(agents_of(study, history.path, event["day"]), event, history.row(chain[1]))
                moves = _influences(history, study, actor, seq, causes) if actor else {}
            except EventsimError as error:
                _logger.warning("Only the causes can be shown. %s", error.message)
        tree, left_out = _consequences(causes, seq, limit) if effects else ({}, 0)
        rows = history.rows(sorted({*chain, *moves, *tree}))
    return Why(
        causes=_frame(rows, {each: {} for each in chain}, {}),
        agent=str(actor) if actor else None,
        gauge=actor.agent.gauge if actor else None,
        influences=_frame(rows, moves, {"effect": _effect_type(moves.values()), "events": pl.Int64}),
        effects=_frame(rows, tree, {"depth": pl.Int64}),
        effects_left_out=left_out,
        fields=wording.own_fields(event),
    )


def _effect_type(moves: Iterable[Mapping[str, Any]]) -> Any:
    return pl.Decimal(38, 2) if any(isinstance(move["effect"], Decimal) for move in moves) else pl.Float64


def _frame(rows: Mapping[int, Row], chosen: Mapping[int, Mapping[str, Any]], more: dict[str, Any]) -> pl.DataFrame:
    found = [wording.event_columns(rows[seq]) | dict(extra) for seq, extra in chosen.items() if seq in rows]
    return pl.DataFrame(found, schema={**wording.EVENT_COLUMNS, **more})


def _decider(agents: Sequence[Agent], event: Row, cause: Row) -> Actor | None:
    """Of the agents that emit this type, preferably one that decides on its cause."""
    able = []
    for agent in agents:
        emits = any(each.__name__ == event["type"] for each in agent.emits)
        if emits and (agent.only is None or event.get(agent.only[0]) == agent.only[1]):
            rules = [rule for rule in agent.rules if rule.decide and rule.event.__name__ == cause["type"]]
            addressed = [cause[address] for rule in rules if (address := agent.address(rule)) != EVERY]
            own = [agent.address(rule) for rule in agent.rules if rule.event.__name__ == event["type"]]
            addressed = [event[address] for address in own if address != EVERY] or addressed
            entity = event.get(agent.key or "", addressed[0] if addressed else None)
            if agent.key is None or entity is not None:
                able.append((not rules, Actor(agent, entity)))
    return min(able, key=lambda each: each[0])[1] if able else None


def _influences(history: History, study: Study, actor: Actor, seq: int, causes: Ints) -> dict[int, dict[str, Any]]:
    steps = history.fold(study, actor, seq)
    if actor.agent.gauge is None:
        states = itertools.chain([(NO_CAUSE, actor.agent.initial)], steps)
        changed = [at for (_, old), (at, new) in itertools.pairwise(states) if new is not old]
        return {at: {"effect": None, "events": 1} for at in reversed(changed[-MOST_INFLUENCES:])}
    start = [] if actor.agent.initial is None else [(NO_CAUSE, actor.agent.initial)]
    readings = [
        (at, wording.state_field(actor.view(state), actor.agent.gauge)) for at, state in itertools.chain(start, steps)
    ]
    if not readings:
        return {}
    final = readings[-1][1]
    furthest = max(reversed(range(len(readings))), key=lambda at: abs(readings[at][1] - final))
    by_root: dict[int, dict[str, Any]] = {}
    for (_, old), (at, new) in itertools.pairwise(readings[furthest:]):
        if new != old:
            root = at
            while causes[root] != NO_CAUSE:
                root = int(causes[root])
            move = by_root.setdefault(root, {"effect": 0, "events": 0})
            move["effect"] += new - old
            move["events"] += 1
    direction = 1 if final > readings[furthest][1] else -1
    ranked = sorted(by_root.items(), key=lambda each: -direction * each[1]["effect"])
    return dict(each for each in ranked[:MOST_INFLUENCES] if direction * each[1]["effect"] > 0)


def _consequences(causes: Ints, seq: int, limit: int) -> tuple[dict[int, dict[str, Any]], int]:
    """The earliest consequences up to the limit, depth first, and how many more there are."""
    # Each later event points ever further up its chain, until all rest on `seq` or outside its tree.
    outside = len(causes) - seq
    ancestor = np.append(np.where(causes[seq:] >= seq, causes[seq:] - seq, outside), outside)
    ancestor[0] = 0
    while ((ancestor != 0) & (ancestor != outside)).any():
        ancestor = ancestor[ancestor]
    descendants = np.flatnonzero(ancestor == 0)[1:] + seq
    children: dict[int, list[int]] = {}
    for each in descendants[:limit].tolist():
        children.setdefault(int(causes[each]), []).append(each)
    tree, stack = {}, [(each, 1) for each in reversed(children.get(seq, []))]
    while stack:
        each, depth = stack.pop()
        tree[each] = {"depth": depth}
        stack += [(child, depth + 1) for child in reversed(children.get(each, []))]
    return tree, len(descendants) - len(tree)
