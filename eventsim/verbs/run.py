"""Carries out a scenario, and commits it as a run."""

import contextlib
import functools
import json
import logging
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.inputs import scenario_files, sources, studies
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.inputs.studies import Study
from eventsim.kernel.schemas import schema_of
from eventsim.log import runs, staging, writer
from eventsim.log.connection import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.writer import NewRun
from eventsim.verbs import pool, tasks
from eventsim.verbs.workspace import Workspace
from eventsim.version import __version__

_logger = logging.getLogger("eventsim")


def run(
    workspace: Workspace,
    source: ScenarioSource,
    name: str | None,
    seed: int | None,
    paths: int | None,
    settings: Mapping[str, Any],
) -> RunRecord:
    study = studies.from_source(
        source, with_flags(settings, seed=seed, paths=paths), workspace.models, workspace.read_run
    )
    for warning in study.scenario.warnings():
        _logger.warning("%s", warning)
    default_name = study.model.name if isinstance(source, Mapping) else scenario_files.locate(str(source)).stem
    new = new_run(workspace, study, name, default_name, range(study.scenario.path_count))
    blocks = study.model.blocks(study.scenario, new.record.path_range)
    work = (functools.partial(tasks.packed_block, study.model, study.timeline, block) for block in blocks)
    return carry_out(workspace, new, work, len(blocks), study.model.vectorised)


def with_flags(settings: Mapping[str, Any], **flags: int | None) -> dict[str, Any]:
    given = {key: value for key, value in flags.items() if value is not None}
    for key, value in given.items():
        if settings.get(key, value) != value:
            raise EventsimError(f"--{key} and --set {key} disagree. Keep one.")
    return {**settings, **given}


def new_run(
    workspace: Workspace, study: Study, name: str | None, default_name: str, paths: range, **lineage: Any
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
        event_types=json.dumps({name: schema_of(each).to_json() for name, each in event_types.items()}),
        eventsim_version=__version__,
        rules_version=study.model.rules_version,
        numpy_version=np.__version__,
    )
    record = attrs.evolve(record, **lineage)
    new = NewRun(
        record,
        sources.stored(study.scenario),
        workspace.layout(record, event_types.values()),
        numbered_if_taken=name is None,
    )
    check_room(workspace, new)
    return new


def check_room(workspace: Workspace, new: NewRun) -> None:
    """Refuse now, not after the work, a file that is no log or a name that is taken."""
    runs.check_name(new.record.run)
    if workspace.log.exists():
        with open_log(workspace.log) as log:
            runs.free_name(log, new.record.run, new.numbered_if_taken)


def carry_out(
    workspace: Workspace, new: NewRun, work: Iterable[Callable[[], bytes]], count: int, vectorised: bool = False
) -> RunRecord:
    with staging.beside(workspace.log) as staged:
        with contextlib.closing(pool.in_order(work, count, workspace.workers, vectorised)) as results:
            for packed in results:
                done = staged.add(packed).last_path + 1 - new.record.first_path
                workspace.progress(done, new.record.paths)
        return writer.commit(workspace.log, new, staged)
