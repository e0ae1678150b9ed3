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
from eventsim.kernel.worked_tables import SealedTable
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
        model = stored.workspace.models.get(record.model)
        return Recipe(model, json.loads(record.scenario), json.loads(record.amendments), stored.tables_read)

    def having(self, settings: Mapping[str, Any]) -> "Recipe":
        return attrs.evolve(self, scenario=documents.with_settings(self.scenario, settings))

    def enough_for(self, view: SqlFile) -> "Recipe":
        """Without the worked tables that the view does not read. They change no event, and take time."""
        unread = (each for each in self.model.worked_tables if each.name not in view.text and not self.model.bases)
        switches = (each.switch for each in unread if isinstance(each, SealedTable))
        return self.having({key: False for key in switches if key and self.scenario.get(key)})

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
