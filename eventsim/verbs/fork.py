"""Makes a run that shares its parent's history up to a year, and then goes its own way."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from eventsim.errors import EventsimError
from eventsim.inputs import documents, studies
from eventsim.inputs.documents import Document
from eventsim.inputs.injections import injectable
from eventsim.inputs.sources import rows_held
from eventsim.inputs.structuring import unstructure
from eventsim.inputs.studies import Amendment, Study
from eventsim.kernel import blocks
from eventsim.kernel.days import first_day_of
from eventsim.kernel.digests import BlockDigest
from eventsim.kernel.model import NOTHING_RECORDED, Recorded
from eventsim.log.runs import RunRecord
from eventsim.mentions import option
from eventsim.running import jobs, tasks
from eventsim.running.new_runs import check_room, new_run, warn_of
from eventsim.stored.regeneration import must_redraw
from eventsim.stored.workspace import StoredRun, Workspace


def fork(
    workspace: Workspace,
    parent_name: str,
    at_year: int,
    name: str | None,
    settings: Mapping[str, Any],
    injected: Sequence[Document],
    label: str = "The fork",
) -> RunRecord:
    parent = forkable(workspace, parent_name, at_year)
    job = job_of_fork(workspace, parent, Amendment(at_year, settings, injected), name, label, set())
    check_room(workspace, job.new)
    return jobs.carry_out(workspace, [job])[0]


class Choices(NamedTuple):
    """What a fork may do: the `keys` that it may change, with their values then, and the `events` it may inject."""

    last_year: int
    keys: dict[str, Any]
    events: Mapping[str, type]


def choices(workspace: Workspace, name: str, at_year: int) -> Choices:
    study = forkable(workspace, name, at_year).study()
    scenario = unstructure(study.timeline.scenario_on(first_day_of(at_year)))
    keys = {
        documents.dotted(key): each for key, each in documents.leaves(scenario) if studies.can_change(study.model, key)
    }
    return Choices(study.scenario.last_year, keys, injectable(study.model))


def forkable(workspace: Workspace, name: str, at_year: int) -> StoredRun:
    parent = workspace.stored(name)
    if reason := parent.other_rules():
        raise EventsimError(f"'{name}' cannot be forked. {reason} Run its scenario again, and fork that.")
    if not 1 <= at_year <= (last_year := parent.study().scenario.last_year):
        raise EventsimError(f"{option('at-year')} must be from 1 to {last_year}, not {at_year}.")
    return parent


def job_of_fork(
    workspace: Workspace, parent: StoredRun, amendment: Amendment, name: str | None, label: str, warned: set[str]
) -> jobs.Job:
    """It warns only of what is new since the parent."""
    before, record = parent.study(), parent.record
    study = studies.amended(before, [amendment], label)
    for injection in study.timeline.injections:
        parent.check_path(injection.path)
    own = [each for each in study.amendments if each.year == amendment.year][-1]
    keys = set(map(documents.parse_key, own.settings))
    overridden = [
        f"'{record.run}' itself changes {key} in year {later.year}, and so does this fork."
        for later in before.amendments
        for key in later.settings
        if later.year > amendment.year and documents.parse_key(key) in keys
    ]
    warned.update(before.doubts())
    warn_of([*overridden, *study.doubts()], warned)
    new = new_run(workspace, study, name, f"{record.run}-fork", record.path_range, parent, "fork")
    work = _work(parent, study, first_day_of(amendment.year))
    return jobs.Job(
        new, work, len(parent.blocks), record.events, study.model.vectorised, rows_held=rows_held(study.scenario)
    )


def _work(parent: StoredRun, study: Study, day: int) -> Iterator[Callable[[], bytes]]:
    redraw, schemas = must_redraw(parent.record, study), parent.record.schemas
    simulator = tasks.Simulator(study.model, study.timeline)
    for paths, past in parent.each_block(f"day < {day:d}"):
        recorded = NOTHING_RECORDED if redraw else Recorded(blocks.roots(past), day)
        shared = BlockDigest.of(past, paths)
        yield functools.partial(simulator.forked_block, paths, recorded, day, shared, schemas)
