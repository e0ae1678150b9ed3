"""Reads a scenario and its tables, and simulates nothing."""

from collections.abc import Mapping
from typing import Any

from eventsim.inputs import studies
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.inputs.studies import Study
from eventsim.running.jobs import check_disk
from eventsim.running.new_runs import events_recorded, warn_of
from eventsim.stored.workspace import Workspace


def check(workspace: Workspace, source: ScenarioSource, settings: Mapping[str, Any]) -> Study:
    study = studies.from_source(source, settings, workspace.models, workspace.read_run)
    study.model.event_types(study.scenario)  # builds the agents, as a run would
    warn_of(study.warnings(), set())
    check_disk(workspace, [events_recorded(study, study.scenario.path_count)])
    return study
