"""Runs a scenario, or a fork of a run, at every point of a grid or of a sample, under the same chance."""

import functools
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import polars as pl

from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.experiments import designs, findings, targets
from eventsim.experiments.designs import Points
from eventsim.experiments.findings import Findings
from eventsim.experiments.targets import Target
from eventsim.inputs import documents, scenario_files, studies
from eventsim.inputs.documents import Document
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.inputs.studies import Amendment
from eventsim.log import runs, sweeps
from eventsim.log.opening import open_log
from eventsim.log.sweeps import SweepPoint
from eventsim.mentions import command, option, switch
from eventsim.output import cells
from eventsim.running import jobs
from eventsim.running.new_runs import check_room, job_of, warn_of
from eventsim.stored.workspace import StoredRun, Workspace
from eventsim.verbs import query, sweep_figures
from eventsim.verbs.fork import forkable, job_of_fork
from eventsim.verbs.summing_up import warn_of_imprecision
from eventsim.verbs.sweep_figures import points

_logger = logging.getLogger("eventsim")

PointJob = Callable[[Workspace, str, Mapping[str, Any], set[str]], jobs.Job]
"""From a point's name and settings, and what has been warned of, to its job."""


class Request(NamedTuple):
    """`varied` has each key's values, or with `sample` its range. `targets` are by figure."""

    varied: Mapping[str, Any]
    settings: Mapping[str, Any]
    resume: bool = False
    sample: int | None = None
    targets: Mapping[str, Any] | None = None


class Swept(NamedTuple):
    """A row for each point, and for a sample or with targets, what was found."""

    summary: pl.DataFrame
    findings: Findings | None


class _Plan(NamedTuple):
    job: PointJob
    design: Points
    settings: Mapping[str, Any]
    resume: bool
    targets: Sequence[Target]


def sweep(
    workspace: Workspace,
    source: ScenarioSource,
    name: str,
    request: Request,
    at_year: int | None = None,
    injected: Sequence[Document] = (),
) -> Swept:
    """With `at_year`, the source is the name of a run."""
    job = _point_job(workspace, source, name, request, at_year, injected)
    runs.check_name(name)
    designs.check_keys(request.varied, request.settings)
    observed = targets.targets_from(request.targets or {})
    if request.sample is None:
        design = designs.grid(request.varied)
    else:
        design = designs.sample(
            request.varied, request.sample, functools.partial(_most_decimals, workspace, job, request.settings)
        )
    if (has_findings := request.sample is not None or bool(observed)) and workspace.log.exists():
        with open_log(workspace.log) as log:
            sweeps.check_room_for_findings(log, findings.TABLES)
    _sweep(workspace, name, _Plan(job, design, request.settings, request.resume, observed))
    table = sweep_figures.summary(workspace, name, is_new=not request.resume)
    if not has_findings:
        return Swept(table, None)
    found = sweep_figures.findings_of(workspace, name, table, observed or None)
    sweep_figures.keep(workspace, name, found)
    for caution in found.cautions():
        _logger.warning("%s", caution)
    if len(ranking := found[findings.RANKING]):
        table = ranking.select("run", "distance").join(table, on="run", maintain_order="left")
    return Swept(table, found)


def _point_job(
    workspace: Workspace,
    source: ScenarioSource,
    name: str,
    request: Request,
    at_year: int | None,
    injected: Sequence[Document],
) -> PointJob:
    if at_year is None and injected:
        raise EventsimError(
            f"{option('inject')} is for a sweep of forks. Name a run in place of the scenario, and add "
            f"{option('at-year')}."
        )
    if at_year is None:
        _refuse_a_run_for_a_scenario(workspace, source)
        return _runs_of(source, request.resume)
    if not isinstance(source, str):
        raise EventsimError(f"{option('at-year')} forks a run. Run the scenario first, and give that run's name.")
    if fixed := {"seed", "paths"} & request.settings.keys():
        raise EventsimError(f"A fork has the {min(fixed)} of its parent. Leave out {option(min(fixed))}.")
    parent = forkable(workspace, source, at_year)
    if source in points(workspace, name):
        raise EventsimError(
            f"'{name}' cannot replace the sweep that its parent is in. Choose another {option('name')}."
        )
    return _forks_of(parent, at_year, injected, request.resume)


class _AlreadyWarnedOfAll(set[str]):
    def __contains__(self, _: object) -> bool:
        return True


def _most_decimals(
    workspace: Workspace, job: PointJob, settings: Mapping[str, Any], point: Mapping[str, Any]
) -> int | None:
    """Only the scenario knows a key's type. Any other fault of the point is reported when the points are checked."""
    try:
        job(workspace, "a trial of its keys", {**settings, **point}, _AlreadyWarnedOfAll())
    except EventsimError as error:
        return 0 if "must be a whole number" in str(error) else 2 if "in whole cents" in str(error) else None
    return None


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


def _sweep(workspace: Workspace, name: str, plan: _Plan) -> None:
    """Every point is checked before any is run. Each is committed as it finishes."""
    replace, workspace = workspace.replace, attrs.evolve(workspace, replace=False)
    if workspace.log.exists():
        with open_log(workspace.log) as log:
            is_run, is_sweep = name in runs.names(log), bool(sweeps.points(log, name))
        if is_run or (is_sweep and not (plan.resume or replace)):
            raise EventsimError(
                f"{workspace.log}: already has a run or sweep '{name}'. Choose another {option('name')}, "
                + f"add {switch('resume')} to finish it or {switch('replace')} to redo it, " * is_sweep
                + f"or drop it with {command('remove')}."
            )
        if is_sweep and replace:
            return _replace(workspace, name, plan)
    return _carry_out(workspace, name, plan)


def _carry_out(workspace: Workspace, name: str, plan: _Plan) -> None:
    waiting = list(_jobs(workspace, name, plan))
    if plan.targets:
        _check_targets_on_the_first(workspace, name, plan, waiting[0])
    # A job that is done is passed over in resuming, and could not be done twice.
    for record in jobs.carry_out(workspace, waiting[bool(plan.targets) and not plan.resume :], plan.resume):
        warn_of_imprecision(workspace, record)


def _check_targets_on_the_first(workspace: Workspace, name: str, plan: _Plan, first: jobs.Job) -> None:
    """Only a run can say what its figures are called."""
    is_new = not (workspace.log.exists() and points(workspace, name))
    (record,) = jobs.carry_out(workspace, [first], plan.resume)
    known = sweep_figures.summary(workspace, name).drop("run", *plan.design[0]).columns
    try:
        targets.check_figures(
            [each for each in plan.targets if not _is_named_after_a_point(each.figure, plan.design)], known
        )
    except EventsimError:
        if is_new:
            query.remove(workspace, record.run)
        raise
    if not plan.resume:
        warn_of_imprecision(workspace, record)


def _is_named_after_a_point(figure: str, design: Points) -> bool:
    """As a buyer's options are after their deductibles, so that only some points may have it."""
    values = {cells.plain(value) or "" for point in design for value in point.values()}
    return bool(set(re.findall(r"\d+", figure)) & set(re.findall(r"\d+", " ".join(values))))


def _replace(workspace: Workspace, name: str, plan: _Plan) -> None:
    """The new sweep has another name until it is whole."""
    draft = f"{name} (replacing)"
    with open_log(workspace.log) as log:
        old = sweeps.points(log, name)
        for run in (f"{name}-{number + 1}" for number in range(len(plan.design))):
            if run not in old:
                runs.free_name(log, run, numbered_if_taken=False)
    try:
        if points(workspace, draft) and not plan.resume:
            query.remove(workspace, draft)
        _carry_out(workspace, draft, plan)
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


def _jobs(workspace: Workspace, name: str, plan: _Plan) -> Iterator[jobs.Job]:
    warned: set[str] = set()
    for number, varied in enumerate(plan.design, 1):
        written = {key: cells.plain(value) or "" for key, value in varied.items()}
        point = SweepPoint(name, number, len(plan.design), written)
        try:
            made = plan.job(workspace, f"{name}-{number}", {**plan.settings, **varied}, warned)
        except EventsimError as error:
            place = ", ".join(f"{key}={value}" for key, value in point.values.items())
            raise EventsimError(f"At {place}: " + error.message) from None
        yield attrs.evolve(made, new=attrs.evolve(made.new, sweep_point=point))
