"""Derives every decision again from the recorded chance events, and compares."""

import contextlib
import functools
from collections import deque
from collections.abc import Callable, Iterator

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.sources import rows_held
from eventsim.inputs.studies import Study
from eventsim.kernel.blocks import as_stored
from eventsim.kernel.comparison import first_difference
from eventsim.kernel.digests import BlockDigest
from eventsim.mentions import Message, command
from eventsim.output import html_tables as html
from eventsim.output import wording
from eventsim.running import pool, tasks
from eventsim.stored.regeneration import chance_of, must_redraw
from eventsim.stored.workspace import StoredRun, Workspace


@attrs.frozen
class Replay:
    """The outcome of `replay`. `difference` has the first event that does not match, a row for each field."""

    matches: bool
    message: str
    events: int
    difference: pl.DataFrame

    def _repr_html_(self) -> str:
        return html.cell(html.words(self.message), html.section("The first event that differs:", self.difference))


def replay(workspace: Workspace, name: str, redraw: bool, path: int | None) -> Replay:
    stored = workspace.stored(name)
    study = stored.study()
    redraw = redraw or must_redraw(stored.record, study)
    if path is None:
        parts, count = stored.each_block(), len(stored.blocks)
    else:
        only = range(stored.check_path(path), path + 1)
        parts, count = iter([(only, stored.read(only))]), 1
    schemas = stored.record.schemas
    logged: deque[BlockDigest] = deque()

    def work() -> Iterator[Callable[[], BlockDigest | str]]:
        for paths, block in parts:
            # From the events themselves, because the stored digests would hide an altered decision.
            logged.append(BlockDigest.of(block, paths))
            yield functools.partial(
                tasks.block_digest, study.model, study.timeline, paths, chance_of(study, block, redraw), schemas
            )

    events = 0
    made = pool.in_order(work(), count, workspace.workers, study.model.vectorised, rows_held=rows_held(study.scenario))
    with contextlib.closing(made) as results:
        for derived in results:
            expected = logged.popleft()
            if isinstance(derived, str):
                where = f"The recorded chance events from path {expected.first_path} cannot be replayed"
                return _mismatch(
                    stored, f"{where}: {derived}", events, wording.difference_frame(None, "logged", "replayed")
                )
            if derived != expected:
                return _first_mismatch(stored, study, expected.paths, redraw, events)
            events += expected.events
            workspace.progress(expected.last_path + 1 - stored.record.first_path, stored.record.paths)
    nothing = wording.difference_frame(None, "logged", "replayed")
    with workspace.scope(stored.record) as scope:
        for event_type, (stray_path, seq) in scope.strays().items():
            return _mismatch(
                stored, f"A {event_type} at path {stray_path}, seq {seq} is not part of the run.", events, nothing
            )
    if path is None and sum(len(block.paths) for block in stored.blocks) != stored.record.paths:
        raise EventsimError(f"The list of blocks of '{name}' is incomplete. {command('audit')} says what was altered.")
    source = "drawn and derived again" if redraw else "derived again from the recorded chance events"
    return Replay(True, f"All {events:,} events of '{name}' match, {source}.", events, nothing)


def _first_mismatch(stored: StoredRun, study: Study, paths: range, redraw: bool, events: int) -> Replay:
    block = stored.read(paths)
    derived = study.model.simulate(study.timeline, paths, chance_of(study, block, redraw))
    difference = first_difference(block, as_stored(derived, stored.record.schemas))
    if difference is None:
        message = "The model gave two different results from the same chance events. An agent is not pure."
    else:
        message = f"'{stored.record.run}' first differs at path {difference.path}, seq {difference.seq}."
    return _mismatch(stored, message, events, wording.difference_frame(difference, "logged", "replayed"))


def _mismatch(stored: StoredRun, message: str, events: int, difference: pl.DataFrame) -> Replay:
    reason = stored.other_rules() or f"{command('audit')} says whether the log was altered."
    return Replay(False, Message(f"{message} {reason}"), events, difference)
