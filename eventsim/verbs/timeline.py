"""One path over time: how many events each agent decided in each period, and those events by their first cause."""

import logging
from collections.abc import Sequence

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError
from eventsim.kernel.agents import EVERY, Agent
from eventsim.kernel.batches import Ints
from eventsim.kernel.days import DAYS_PER_YEAR, year_of
from eventsim.kernel.loop import NO_CAUSE
from eventsim.kernel.schemas import EventSchema
from eventsim.log.connection import identifier
from eventsim.output import wording
from eventsim.stored.history import History, agents_of, open_history
from eventsim.stored.workspace import StoredRun

CHANCE = "chance"
CHAINS_ON_A_PAGE = 25

_logger = logging.getLogger("eventsim")
_PERIODS = (1, 30, *(DAYS_PER_YEAR * step * 10**power for power in range(6) for step in (1, 2, 5)))
_MOST_PERIODS = 40
_MOST_ENTITIES = 40
_EVENTS_SHOWN_OF_A_CHAIN = 8
_MOST_YEARS_IF_RARE, _MOST_EVENTS_IF_RARE = 2 / 3, 0.002


@attrs.frozen
class Selection:
    """Some of a path's events. `track` is an agent, or one of its entities, such as `insurer:3`."""

    first_day: int = 0
    last_day: int | None = None
    track: str | None = None
    type: str | None = None
    in_order_of_time: bool = False
    skipped: int = 0


@attrs.frozen
class Timeline:
    """Cells and chains `have_rare` events if any is of a type that is rare on this path, as failures are.

    days: Those that are shown, with the length of a period as its step.
    cells: The `events` of each `track` in the period from each `first_day`, and their commonest `types`.
    types: How many `events` of each `type` the days hold.
    chains: One page of the chance events at the root of the selected events, with how many `events` each led to.
    events: A few of each chain's selected events, the rare ones first, each with its `root` and its `track`.
    """

    path: int
    last_day: int
    days: range
    cells: pl.DataFrame
    types: pl.DataFrame
    selected: int
    chain_count: int
    chains: pl.DataFrame
    events: pl.DataFrame


def timeline(stored: StoredRun, path: int | None, asked: Selection) -> Timeline:
    with open_history(stored, path) as history:
        whole = _with_tracks(history, _agents(stored, history.path))
        last_day = (whole["day"].to_numpy().max(initial=0) // DAYS_PER_YEAR + 1) * DAYS_PER_YEAR - 1
        whole = whole.with_columns(is_rare=pl.col("type").is_in(_rare_types(whole, year_of(last_day))))
        days = _periods(asked.first_day, last_day if asked.last_day is None else min(asked.last_day, last_day))
        within = whole.filter(pl.col("day").is_between(days.start, days.stop - 1))
        drawn = within if asked.type is None else within.filter(type=asked.type)
        selected = drawn.filter(
            asked.track is None or (pl.col("track") == asked.track) | (pl.col("agent") == asked.track)
        )
        chains = _chains(selected, asked.in_order_of_time)
        page = chains.slice(asked.skipped, CHAINS_ON_A_PAGE)
        first = (
            selected.filter(pl.col("root").is_in(page["root"].to_list()))
            .sort(~pl.col("is_rare"), "seq")
            .filter(pl.int_range(pl.len()).over("root") < _EVENTS_SHOWN_OF_A_CHAIN)
            .sort("seq")
        )
        rows = history.rows(sorted({*page["root"], *first["seq"]})) if len(page) else {}
    described = pl.DataFrame(map(wording.event_columns, rows.values()), schema=wording.EVENT_COLUMNS)
    return Timeline(
        history.path,
        int(last_day),
        days,
        _cells(drawn, days),
        within.group_by("type").agg(events=pl.len()).sort("type"),
        len(selected),
        len(chains),
        page.join(described, left_on="root", right_on="seq", maintain_order="left"),
        first.select("root", "track", "seq").join(described, on="seq", maintain_order="left"),
    )


def _agents(stored: StoredRun, path: int) -> Sequence[Agent]:
    try:
        return agents_of(stored.study(), path)
    except EventsimError as error:
        _logger.warning("The tracks are types of event, since the agents are not known. %s", error.message)
        return ()


def _rare_types(events: pl.DataFrame, years: int) -> list[str]:
    types = events.group_by("type").agg(events=pl.len(), years=(pl.col("day") // DAYS_PER_YEAR).n_unique())
    are_few = pl.col("events") <= _MOST_EVENTS_IF_RARE * len(events)
    return types.filter(are_few, pl.col("years") <= _MOST_YEARS_IF_RARE * years)["type"].to_list()


def _periods(first_day: int, last_day: int) -> range:
    if last_day < first_day:
        raise EventsimError(f"The timeline would end on day {last_day}, before it begins. Give an earlier first day.")
    length = next(each for each in _PERIODS if last_day - first_day < each * _MOST_PERIODS)
    return range(first_day, last_day + 1, length)


def _with_tracks(history: History, agents: Sequence[Agent]) -> pl.DataFrame:
    """Every event in order, with its root and who decided it."""
    read = {name: _read(history, schema, agents) for name, schema in history.scope.schemas.items()}
    present = {name: rows for name, rows in read.items() if len(rows)} or read
    count = 1 + max(rows["seq"].to_numpy().max(initial=0) for rows in present.values())
    causes, codes = np.full(count, NO_CAUSE), np.zeros(count, np.int64)
    for code, rows in enumerate(present.values()):
        causes[rows["seq"].to_numpy()], codes[rows["seq"].to_numpy()] = rows["cause"].to_numpy(), code
    parts = [
        _decided(rows, name, agents, dict(enumerate(present)), codes[rows["cause"].to_numpy()])
        for name, rows in present.items()
    ]
    events = pl.concat(parts).sort("seq")
    has_own_track = pl.col("entity").n_unique().over("agent") <= _MOST_ENTITIES
    track = pl.when(has_own_track).then(pl.format("{}:{}", "agent", "entity"))
    return events.with_columns(root=_roots(causes)[events["seq"].to_numpy()], track=pl.coalesce(track, "agent"))


def _entity_field(agent: Agent, schema: EventSchema) -> str | None:
    own = [agent.address(rule) for rule in agent.rules if rule.event.__name__ == schema.name]
    return next((name for name in (agent.key, *own) if name != EVERY and name in schema.fields), None)


def _emitting(agents: Sequence[Agent], event_type: str) -> list[Agent]:
    return [agent for agent in agents if any(each.__name__ == event_type for each in agent.emits)]


def _read(history: History, schema: EventSchema, agents: Sequence[Agent]) -> pl.DataFrame:
    """For the agent numbered N among those that emit the type: `is_N`, whether it may be its own, and `entity_N`."""
    # Only a tampered log has a cause that is not earlier, and following it might never end.
    columns = [
        "seq::BIGINT AS seq",
        "day::BIGINT AS day",
        f"if(cause BETWEEN 0 AND seq - 1, cause, {NO_CAUSE}) AS cause",
    ]
    texts = []
    for number, agent in enumerate(_emitting(agents, schema.name)):
        field = _entity_field(agent, schema)
        columns.append(f"{identifier(field) if field else 'NULL'}::VARCHAR AS entity_{number}")
        narrowing = [agent.only] if agent.only and agent.only[0] in schema.fields else []
        columns += [f"{identifier(name)} = ? AS is_{number}" for name, _ in narrowing] or [f"true AS is_{number}"]
        texts += [text for _, text in narrowing]
    select = f"SELECT {', '.join(columns)} FROM {identifier(schema.table)} WHERE seq >= 0"
    return pl.DataFrame(history.scope.query(select, texts or None))


def _decided(
    rows: pl.DataFrame, event_type: str, agents: Sequence[Agent], types: dict[int, str], of_causes: Ints
) -> pl.DataFrame:
    """As `why` has it: of the agents that emit the type, preferably one that decides on the event's cause."""
    emitting = list(enumerate(_emitting(agents, event_type)))
    preferred = []
    for number, agent in emitting:
        decided_on = {rule.event.__name__ for rule in agent.rules if rule.decide}
        answers = pl.Series(np.isin(of_causes, [code for code, name in types.items() if name in decided_on]))
        preferred.append(pl.when(pl.col(f"is_{number}") & answers).then(number))
    chosen = pl.coalesce(*preferred, *(pl.when(f"is_{number}").then(number) for number, _ in emitting), -1)
    is_chance = pl.col("cause") == NO_CAUSE
    names = (pl.when(chosen == number).then(pl.lit(agent.name)) for number, agent in emitting)
    entities = (pl.when(~is_chance & (chosen == number)).then(f"entity_{number}") for number, _ in emitting)
    return rows.select(
        "seq",
        "day",
        type=pl.lit(event_type),
        agent=pl.coalesce(pl.when(is_chance).then(pl.lit(CHANCE)), *names, pl.lit(event_type)),
        entity=pl.coalesce(*entities, pl.lit(None, pl.String)),
    )


def _roots(causes: Ints) -> Ints:
    """Each event points ever further up its chain, until all rest on a chance event."""
    roots = np.where(causes == NO_CAUSE, np.arange(len(causes)), causes)
    while not np.array_equal(further := roots[roots], roots):
        roots = further
    return roots


def _summed_up(events: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """By the keys: the number of `events`, the `first` of them, and in words their rare and commonest `types`."""
    by_type = events.group_by(*keys, "type", "is_rare").agg(events=pl.len().cast(pl.Int64), first=pl.min("seq"))
    words = pl.format("{} {}", "events", "type").head(3).str.join(", ")
    more = pl.when(pl.len() > 3).then(pl.lit(", ...")).otherwise(pl.lit(""))
    return (
        by_type.sort("is_rare", "events", "type", descending=[True, True, False])
        .group_by(keys)
        .agg(pl.sum("events"), pl.min("first"), types=words + more, have_rare=pl.any("is_rare"))
    )


def _cells(events: pl.DataFrame, days: range) -> pl.DataFrame:
    first_day = (pl.col("day") - days.start) // days.step * days.step + days.start
    cells = _summed_up(events.with_columns(first_day=first_day), "agent", "track", "first_day")
    number = pl.col("track").str.extract(r":(\d{1,18})$").cast(pl.Int64)
    order = (pl.col("agent") != CHANCE, pl.min("first").over("agent"), number, "track", "first_day")
    return cells.sort(*order).select("track", "first_day", "events", "types", "have_rare")


def _chains(events: pl.DataFrame, in_order_of_time: bool) -> pl.DataFrame:
    chains = _summed_up(events, "root")
    return chains.sort("first") if in_order_of_time else chains.sort(~pl.col("have_rare"), -pl.col("events"), "first")
