"""Reads the log: the list of runs, users' own SQL and the named queries."""

import re
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.inputs.documents import parse_value
from eventsim.inputs.plugins import built_in
from eventsim.kernel.schemas import schema_of
from eventsim.log import folds, layout, runs, sql_files, staging, sweeps, user_sql
from eventsim.log.connection import Log
from eventsim.log.limited_sql import Limits
from eventsim.log.opening import open_log
from eventsim.mentions import command
from eventsim.models import BUILT_IN
from eventsim.stored import summaries
from eventsim.stored.workspace import Workspace, built_in_events
from eventsim.version import __version__

_WHERE_QUERIES_ARE_LISTED = "The manual's reference"


_ASKS_FOR_NO_EVENTS = re.compile(r"(?i)\A\s*(DESCRIBE|EXPLAIN|SHOW)\b|\bLIMIT\s+0[\s;]*\Z")


def list_runs(workspace: Workspace) -> pa.Table:
    with open_log(workspace.log) as log:
        return runs.listing(log)


def lineage(workspace: Workspace) -> pa.Table:
    with open_log(workspace.log) as log:
        return runs.lineage(log)


def check_known(workspace: Workspace, name: str | None) -> None:
    """That the log opens, and has a run or a sweep of this name."""
    with open_log(workspace.log) as log:
        if name is not None and not sweeps.points(log, name):
            runs.find(log, name)


def catalogue(workspace: Workspace) -> pa.Table:
    with open_log(workspace.log) as log:
        return layout.catalogue(log)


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


def parameter_of(key: str, text: str) -> Any:
    """Read as TOML if it is a number, a switch or quoted. A run's name is always text."""
    value = parse_value(text)
    return text if key == "run" or not isinstance(value, str | int | float) else value


def sql(workspace: Workspace, text: str, parameters: Mapping[str, Any], limits: Limits | None = None) -> pa.Table:
    with open_log(workspace.log) as log:
        rows = _answer(workspace, log, text, parameters, limits)
        if not runs.has_summaries(log) or _ASKS_FOR_NO_EVENTS.search(text):
            return rows
        records = runs.find_all(log, _runs_picked_out(text, parameters) & set(runs.names(log)) or None)
        gaps = summaries.gaps(workspace, log, records, lambda summary: summary.gaps_in_sql(text))
    lacking = summaries.lacking(gaps)
    families = {record.families[0] for record in records if record.run in lacking}
    return summaries.owning_up(rows, gaps, [record.run for record in records if record.families[0] in families])


def _answer(
    workspace: Workspace, log: Log, text: str, parameters: Mapping[str, Any], limits: Limits | None
) -> pa.Table:
    outdated = runs.families_of_other_versions(log, __version__)
    projections = sql_files.projections(runs.families(log), {})
    user_sql.complete_tables(log, [schema_of(each) for model in outdated for each in built_in_events(model)])
    for model in map(built_in, outdated.intersection(BUILT_IN)):
        user_sql.complete_worked_tables(log, model.worked_tables)
        if model.worked_tables:
            records = [each for each in runs.find_all(log) if model.name in each.families]
            folds.stand_in(log, workspace.layout(records[0]), records, user_sql.names_read(log, projections, text))
    user_sql.restore_views(log, projections, outdated, text)
    return user_sql.query(log, text, parameters, limits)


def _runs_picked_out(text: str, parameters: Mapping[str, Any]) -> set[str]:
    """By `run = ...` or `run IN (...)`. It decides only which summaries are spoken of."""
    if re.search(r"(?i)\b(OR|UNION)\b|\bNOT\W+(\w+\.)?run\b", text):
        return set()
    value = r"'(?:[^']|'')*'|\$\w+"
    tests = re.findall(rf"(?i)\brun\s*(?:=|IN\s*\()((?:\s*,?\s*(?:{value}))+)", text)
    values = re.findall(value, " ".join(tests))
    return {str(parameters.get(each[1:])) if each[0] == "$" else each[1:-1].replace("''", "'") for each in values}


def named_query(
    workspace: Workspace, name: str, parameters: Mapping[str, Any], limits: Limits | None = None
) -> pa.Table:
    """Its optional parameters are NULL unless given. One that names a run must name one that exists."""
    known = sql_files.named_queries()
    if name not in known:
        raise EventsimError(
            f"There is no query '{name}'. {suggest(name, known)} "
            f"{command('sql', '--list', _WHERE_QUERIES_ARE_LISTED)} lists them."
        )
    with open_log(workspace.log) as log:
        is_named = str(parameters.get("run")) in runs.names(log)
        file = sql_files.named_queries(
            runs.find(log, str(parameters["run"])).families if is_named else runs.families(log)
        )[name]
        described = file.parameters
        given = {key: None for key, said in described.items() if said.startswith("Optional")} | dict(parameters)
        naming = [key for key, said in described.items() if "run's name" in said and given.get(key) is not None]
        named = [runs.find(log, str(given[key])) for key in naming]
        given |= {key: record.run for key, record in zip(naming, named, strict=True)}
        if file.model is not None and file.model not in runs.families(log):
            raise EventsimError(
                f"The query '{name}' reads runs of the {file.model} model, and {workspace.log} has none."
            )
        records = named or [each for each in runs.find_all(log) if file.model in (None, *each.families)]
        gaps = summaries.gaps(workspace, log, records, lambda summary: summary.gaps_in_shipped(file))
        if (lacking := summaries.lacking(gaps)) and (named or len(lacking) == len(records)):
            raise summaries.refusal(gaps)
        summaries.warn_of(gaps)
        return _answer(workspace, log, file.text, given, limits)


def list_queries() -> pa.Table:
    files = sql_files.all_named_queries()
    return pa.table(
        {
            "query": [file.name for file in files],
            "model": [file.model for file in files],
            "parameters": [", ".join(file.parameters) for file in files],
            "question": [file.about.summary for file in files],
        }
    )
