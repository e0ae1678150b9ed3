"""The answer and the figures of a report on one run.

A model's are SQL files in `queries/<model>/report`. The line `chart:` gives a form, then `role=column` pairs. A file
without one gives a sentence of the answer, which `run` prints too if it says `headline: yes`. A chart that says
`regenerated: yes` reads every event of the first paths. One that says `scaled:` is drawn by `verbs/other_sizes.py`.
"""

import contextlib
from collections.abc import Mapping

import attrs
import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log import sql_files
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.reports.answers import answer_of
from eventsim.reports.figures import Content, Figure
from eventsim.stored.regeneration import scope_in_full
from eventsim.stored.workspace import StoredRun, Workspace

_READ_OFTEN = {
    "underwriting",
    "year_stats",
    "treaty_summary",
    "buyer_growth",
    "network_summary",
    "programme_costs",
    "underwriting_result",
}
_NOT_FROM_THE_LOG = {"regenerated", "scaled"}
_OF_ALL_PATHS = ("buyer_growth",)
_MOST_PATHS_REGENERATED = 1_000
_MOST_EVENTS_REGENERATED = 4_000_000


def of_run(workspace: Workspace, name: str) -> Content:
    record = workspace.record(name)
    files = sql_files.report_parts(record.families)
    with workspace.scope(record) as scope:
        scope.computed_once = {*scope.computed_once, *_READ_OFTEN}
        answer = answer_of(scope, (file for file in files if "chart" not in file.about.meanings))
        charts = [file for file in filter(scope.serves, files) if "chart" in file.about.meanings]
        drawn = {
            file.name: figure_of(scope, file) for file in charts if not _NOT_FROM_THE_LOG & file.about.meanings.keys()
        }
        held = {name: scope.query(f"FROM {name}") for name in _OF_ALL_PATHS if name in scope.projections}
    for file in charts:
        if "regenerated" in file.about.meanings:
            with contextlib.suppress(EventsimError):  # the report says if the run cannot be made again
                drawn[file.name] = _on_first_paths(workspace.stored(name), file, held)
    figures = [drawn[file.name] for file in charts if file.name in drawn]
    answer = answer or f"This run of the {record.model} model has {record.events:,} events."
    return answer, [figure for figure in figures if len(figure.rows)]


def _on_first_paths(stored: StoredRun, file: SqlFile, held: Mapping[str, pa.Table]) -> Figure:
    count = int(min(_MOST_PATHS_REGENERATED, _MOST_EVENTS_REGENERATED // stored.study().scenario.events_per_path()))
    paths = stored.record.path_range[: max(count, 1)]
    with scope_in_full(stored, paths) as scope:
        for projection, rows in held.items():
            scope.hold(projection, rows)
        figure = figure_of(scope, file)
    which = f". From the first {len(paths):,} paths" * (paths != stored.record.path_range)
    needs = '-- It needs a run with record = "all".\n' * (stored.record.record == "summary")
    return attrs.evolve(figure, title=figure.title + which, sql=needs + figure.sql)


def figure_of(scope: Scope, file: SqlFile) -> Figure:
    form, *pairs = file.about.meanings["chart"].split()
    roles = {role: column for role, _, column in (pair.partition("=") for pair in pairs)}
    titles = {key: said for key, said in file.about.meanings.items() if key in roles.values()}
    rows = pl.DataFrame(scope.query(file.text))
    return Figure(
        file.about.summary.removesuffix("."),
        rows,
        _shown(scope, file),
        form,
        roles,
        titles,
        "same_scale" in file.about.meanings,
    )


def _shown(scope: Scope, file: SqlFile) -> str:
    return scope.standalone(file.statement)


def comparison_sql(workspace: Workspace, name: str, *roles: str) -> str:
    record = workspace.record(name)
    files = [file for role in roles for file in sql_files.comparisons(record.families, role)]
    with workspace.scope(record) as scope:
        return "-- Asked of each run in turn.\n" + ";\n\n".join(_shown(scope, file) for file in files)
