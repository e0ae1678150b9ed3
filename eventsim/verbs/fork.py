"""Makes a run that shares its parent's history up to a year, and then goes its own way."""

import functools
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from eventsim.errors import EventsimError
from eventsim.inputs import documents, studies
from eventsim.inputs.documents import Document
from eventsim.inputs.studies import Amendment, Study
from eventsim.kernel import blocks
from eventsim.kernel.days import first_day_of
from eventsim.kernel.digests import BlockDigest
from eventsim.kernel.model import NOTHING_RECORDED, Recorded
from eventsim.log.runs import RunRecord
from eventsim.running import tasks
from eventsim.running.new_runs import carry_out, new_run
from eventsim.stored.regeneration import must_redraw
from eventsim.stored.workspace import StoredRun, Workspace

_logger = logging.getLogger("eventsim")


def fork(
    workspace: Workspace,
    parent_name: str,
    at_year: int,
    name: str | None,
    settings: Mapping[str, Any],
    injected: Sequence[Document],
    label: str = "The fork",
) -> RunRecord:
    parent = workspace.stored(parent_name)
    if reason := parent.other_rules():
        raise EventsimError(f"'{parent_name}' cannot be forked. {reason} Run its scenario again, and fork that.")
    before = parent.study()
    if not 1 <= at_year <= before.scenario.last_year:
        raise EventsimError(f"--at-year must be from 1 to {before.scenario.last_year}, not {at_year}.")
    study = studies.amended(before, [Amendment(at_year, settings, injected)], label)
    for injection in study.timeline.injections:
        parent.check_path(injection.path)
    keys = set(map(documents.parse_key, settings))
    for later in before.amendments:
        for key in later.settings:
            if later.year > at_year and documents.parse_key(key) in keys:
                _logger.warning(
                    "'%s' itself changes %s in year %s, and so does this fork.", parent_name, key, later.year
                )
    record = parent.record
    new = new_run(workspace, study, name, f"{record.run}-fork", record.path_range, parent, "fork")
    return carry_out(
        workspace,
        new,
        _work(parent, study, first_day_of(at_year)),
        len(parent.blocks),
        study.model.vectorised,
        record.events,
    )


def _work(parent: StoredRun, study: Study, day: int) -> Iterator[Callable[[], bytes]]:
    redraw, schemas = must_redraw(parent.record, study), parent.record.schemas
    for paths, past in parent.each_block(f"day < {day:d}"):
        recorded = NOTHING_RECORDED if redraw else Recorded(blocks.roots(past), day)
        shared = BlockDigest.of(past, paths)
        yield functools.partial(tasks.forked_block, study.model, study.timeline, paths, recorded, day, shared, schemas)
