"""Runs a scenario at every point of a grid, under the same chance."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import polars as pl

from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.inputs import documents, studies
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.log import runs, sql_files, sweeps
from eventsim.log.opening import open_log
from eventsim.log.sweeps import SweepPoint
from eventsim.output import wording
from eventsim.running import jobs
from eventsim.running.new_runs import job_of, warn_of
from eventsim.stored.workspace import Workspace
from eventsim.verbs import query

MOST_POINTS = 10_000
Grid = Mapping[str, Sequence[Any]]


def sweep(
    workspace: Workspace, source: ScenarioSource, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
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
                f"{workspace.log}: already has a run or sweep '{name}'. Choose another --name, "
                f"{'add --resume to finish it or --replace to redo it, ' * is_sweep}or drop it with `eventsim remove`."
            )
        if is_sweep and replace:
            return _replace(workspace, source, name, grid, settings, resume)
    return _carry_out(workspace, source, name, grid, settings, resume)


def _carry_out(
    workspace: Workspace, source: ScenarioSource, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
) -> None:
    jobs.carry_out(workspace, list(_jobs(workspace, source, name, grid, settings, resume)), resume)


def _replace(
    workspace: Workspace, source: ScenarioSource, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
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
        _carry_out(workspace, source, draft, grid, settings, resume)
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
        raise EventsimError("A sweep needs something to vary. Add --vary key=a,b,c.")
    seen = set(map(documents.parse_key, settings))
    for key, values in grid.items():
        parsed = documents.parse_key(key)
        if parsed in (("seed",), ("model",)):
            raise EventsimError(f"--vary {key}: all points share one model and one seed. Make separate runs instead.")
        if parsed in seen:
            raise EventsimError(f"--vary {key}: that key is given twice. Keep one.")
        if (
            isinstance(values, str)
            or not len(values)
            or any(a == b for a, b in itertools.combinations(values[:1000], 2))
        ):
            raise EventsimError(f"--vary {key}: give a list of different values, as in 1_000,2_000,3_000.")
        seen.add(parsed)
    if (count := math.prod(map(len, grid.values()))) > MOST_POINTS:
        raise EventsimError(f"The grid has {count:,} points, above the limit of {MOST_POINTS:,}. Vary fewer values.")


def _jobs(
    workspace: Workspace, source: ScenarioSource, name: str, grid: Grid, settings: Mapping[str, Any], resume: bool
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
            study = studies.from_source(source, {**settings, **varied}, workspace.models, workspace.read_run)
        except EventsimError as error:
            place = ", ".join(f"{key}={value}" for key, value in point.values.items())
            raise EventsimError(f"At {place}: {error}") from None
        warn_of(study, warned)
        job = job_of(workspace, study, f"{name}-{number}", name, resume)
        yield attrs.evolve(job, new=attrs.evolve(job.new, sweep_point=point))


def points(workspace: Workspace, name: str) -> dict[str, SweepPoint]:
    with open_log(workspace.log) as log:
        return sweeps.points(log, name)


def summary(workspace: Workspace, name: str) -> pl.DataFrame:
    """A row for each point: its values, and the means over its paths of what `diff` compares."""
    rows = []
    for run, point in points(workspace, name).items():
        record = workspace.record(run)
        figures: dict[str, float] = {}
        with workspace.scope(record) as scope:
            for file in sql_files.comparisons(record.families, "measures"):
                means = scope.query(
                    "SELECT measure, avg(value) AS value "
                    f"FROM (SELECT *, row_number() OVER () AS place FROM ({file.text}\n)) "
                    "WHERE year IS NULL GROUP BY measure ORDER BY min(place)"
                )
                figures |= dict(zip(*means.to_pydict().values(), strict=True))
            for file in sql_files.comparisons(record.families, "overall"):
                figures |= dict(zip(*scope.query(file.text).to_pydict().values(), strict=True))
        # A varied key such as `capital` may also be the name of a figure.
        named = {f"mean {key}" if key in point.values else key: value for key, value in figures.items()}
        rows.append({"run": run, **point.values, **named})
    return pl.DataFrame(rows, infer_schema_length=None)
