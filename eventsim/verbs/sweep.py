"""Runs a scenario, or a fork of a run, at every point of a grid, under the same chance."""

import contextlib
import itertools
import json
import math
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
import polars as pl

from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.inputs import documents, scenario_files, studies
from eventsim.inputs.documents import Document
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.inputs.studies import Amendment
from eventsim.log import runs, sql_files, sweeps
from eventsim.log.opening import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.log.sweeps import SweepPoint
from eventsim.mentions import Mention, command, option, pair, switch
from eventsim.output import wording
from eventsim.running import jobs
from eventsim.running.new_runs import check_room, job_of, warn_of
from eventsim.stored.workspace import StoredRun, Workspace
from eventsim.verbs import query
from eventsim.verbs.fork import forkable, job_of_fork
from eventsim.verbs.summing_up import warn_of_imprecision

MOST_POINTS = 10_000
Grid = Mapping[str, Sequence[Any]]

_SOME_VALUES = Mention("option", "vary", "1_000,2_000,3_000", "[1_000, 2_000, 3_000]").marked()


PointJob = Callable[[Workspace, str, Mapping[str, Any], set[str]], jobs.Job]
"""From a point's name and settings, and what has been warned of, to its job."""


def sweep(
    workspace: Workspace,
    source: ScenarioSource,
    name: str,
    grid: Grid,
    settings: Mapping[str, Any],
    resume: bool,
    at_year: int | None = None,
    injected: Sequence[Document] = (),
) -> None:
    """With `at_year`, the source is the name of a run."""
    if at_year is None and injected:
        raise EventsimError(
            f"{option('inject')} is for a sweep of forks. Name a run in place of the scenario, and add "
            f"{option('at-year')}."
        )
    if at_year is None:
        _refuse_a_run_for_a_scenario(workspace, source)
        return _sweep(workspace, _runs_of(source, resume), name, grid, settings, resume)
    if not isinstance(source, str):
        raise EventsimError(f"{option('at-year')} forks a run. Run the scenario first, and give that run's name.")
    if fixed := {"seed", "paths"} & settings.keys():
        raise EventsimError(f"A fork has the {min(fixed)} of its parent. Leave out {option(min(fixed))}.")
    parent = forkable(workspace, source, at_year)
    if source in points(workspace, name):
        raise EventsimError(
            f"'{name}' cannot replace the sweep that its parent is in. Choose another {option('name')}."
        )
    return _sweep(workspace, _forks_of(parent, at_year, injected, resume), name, grid, settings, resume)


def _refuse_a_run_for_a_scenario(workspace: Workspace, source: ScenarioSource) -> None:
    if isinstance(source, str) and workspace.log.exists():
        try:
            scenario_files.locate(source)
        except EventsimError as error:
            with open_log(workspace.log) as log:
                hint = f" To sweep forks of the run '{source}', add {option('at-year')}." * (source in runs.names(log))
            raise EventsimError(error.message + hint) from None


def _runs_of(source: ScenarioSource, resume: bool) -> PointJob:
    def job(workspace: Workspace, run: str, settings: Mapping[str, Any], warned: set[str]) -> jobs.Job:
        study = studies.from_source(source, settings, workspace.models, workspace.read_run)
        warn_of(study.warnings(), warned)
        return job_of(workspace, study, run, run, resume)

    return job


def _forks_of(parent: StoredRun, at_year: int, injected: Sequence[Document], resume: bool) -> PointJob:
    """A key such as `events[1].damage_fraction` is one of an injected event."""

    def job(workspace: Workspace, run: str, settings: Mapping[str, Any], warned: set[str]) -> jobs.Job:
        of_events = {key: value for key, value in settings.items() if key.startswith("events[")}
        if of_events and not injected:
            raise EventsimError(f"{min(of_events)} names an injected event, but there is none. Add {option('inject')}.")
        events = documents.with_settings({"events": list(injected)}, of_events)["events"]
        amendment = Amendment(at_year, {key: each for key, each in settings.items() if key not in of_events}, events)
        made = job_of_fork(workspace, parent, amendment, run, "The fork", warned)
        check_room(workspace, attrs.evolve(made.new, numbered_if_taken=resume))
        return made

    return job


def _sweep(
    workspace: Workspace, job: PointJob, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
) -> None:
    """Every point is checked before any is run. Each is committed as it finishes."""
    runs.check_name(name)
    _check_grid(grid, settings)
    replace, workspace = workspace.replace, attrs.evolve(workspace, replace=False)
    if workspace.log.exists():
        with open_log(workspace.log) as log:
            is_run, is_sweep = name in runs.names(log), bool(sweeps.points(log, name))
        if is_run or (is_sweep and not (resume or replace)):
            raise EventsimError(
                f"{workspace.log}: already has a run or sweep '{name}'. Choose another {option('name')}, "
                + f"add {switch('resume')} to finish it or {switch('replace')} to redo it, " * is_sweep
                + f"or drop it with {command('remove')}."
            )
        if is_sweep and replace:
            return _replace(workspace, job, name, grid, settings, resume)
    return _carry_out(workspace, job, name, grid, settings, resume)


def _carry_out(
    workspace: Workspace, job: PointJob, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
) -> None:
    for record in jobs.carry_out(workspace, list(_jobs(workspace, job, name, grid, settings)), resume):
        warn_of_imprecision(workspace, record)


def _replace(
    workspace: Workspace, job: PointJob, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
) -> None:
    """The new sweep has another name until it is whole."""
    draft = f"{name} (replacing)"
    with open_log(workspace.log) as log:
        old = sweeps.points(log, name)
        for run in (f"{name}-{number + 1}" for number in range(math.prod(map(len, grid.values())))):
            if run not in old:
                runs.free_name(log, run, numbered_if_taken=False)
    try:
        if points(workspace, draft) and not resume:
            query.remove(workspace, draft)
        _carry_out(workspace, job, draft, grid, settings, resume)
    except EventsimError as error:
        if points(workspace, draft) and not isinstance(error, WorkInterruptedError):
            query.remove(workspace, draft)
        raise
    with open_log(workspace.log, write=True) as log, log.transaction():
        for run in sweeps.points(log, name):
            runs.remove(log, run)
        for run, point in sweeps.points(log, draft).items():
            runs.rename(log, run, f"{name}-{point.number}")
        sweeps.rename(log, draft, name)


def _check_grid(grid: Grid, settings: Mapping[str, Any]) -> None:
    if not grid:
        raise EventsimError(f"A sweep needs something to vary. Add {pair('vary', 'key', 'a,b,c', '[a, b, c]')}.")
    seen = set(map(documents.parse_key, settings))
    for key, values in grid.items():
        parsed = documents.parse_key(key)
        if parsed in (("seed",), ("model",)):
            raise EventsimError(
                f"{option('vary')} {key}: all points share one model and one seed. Make separate runs instead."
            )
        if parsed in seen:
            raise EventsimError(f"{option('vary')} {key}: that key is given twice. Keep one.")
        if (
            isinstance(values, str)
            or not len(values)
            or any(a == b for a, b in itertools.combinations(values[:1000], 2))
        ):
            raise EventsimError(f"{option('vary')} {key}: give a list of different values, as in {_SOME_VALUES}.")
        seen.add(parsed)
    if (count := math.prod(map(len, grid.values()))) > MOST_POINTS:
        raise EventsimError(f"The grid has {count:,} points, above the limit of {MOST_POINTS:,}. Vary fewer values.")


def _jobs(
    workspace: Workspace, job: PointJob, name: str, grid: Grid, settings: Mapping[str, Any]
) -> Iterator[jobs.Job]:
    warned: set[str] = set()
    for number, values in enumerate(itertools.product(*grid.values()), 1):
        varied = dict(zip(grid, values, strict=True))
        point = SweepPoint(
            name,
            number,
            math.prod(map(len, grid.values())),
            {key: wording.plain(value) or "" for key, value in varied.items()},
        )
        try:
            made = job(workspace, f"{name}-{number}", {**settings, **varied}, warned)
        except EventsimError as error:
            place = ", ".join(f"{key}={value}" for key, value in point.values.items())
            raise EventsimError(f"At {place}: " + error.message) from None
        yield attrs.evolve(made, new=attrs.evolve(made.new, sweep_point=point))


def points(workspace: Workspace, name: str) -> dict[str, SweepPoint]:
    with open_log(workspace.log) as log:
        return sweeps.points(log, name)


def from_year(workspace: Workspace, swept: Iterable[str]) -> int:
    """The first year that a sweep's figures count: for a market's forks, the one in which they leave their parent."""
    for record in map(workspace.record, itertools.islice(swept, 1)):
        if record.parent is not None and sql_files.counts_from_a_year(record.families):
            own, inherited = json.loads(record.amendments), []
            with contextlib.suppress(EventsimError):  # the parent has been removed
                inherited = json.loads(workspace.record(record.parent).amendments)
            years = Counter(each["year"] for each in own) - Counter(each["year"] for each in inherited)
            return int(max(years, default=1))
    return 1


def summary(workspace: Workspace, name: str, is_new: bool = False) -> pl.DataFrame:
    """A row for each point: its values, and the means over its paths of what `diff` compares."""
    rows, swept = [], points(workspace, name)
    since = from_year(workspace, swept)
    with open_log(workspace.log) as log:
        found = {record.run: record for record in runs.find_all(log, swept)}
    records = [found[run] for run in swept]
    queries = [
        "SELECT measure, avg(value ORDER BY path) AS value "
        f"FROM (SELECT *, row_number() OVER () AS place FROM ({file.text}\n)) "
        "WHERE year IS NULL GROUP BY measure ORDER BY min(place)"
        for file in sql_files.comparisons(records[0].families, "measures", since)
    ]
    queries += [file.text for file in sql_files.comparisons(records[0].families, "overall")]
    scopes = workspace.scopes_of_new(records, queries) if is_new else _scopes(workspace, records)
    with contextlib.closing(scopes):
        for scope, (run, point) in zip(scopes, swept.items(), strict=True):
            figures = dict(pair for sql in queries for pair in zip(*scope.query(sql).to_pydict().values(), strict=True))
            # A varied key such as `capital` may also be the name of a figure.
            named = {f"mean {key}" if key in point.values else key: value for key, value in figures.items()}
            rows.append({"run": run, **point.values, **named})
    return pl.DataFrame(rows, infer_schema_length=None)


def _scopes(workspace: Workspace, records: Iterable[RunRecord]) -> Generator[Scope, None, None]:
    for record in records:
        with workspace.scope(record) as scope:
            scope.sums_up = True
            yield scope
