"""A path's timeline."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from eventsim.explorer.addresses import Address
from eventsim.explorer.pages.tables import moment
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Redirect, Reply
from eventsim.kernel.days import DAYS_PER_YEAR, year_of
from eventsim.log.runs import RunRecord
from eventsim.verbs import paths
from eventsim.verbs import timeline as drawing
from eventsim.verbs.timeline import CHAINS_ON_A_PAGE, Selection, Timeline


class Period(NamedTuple):
    first_day: int
    heading: str
    words: str
    address: Address


def timeline(visit: Visit) -> Reply:
    here = visit.address
    stored = visit.workspace.stored(here["run"])
    if (wanted := here.get("path")) in ("worst", "typical"):
        ranking = paths.ranking(stored)
        return Redirect(here.having(path=ranking.worst if wanted == "worst" else ranking.typical, chosen=wanted))
    skipped = here.number("skip") or 0
    asked = Selection(
        here.number("first_day") or 0,
        here.number("last_day"),
        here.get("track"),
        here.get("type"),
        here.get("order") == "time",
        skipped,
    )
    found = drawing.timeline(stored, here.number("path"), asked)
    start = here.having(skip=None, chosen=None)
    events = found.events.partition_by("root", as_dict=True)
    return visit.page(
        "path",
        record=stored.record,
        found=found,
        asked=asked,
        start=start,
        chosen=here.get("chosen"),
        measure=paths.measure_of(stored.record),
        extent=_in_words(found.days.start, found.days.stop - 1),
        year=year_of(found.days.start),
        wider=_wider(start, found),
        periods=list(_periods(start, found.days)),
        tracks=_tracks(found),
        chains=[row | {"first_events": events[row["root"],].to_dicts()} for row in found.chains.to_dicts()],
        moment=moment,
        earlier=skipped and here.having(skip=max(skipped - CHAINS_ON_A_PAGE, 0) or None),
        later=skipped + CHAINS_ON_A_PAGE < found.chain_count and here.having(skip=skipped + CHAINS_ON_A_PAGE),
        download=visit.download_of(found.cells),
        command=_command(visit, stored.record, found.path),
    )


def _command(visit: Visit, record: RunRecord, path: int) -> tuple[str, str]:
    if record.record == "summary":
        return "This command adds the path to the log, with every event", visit.command("expand", record.run, path=path)
    return "This command lists every event of the path", visit.command("show", record.run, "events", path=path)


def _in_words(first_day: int, last_day: int) -> str:
    (first, day), (last, final) = (divmod(each + DAYS_PER_YEAR, DAYS_PER_YEAR) for each in (first_day, last_day))
    if (day, final) == (0, DAYS_PER_YEAR - 1):
        return f"year {first}" if first == last else f"years {first} to {last}"
    if first != last:
        return f"year {first}, day {day} to year {last}, day {final}"
    return f"year {first}, " + (f"day {day}" if day == final else f"days {day} to {final}")


def _periods(start: Address, days: range) -> Iterator[Period]:
    for first in days:
        last = min(first + days.step, days.stop) - 1
        heading = year_of(first) if days.step >= DAYS_PER_YEAR else first % DAYS_PER_YEAR
        yield Period(first, str(heading), _in_words(first, last), start.having(first_day=first, last_day=last))


def _wider(start: Address, found: Timeline) -> dict[str, Address]:
    """The ways to zoom out."""
    days, ways = found.days, {}
    for length in (30, DAYS_PER_YEAR):
        first = days.start // length * length
        if days.stop - days.start < length < found.last_day:
            ways[_in_words(first, first + length - 1)] = start.having(first_day=first, last_day=first + length - 1)
    if days.stop - days.start <= found.last_day:
        ways["the whole path"] = start.having(first_day=None, last_day=None)
    return ways


def _tracks(found: Timeline) -> dict[str, dict[int, dict[str, Any]]]:
    """A cell's `shade` is against its own track, so that a storm's year shows beside thousands of quotes."""
    shade = 20 + 80 * pl.col("events") // pl.max("events").over("track")
    tracks: dict[str, dict[int, dict[str, Any]]] = {}
    for cell in found.cells.with_columns(shade=shade).to_dicts():
        tracks.setdefault(cell["track"], {})[cell["first_day"]] = cell
    return tracks
