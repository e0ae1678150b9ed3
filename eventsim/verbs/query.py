"""Reads the log: the list of runs, a run's projections, and users' own SQL."""

import logging
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.schemas import schema_of
from eventsim.log import layout, runs, sql_files, staging, sweeps, user_sql, worked_tables
from eventsim.log.connection import identifier
from eventsim.log.opening import open_log
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.models import BUILT_IN
from eventsim.stored.workspace import Workspace, built_in_events, corrections_lacked
from eventsim.version import __version__

_logger = logging.getLogger("eventsim")
_ROW_ORDER = ("path", "seq", "year")


def list_runs(workspace: Workspace) -> pa.Table:
    with open_log(workspace.log) as log:
        return runs.listing(log)


def remove(workspace: Workspace, name: str) -> None:
    """A run, all the runs of a sweep, or what was kept of an interrupted one."""
    discarded = staging.discard(workspace.log, name)
    if discarded and not workspace.log.exists():
        return
    with open_log(workspace.log) as log:
        points = sweeps.points(log, name)
        if discarded and not points and name not in runs.names(log):
            return
        doomed = list(points) or [runs.find(log, name).run]
    with open_log(workspace.log, write=True) as log:
        for run in doomed:
            with log.transaction():
                runs.remove(log, run)


def show(workspace: Workspace, name: str, projection: str | None, path: int | None = None) -> pa.Table:
    """A projection, an event type's table or a view of the user's own. By default, the model's main one."""
    record = workspace.record(name)
    if corrections_lacked(record):
        _logger.warning("%s Run its scenario again.", workspace.other_rules(record))
    paths = None if path is None else range(workspace.stored(name).check_path(path), path + 1)
    with workspace.scope(record, paths) as scope:
        shipped = {file.name: file for file in scope.layout.projections}
        if projection in shipped and "paths" in shipped[projection].about.meanings:
            scope.narrow(record.path_range)  # its rows depend on the other paths
        tables = {schema.name: schema.table for schema in record.schemas.values()}
        tables |= {name: name for name in worked_tables.TABLES if worked_tables.MODEL in record.families}
        view = tables.get(projection or "", projection) or _main_projection(shipped)
        if view not in {"events", *shipped, *tables.values()}:
            own = sorted(_own_views(scope))
            if view not in own:
                raise EventsimError(f"'{name}' has no projection '{view}'. {suggest(view, [*shipped, *own, 'events'])}")
        columns = scope.shape_of(f"FROM {identifier(view)}").column_names
        if path is not None and "path" not in columns:
            raise EventsimError(f"'{view}' sums up all paths, so --path does not apply. Leave it out.")
        order = shipped[view].about.meanings.get("order") if view in shipped else None
        order = order or ", ".join(column for column in _ROW_ORDER if column in columns)
        where = "run = ?" + ("" if path is None else f" AND path = {path:d}")
        return scope.query(f"SELECT * FROM {identifier(view)} WHERE {where} {order and f'ORDER BY {order}'}", [name])


def _main_projection(shipped: Mapping[str, SqlFile]) -> str:
    marked = [name for name, file in shipped.items() if "default" in file.about.meanings]
    own = [name for name in shipped if name not in {file.name for file in sql_files.projections((), {})}]
    return (*marked, *own, "events")[0]


def _own_views(scope: Scope) -> set[str]:
    others = {file.name for file in sql_files.projections(BUILT_IN, {})}
    return set(layout.view_definitions(scope.log, "log")) - others - {"events"}


def sql(workspace: Workspace, text: str, parameters: Mapping[str, Any]) -> pa.Table:
    with open_log(workspace.log) as log:
        outdated = runs.families_of_other_versions(log, __version__)
        user_sql.complete_tables(log, [schema_of(each) for model in outdated for each in built_in_events(model)])
        if worked_tables.MODEL in outdated:
            user_sql.complete_worked_tables(log)
        user_sql.restore_views(log, sql_files.projections(runs.families(log), {}), outdated)
        return user_sql.query(log, text, parameters)


def named_query(workspace: Workspace, name: str, parameters: Mapping[str, Any]) -> pa.Table:
    """Its optional parameters are NULL unless given. One that names a run must name one that exists."""
    known = sql_files.named_queries()
    if name not in known:
        raise EventsimError(f"There is no query '{name}'. {suggest(name, known)} `eventsim sql --list` lists them.")
    file = known[name]
    described = {key: said for key, said in file.about.meanings.items() if f"${key}" in file.text}
    given = {key: None for key, said in described.items() if said.startswith("Optional")} | dict(parameters)
    with open_log(workspace.log) as log:
        for key, said in described.items():
            if "run's name" in said and given.get(key) is not None:
                given[key] = runs.find(log, str(given[key])).run
        models = runs.families(log)
    if file.model is not None and file.model not in models:
        raise EventsimError(f"The query '{name}' reads runs of the {file.model} model, and {workspace.log} has none.")
    return sql(workspace, file.text, given)


def list_queries() -> pa.Table:
    files = sql_files.named_queries().values()
    return pa.table(
        {
            "query": [file.name for file in files],
            "model": [file.model for file in files],
            "parameters": [", ".join(key for key in file.about.meanings if f"${key}" in file.text) for file in files],
            "question": [file.about.summary for file in files],
        }
    )
