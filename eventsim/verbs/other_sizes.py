"""A report's figure that needs the run again, with one amount scaled up and down."""

import contextlib

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs import documents
from eventsim.log.sql_files import SqlFile
from eventsim.reports.figures import Figure
from eventsim.reports.of_run import figure_of
from eventsim.running.trials import Recipe, trial
from eventsim.stored.workspace import StoredRun

_MOST_EVENTS = 60_000_000
_PATHS = range(30, 2_001)


def at_other_sizes(stored: StoredRun, file: SqlFile) -> Figure | None:
    """Its line `scaled:` gives the key, and the factors."""
    key, *factors = file.about.meanings["scaled"].split()
    recipe, studies = Recipe.of(stored), []
    amount = dict(documents.leaves(recipe.scenario))[documents.parse_key(key)]
    for factor in factors:
        with contextlib.suppress(EventsimError):  # not every size makes a scenario
            studies.append(recipe.having({key: round(float(factor) * amount, 2), "record": "summary"}).study(""))
    affordable = _MOST_EVENTS // max(sum(study.scenario.events_per_path() for study in studies), 1)
    paths = stored.record.path_range[: min(int(affordable), _PATHS[-1])]
    if len(paths) not in _PATHS or len(studies) < 2:
        return None
    parts = []
    for study in studies:
        with trial(stored.workspace, study, paths) as tried, tried.workspace.scope(tried.record) as scope:
            parts.append(figure_of(scope, file))
    title = f"{parts[0].title}. The first {len(paths):,} paths were run again at each size"
    sql = f"-- Asked of a run with {key} times each of {', '.join(factors)}.\n{file.statement}"
    return attrs.evolve(parts[0], title=title, rows=pl.concat([each.rows for each in parts]), sql=sql, behind=())
