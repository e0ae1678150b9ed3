"""Carries out a scenario, and commits it as a run."""

from collections.abc import Mapping
from typing import Any

from eventsim.errors import EventsimError
from eventsim.inputs import scenario_files, studies
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.log.runs import RunRecord
from eventsim.mentions import option
from eventsim.running import jobs
from eventsim.running.new_runs import job_of, warn_of
from eventsim.stored.workspace import Workspace


def run(
    workspace: Workspace, source: ScenarioSource, name: str | None, settings: Mapping[str, Any], resume: bool = False
) -> RunRecord:
    study = studies.from_source(source, settings, workspace.models, workspace.read_run)
    warn_of(study.warnings(), set())
    default_name = study.model.name if isinstance(source, Mapping) else scenario_files.locate(str(source)).stem
    (record,) = jobs.carry_out(workspace, [job_of(workspace, study, name, default_name, resume)], resume)
    return record


def with_flags(settings: Mapping[str, Any], **flags: int | None) -> dict[str, Any]:
    given = {key: value for key, value in flags.items() if value is not None}
    for key, value in given.items():
        if settings.get(key, value) != value:
            raise EventsimError(f"{option(key)} and {option('set')} {key} disagree. Keep one.")
    return {**settings, **given}
