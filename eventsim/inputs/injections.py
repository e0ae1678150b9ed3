"""Chance events of the user's own, for `fork --inject`."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import attrs

from eventsim.errors import EventsimError, SettingError, suggest
from eventsim.inputs.documents import Document
from eventsim.inputs.structuring import structure, worded
from eventsim.inputs.text import read_toml
from eventsim.kernel.days import DAYS_PER_YEAR, first_day_of
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BaseModel
from eventsim.kernel.scenario import Bounds
from eventsim.kernel.timeline import Injection, Timeline
from eventsim.mentions import setting

_EXAMPLE = (
    "Write each as [[events]], followed by type, year, day and its fields, such as "
    + setting("type", "LossEvent")
    + "."
)


@attrs.frozen(kw_only=True)
class Placing:
    """What every injected event has.

    type: The event's type.
    year: Its year, which is the fork's or later.
    day: Its day within that year, from 0.
    path: The one path that it befalls. By default, every path.
    """

    type: str
    year: int
    day: Annotated[int, Bounds(at_least=0, below=DAYS_PER_YEAR)]
    path: Annotated[int, Bounds(at_least=0)] | None = None


def read_entries(path: Path) -> list[Document]:
    document = read_toml(path)
    entries = document.pop("events", None)
    if document:
        raise EventsimError(f"{path}: {min(document)} is not a known key. {_EXAMPLE}")
    if not entries or not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise EventsimError(f"{path}: holds no events. {_EXAMPLE}")
    return entries


def injectable(model: BaseModel) -> Mapping[str, type]:
    """By the event's name, the class whose fields a user gives."""
    as_they_are = {event.__name__: event for event in model.chance_events if event is not YearEnd}
    return as_they_are if model.injectable is None else model.injectable


def injections(model: BaseModel, timeline: Timeline, entry: Document, from_year: int, label: str) -> list[Injection]:
    common = attrs.fields_dict(Placing)
    placing = structure({key: value for key, value in entry.items() if key in common}, Placing, label)
    fields = {key: value for key, value in entry.items() if key not in common}
    scenario, day = timeline.scenario, first_day_of(placing.year) + placing.day
    known = injectable(model)
    try:
        if placing.type not in known:
            raise SettingError("type", f"cannot be '{placing.type}'. {suggest(placing.type, known)}")
        if not from_year <= placing.year <= scenario.last_year:
            raise SettingError(
                "year", f"must be from {from_year} (the fork) to {scenario.last_year}, not {placing.year}"
            )
        if placing.path is not None and placing.path >= scenario.path_count:
            raise SettingError("path", f"must be below {scenario.path_count}, the number of paths")
        if model.injectable is None:
            return [Injection(structure({"day": day, **fields}, known[placing.type], label), placing.path)]
        written = structure(fields, model.injectable[placing.type], label)
        made = written.event(timeline.scenario_on(day), day)
        if hasattr(written, "prelude") and not isinstance(made, tuple):
            return [Injection(made, placing.path, functools.partial(written.prelude, timeline.scenario_on(day), day))]
        return [Injection(each, placing.path) for each in (made if isinstance(made, tuple) else (made,))]
    except SettingError as error:
        raise EventsimError(f"{label}: {worded('', error)}") from None
