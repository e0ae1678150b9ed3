"""Runs that answer one question and are thrown away: a stored run's inputs, with some of them changed."""

import contextlib
import json
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from eventsim.inputs import documents, studies
from eventsim.inputs.studies import Study
from eventsim.kernel.model import BaseModel
from eventsim.log import worked_tables
from eventsim.log.sql_files import SqlFile
from eventsim.running import jobs
from eventsim.running.new_runs import job_of
from eventsim.stored.workspace import StoredRun, Workspace


@attrs.frozen
class Recipe:
    """What a run is made from, in its stored form."""

    model: BaseModel
    scenario: documents.Document
    amendments: Sequence[Mapping[str, Any]]
    inputs: Mapping[str, bytes]

    @staticmethod
    def of(stored: StoredRun) -> "Recipe":
        record = stored.record
        read = {key: rows for key, rows in stored.inputs.items() if key not in worked_tables.TABLES}
        model = stored.workspace.models.get(record.model)
        return Recipe(model, json.loads(record.scenario), json.loads(record.amendments), read)

    def having(self, settings: Mapping[str, Any]) -> "Recipe":
        return attrs.evolve(self, scenario=documents.with_settings(self.scenario, settings))

    def enough_for(self, view: SqlFile) -> "Recipe":
        """Without exact figures that the view does not read. They change no event, and take time."""
        is_idle = self.model.name == worked_tables.MODEL and worked_tables.EXACT not in view.text
        return self.having({"exact": False}) if is_idle and self.scenario.get("exact") else self

    def study(self, label: str) -> Study:
        return studies.from_stored(
            self.model, json.dumps(self.scenario), json.dumps(self.amendments), self.inputs, label
        )


@contextlib.contextmanager
def trial(workspace: Workspace, study: Study, paths: range) -> Iterator[StoredRun]:
    """In a log of its own."""
    with tempfile.TemporaryDirectory(prefix="eventsim-") as folder:
        apart = attrs.evolve(workspace, log=Path(folder, "trial.duckdb"), replace=False)
        (record,) = jobs.carry_out(apart, [job_of(apart, study, "trial", "trial", resume=False, paths=paths)])
        yield apart.stored(record.run)
