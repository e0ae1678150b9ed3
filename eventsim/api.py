"""The Python API: the command line's verbs, giving polars frames.

Every function takes `log`, which defaults to `EVENTSIM_LOG` or `runs.duckdb`. `plugins` are files or
model objects. A `Run` stands for its name, its log and its plugins. Bad input raises `EventsimError`.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, overload

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.explaining.commands import InPython
from eventsim.explaining.explanation import Explanation as Explanation
from eventsim.explaining.figures import where_of
from eventsim.inputs.injections import read_entries
from eventsim.inputs.plugins import Plugin
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.log.inputs import as_table
from eventsim.notebook.calls import FilePath, located, name_beside, parameters_of, plain, verb, workspace_for
from eventsim.notebook.fits import Fit as Fit
from eventsim.notebook.fits import outcome_of
from eventsim.notebook.results import Audit, committed
from eventsim.notebook.results import Report as Report
from eventsim.notebook.results import Run as Run
from eventsim.stored.difference import Diff as Diff
from eventsim.stored.workspace import Workspace, log_path
from eventsim.verbs import audit as auditing
from eventsim.verbs import check as checking
from eventsim.verbs import diff as diffing
from eventsim.verbs import exchange
from eventsim.verbs import expand as expanding
from eventsim.verbs import explain as splitting
from eventsim.verbs import fork as forking
from eventsim.verbs import query as querying
from eventsim.verbs import replay as replaying
from eventsim.verbs import report as reporting
from eventsim.verbs import run as running
from eventsim.verbs import scenarios as bundled
from eventsim.verbs import state as folding
from eventsim.verbs import steps as stepping
from eventsim.verbs import sweep as sweeping
from eventsim.verbs import trace as tracing
from eventsim.verbs import why as explaining
from eventsim.verbs.replay import Replay as Replay
from eventsim.verbs.summing_up import warn_of_cautions
from eventsim.verbs.why import DEFAULT_EFFECTS
from eventsim.verbs.why import Why as Why


@verb
def run(
    scenario: ScenarioSource,
    *,
    name: str | None = None,
    seed: int | None = None,
    paths: int | None = None,
    set: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    replace: bool = False,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """Carry out a scenario: a file, a bundled name or a mapping. `set` overrides dotted keys."""
    settings = running.with_flags(plain(set or {}), seed=seed, paths=paths)
    workspace = workspace_for(log, plugins, workers, scheduler, replace)
    return committed(
        workspace, warn_of_cautions(workspace, running.run(workspace, plain(scenario), name, settings, resume))
    )


@verb
def sweep(
    scenario: ScenarioSource,
    *,
    name: str,
    vary: Mapping[str, Sequence[Any]],
    seed: int | None = None,
    paths: int | None = None,
    set: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    replace: bool = False,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """One run for each combination of the values in `vary`, under the same chance. Gives a row for each."""
    settings = running.with_flags(plain(set or {}), seed=seed, paths=paths)
    workspace = workspace_for(log, plugins, workers, scheduler, replace)
    sweeping.sweep(workspace, plain(scenario), name, plain(vary), settings, resume)
    return sweeping.summary(workspace, name)


@verb
def fit(
    claims: Any,
    *,
    amount: str | None = None,
    date: str | None = None,
    year: str | None = None,
    threshold: float | None = None,
    limit: float | str | None = None,
    inflation: float | None = None,
    reported_above: float | None = None,
    scale: float | None = None,
    set: Mapping[str, Any] | None = None,
    distribution: str | None = None,
    body: bool = False,
    uncertainty: bool = False,
    output: FilePath | None = None,
    log: FilePath | None = None,
) -> Fit:
    """Fit curves to the claims in a file or a frame. `set` has any other keys of a listing.

    `distribution`, `body` and `uncertainty` shape its scenario. `output` writes that (.toml), or a report.
    """
    from eventsim.verbs import fit as fitting  # SciPy is slow to import

    source = plain({"inline": claims})["inline"]
    listing = fitting.listing_of(
        source, plain(set or {}), amount=amount, date=date, year=year, inflation=inflation, scale=scale
    )
    outputs = [] if output is None else [Path(output)]
    amounts = (threshold, limit, reported_above)
    return Fit(fitting.fit(workspace_for(log), listing, *amounts, distribution, body, uncertainty, outputs))


@verb
def check(
    scenario: ScenarioSource,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """Read a scenario and its tables, and simulate nothing. Gives the account of each table."""
    study = checking.check(workspace_for(log, plugins), plain(scenario), plain(set or {}))
    return pl.DataFrame(as_table(study.tables.accounts))


@overload
def scenarios() -> pl.DataFrame: ...
@overload
def scenarios(name: str) -> dict[str, Any]: ...
@verb
def scenarios(name: str | None = None) -> pl.DataFrame | dict[str, Any]:
    """The bundled scenarios, or one of them to change and run."""
    return pl.DataFrame(bundled.listing()) if name is None else bundled.document(name)


@verb
def runs(*, log: FilePath | None = None) -> pl.DataFrame:
    """The runs in a log."""
    return pl.DataFrame(querying.list_runs(workspace_for(log)))


@verb
def show(
    run: str | Run,
    projection: str | None = None,
    *,
    path: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """A projection of a run, or the events of one type."""
    return pl.DataFrame(querying.show(*located(run, log, plugins), projection, path))


@verb
def sql(
    text: str | None = None,
    *,
    query: str | None = None,
    params: Mapping[str, Any] | None = None,
    log: FilePath | None = None,
) -> pl.DataFrame:
    """The result of a SELECT, or of a named query. `params` fill its `$name` parameters."""
    workspace, given = parameters_of(params or {}, log)
    if text is not None and query is None:
        return pl.DataFrame(querying.sql(workspace, text, given))
    if query is not None and text is None:
        return pl.DataFrame(querying.named_query(workspace, query, given))
    raise EventsimError("Give either SQL text or the name of a query.")


@verb
def report(
    run: str | Run | Fit,
    other: str | Run | None = None,
    *,
    output: FilePath | None = None,
    steps: bool = False,
    figure: str | None = None,
    where: Mapping[str, Any] | None = None,
    order: Sequence[str] = (),
    group: Sequence[Sequence[str]] = (),
    all_orders: bool = False,
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Any:
    """About a run, a sweep, a fit, or how `other` differs from `run`.

    It writes a page (.html) or a workbook (.xlsx), or without `output` gives a `Report`, which a notebook shows.
    """
    request = stepping.Request.of(steps, figure, where_of(plain(where or {})), order, group, all_orders)
    if isinstance(run, Fit):
        from eventsim.verbs import fit as fitting

        if other is not None or request is not None:
            raise EventsimError("A fit is reported by itself. Leave out the other, and any steps.")
        made = fitting.report(workspace_for(log), outcome_of(run), None if output is None else Path(output))
        return Report(made) if output is None else None
    workspace, name = located(run, log, plugins, workers)
    other_name = None if other is None else name_beside(other, workspace, log)
    if output is None:
        return Report(reporting.made(workspace, name, other_name, request))
    return reporting.report(workspace, name, other_name, Path(output), request)


@verb
def remove(run: str | Run, *, log: FilePath | None = None) -> None:
    """Delete a run, or all those of a sweep. Their forks stay whole."""
    querying.remove(*located(run, log))


@verb
def replay(
    run: str | Run,
    *,
    redraw: bool = False,
    path: int | None = None,
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Replay:
    """Derive every decision again, and with `redraw` the chance events too."""
    return replaying.replay(*located(run, log, plugins, workers), redraw, path)


@verb
def trace(
    run: str | Run, agent: str, *, path: int | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> pl.DataFrame:
    """Each input, state change and decision of an agent such as `insurer:3`."""
    stored = Workspace.stored(*located(run, log, plugins))
    return tracing.trace(stored, agent, stored.check_path(path), redraw=False)


@verb
def diff(
    a: str | Run,
    b: str | Run,
    *,
    other_log: FilePath | None = None,
    steps: bool = False,
    figure: str | None = None,
    where: Mapping[str, Any] | None = None,
    order: Sequence[str] = (),
    group: Sequence[Sequence[str]] = (),
    all_orders: bool = False,
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Diff:
    """How run `b`, which may be in `other_log`, differs from run `a`. `steps` adds what each input did to `figure`."""
    workspace, name = located(a, log, plugins, workers)
    other = located(b, other_log or log or (None if isinstance(b, Run) else workspace.log), plugins)
    sides = workspace.stored(name), Workspace.stored(*other)
    request = stepping.Request.of(steps, figure, where_of(plain(where or {})), order, group, all_orders)
    if request is None:
        return diffing.diff(*sides)
    walked = stepping.steps(*sides, request)
    return attrs.evolve(diffing.diff(*sides), figure=walked.figure, steps=walked.steps)


@verb
def audit(
    run: str | Run, *, digest: str | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> pl.DataFrame:
    """A row for each check, whose `status` is passed, failed or skipped."""
    workspace, name = located(run, log, plugins)
    return Audit.of(name, auditing.audit(workspace, name, digest))


@verb
def explain(
    run: str | Run,
    figure: str,
    *,
    where: Mapping[str, Any] | None = None,
    by: str | Sequence[str] = (),
    limit: int = splitting.DEFAULT_ROWS,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Explanation:
    """Split a figure such as `year_stats.claims`, on the rows `where` picks, among chance events or `by` labels."""
    workspace, name = located(run, log, plugins)
    commands = InPython(name, None if workspace.log.absolute() == log_path(None).absolute() else str(workspace.log))
    labels = [by] if isinstance(by, str) else list(by)
    return splitting.explain(workspace.stored(name), figure, where_of(plain(where or {})), labels, limit, commands)


@verb
def why(
    run: str | Run,
    seq: int,
    *,
    path: int | None = None,
    effects: bool = False,
    limit: int = DEFAULT_EFFECTS,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Why:
    """An event's causes, what moved the agent that decided it, and with `effects` its consequences."""
    return explaining.why(*located(run, log, plugins), seq, path, effects, limit)


@verb
def state(
    run: str | Run,
    agent: str,
    *,
    path: int | None = None,
    day: int | None = None,
    seq: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """One row: an agent's state at the end of `day`, just after `seq`, or at the end."""
    return folding.state(*located(run, log, plugins), agent, path, day, seq)


@verb
def fork(
    run: str | Run,
    *,
    at_year: int,
    name: str | None = None,
    set: Mapping[str, Any] | None = None,
    inject: FilePath | Sequence[Mapping[str, Any]] = (),
    workers: int | None = None,
    replace: bool = False,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """A new run that is the same before `at_year`. `inject` is a file of events, or the events."""
    entries = read_entries(Path(inject)) if isinstance(inject, str | os.PathLike) else list(map(plain, inject))
    workspace, parent = located(run, log, plugins, workers, replace)
    record = forking.fork(workspace, parent, at_year, name, plain(set or {}), entries)
    return committed(workspace, warn_of_cautions(workspace, record))


@verb
def expand(
    run: str | Run,
    *,
    path: int,
    name: str | None = None,
    replace: bool = False,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """Regenerate one path in full, as a run of its own."""
    workspace, parent = located(run, log, plugins, replace=replace)
    return committed(workspace, warn_of_cautions(workspace, expanding.expand(workspace, parent, path, name)))


@verb
def export(
    run: str | Run, folder: FilePath, *, format: Literal["parquet", "ndjson"] = "parquet", log: FilePath | None = None
) -> None:
    """Write a run to a new folder, with a manifest."""
    if format not in ("parquet", "ndjson"):
        raise EventsimError(f"format must be parquet or ndjson, not '{format}'.")
    exchange.export(*located(run, log), Path(folder), format)


@verb
def import_run(
    folder: FilePath,
    *,
    name: str | None = None,
    replace: bool = False,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """Bring an exported run into a log."""
    workspace = workspace_for(log, plugins, replace=replace)
    return committed(workspace, exchange.import_run(workspace, Path(folder), name))
