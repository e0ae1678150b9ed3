"""From a study to the record of a new run, and the job that makes it."""

import functools
import json
import logging
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import attrs
import numpy as np

from eventsim.background import Pending
from eventsim.errors import EventsimError
from eventsim.inputs import sources
from eventsim.inputs.studies import Study
from eventsim.kernel.events import Event
from eventsim.log import layout, runs
from eventsim.log.opening import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.writer import NewRun
from eventsim.mentions import option
from eventsim.models import BUILT_IN
from eventsim.running import jobs, tasks, worked_out
from eventsim.running.precision import Precision
from eventsim.stored.workspace import StoredRun, Workspace
from eventsim.version import __version__

_logger = logging.getLogger("eventsim")


def warn_of(warnings: Iterable[str], warned: set[str]) -> None:
    for warning in warnings:
        if warning not in warned:
            _logger.warning("%s", warning)
            warned.add(warning)


def job_of(
    workspace: Workspace, study: Study, name: str | None, default_name: str, resume: bool, paths: range | None = None
) -> jobs.Job:
    """Where the `paths` are given, it makes them all, whatever precision the scenario asks for."""
    scenario, wanted = study.scenario, None if paths else study.scenario._precision_wanted()
    paths = paths or range(scenario.path_count)
    new = new_run(workspace, study, name, default_name, paths)
    check_room(workspace, attrs.evolve(new, numbered_if_taken=new.numbered_if_taken or resume))
    starts = paths[:: study.model.block_size(scenario)]
    simulator = tasks.Simulator(study.model, study.timeline)
    work = (functools.partial(simulator.packed_block, paths[at : at + starts.step]) for at in starts)
    simulated = len(paths) * scenario.events_per_path()
    recorded = events_recorded(study, len(paths))
    summary = [each.__name__ for each in study.model.summary_types]
    precision = None if wanted is None else Precision(*wanted, starts.step, summary)
    rows = sources.rows_held(scenario)
    return jobs.Job(new, work, len(starts), recorded, study.model.vectorised, simulated, precision, rows)


def events_recorded(study: Study, paths: int) -> float:
    """An estimate."""
    scenario = study.scenario
    if scenario.record == "all":
        return paths * scenario.events_per_path()
    return paths * (1 if study.model.vectorised else scenario.last_year)


def new_run(
    workspace: Workspace,
    study: Study,
    name: str | None,
    default_name: str,
    paths: range,
    parent: StoredRun | None = None,
    origin: Literal["run", "fork", "expand"] = "run",
) -> NewRun:
    """A name that the user gave must be free. A default one gets a number if it is taken."""
    event_types = study.model.event_types(study.scenario)
    record = RunRecord(
        run=default_name if name is None else name,
        model=study.model.name,
        bases=list(study.model.bases),
        seed=study.scenario.seed,
        first_path=paths.start,
        paths=len(paths),
        record=study.scenario.record,
        scenario=study.scenario_json(),
        amendments=study.amendments_json(),
        event_types=_event_types_json(study, event_types),
        eventsim_version=__version__,
        rules_version=study.model.rules_version,
        numpy_version=np.__version__,
    )
    if parent is not None:
        record = attrs.evolve(record, origin=origin, parent=parent.record.run, parent_digest=parent.record.digest)
    inputs = _inputs(study, parent)
    tables_and_views = workspace.layout(record, event_types.values())
    if workspace.replace and parent is not None and record.run == parent.record.run:
        raise EventsimError(
            f"'{record.run}' cannot replace the run that it is made from. Choose another {option('name')}."
        )
    numbered = name is None and not workspace.replace
    return NewRun(record, inputs, tables_and_views, numbered, files=study.tables.files, replaces=workspace.replace)


def _inputs(study: Study, parent: StoredRun | None) -> Mapping[str, bytes]:
    worked, names = worked_out.tables_of(study), {table.name for table in study.model.worked_tables}

    def together() -> dict[str, bytes]:
        read = sources.stored(study.scenario, study.tables.accounts) if parent is None else parent.inputs
        return {key: rows for key, rows in read.items() if key not in names} | worked

    # A long table is compressed while its first blocks are worked out.
    return Pending(together) if study.tables.files else together()


def _event_types_json(study: Study, event_types: Mapping[str, type[Event]]) -> str:
    """What a plugin's summary keeps is marked, since the plugin may be absent or changed when the run is read."""
    marks = study.scenario.record == "summary" and study.model.name not in BUILT_IN
    kept = study.model.summary_types if marks else []
    schemas = study.model.schemas(study.timeline)
    described = {
        name: schemas[name].to_json() | ({"kept": True} if each in kept else {}) for name, each in event_types.items()
    }
    return json.dumps(described)


def check_room(workspace: Workspace, new: NewRun) -> None:
    """Refuse now, not after the work, a file that is no log or a name that is taken."""
    runs.check_name(new.record.run)
    if workspace.log.exists():
        with open_log(workspace.log) as log:
            runs.free_name(log, new.record.run, new.numbered_if_taken, new.replaces)
            for warning in layout.check_names(log, new.layout):
                _logger.warning("%s", warning)


def carry_out(
    workspace: Workspace, new: NewRun, work: Iterable[Any], blocks: int, vectorised: bool = False, events: int = 0
) -> RunRecord:
    """A run that is made from another, and cannot be resumed."""
    check_room(workspace, new)
    return jobs.carry_out(workspace, [jobs.Job(new, work, blocks, events, vectorised)])[0]
