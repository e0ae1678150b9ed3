"""The Python API: the command line's verbs, giving polars frames.

Every function takes `log`, which defaults to `EVENTSIM_LOG` or `runs.duckdb`. `plugins` are files or
model objects. Bad input raises `EventsimError`.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.injections import read_entries
from eventsim.inputs.plugins import Models, Plugin
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.log.inputs import as_table
from eventsim.log.runs import RunRecord
from eventsim.stored.difference import Diff as Diff
from eventsim.stored.workspace import Workspace, log_path
from eventsim.verbs import audit as auditing
from eventsim.verbs import check as checking
from eventsim.verbs import diff as diffing
from eventsim.verbs import exchange
from eventsim.verbs import expand as expanding
from eventsim.verbs import fork as forking
from eventsim.verbs import query as querying
from eventsim.verbs import replay as replaying
from eventsim.verbs import report as reporting
from eventsim.verbs import run as running
from eventsim.verbs import scenarios as bundled
from eventsim.verbs import state as folding
from eventsim.verbs import sweep as sweeping
from eventsim.verbs import trace as tracing
from eventsim.verbs import why as explaining
from eventsim.verbs.replay import Replay as Replay
from eventsim.verbs.summing_up import warn_of_cautions
from eventsim.verbs.why import DEFAULT_EFFECTS
from eventsim.verbs.why import Why as Why

FilePath = str | os.PathLike[str]


@attrs.frozen
class Run:
    """A run that has just been committed."""

    name: str
    model: str
    paths: int
    events: int
    digest: str


def _committed(record: RunRecord) -> Run:
    return Run(record.run, record.model, record.paths, record.events, record.digest)


def _workspace(
    log: FilePath | None, plugins: Sequence[Plugin] = (), workers: int | None = None, scheduler: str | None = None
) -> Workspace:
    return Workspace(log_path(log), Models(plugins), workers, scheduler=scheduler)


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
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """Carry out a scenario: a file, a bundled name or a mapping. `set` overrides dotted keys."""
    settings = running.with_flags(set or {}, seed=seed, paths=paths)
    workspace = _workspace(log, plugins, workers, scheduler)
    return _committed(warn_of_cautions(workspace, running.run(workspace, scenario, name, settings, resume)))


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
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """One run for each combination of the values in `vary`, under the same chance. Gives a row for each."""
    workspace = _workspace(log, plugins, workers, scheduler)
    sweeping.sweep(workspace, scenario, name, vary, running.with_flags(set or {}, seed=seed, paths=paths), resume)
    return sweeping.summary(workspace, name)


def check(
    scenario: ScenarioSource,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """Read a scenario and its tables, and simulate nothing. Gives the account of each table."""
    return pl.DataFrame(as_table(checking.check(_workspace(log, plugins), scenario, set or {}).tables.accounts))


def scenarios() -> pl.DataFrame:
    """The bundled scenarios."""
    return pl.DataFrame(bundled.listing())


def runs(*, log: FilePath | None = None) -> pl.DataFrame:
    """The runs in a log."""
    return pl.DataFrame(querying.list_runs(_workspace(log)))


def show(
    run: str,
    projection: str | None = None,
    *,
    path: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """A projection of a run, or the events of one type."""
    return pl.DataFrame(querying.show(_workspace(log, plugins), run, projection, path))


def sql(
    text: str | None = None,
    *,
    query: str | None = None,
    params: Mapping[str, Any] | None = None,
    log: FilePath | None = None,
) -> pl.DataFrame:
    """The result of a SELECT, or of a named query. `params` fill its `$name` parameters."""
    if text is not None and query is None:
        return pl.DataFrame(querying.sql(_workspace(log), text, params or {}))
    if query is not None and text is None:
        return pl.DataFrame(querying.named_query(_workspace(log), query, params or {}))
    raise EventsimError("Give either SQL text or the name of a query.")


def report(
    run: str, other: str | None = None, *, output: FilePath, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> None:
    """Write a page (.html) or a workbook (.xlsx) about a run, a sweep, or how `other` differs from `run`."""
    reporting.report(_workspace(log, plugins), run, other, Path(output))


def remove(run: str, *, log: FilePath | None = None) -> None:
    """Delete a run, or all those of a sweep. Their forks stay whole."""
    querying.remove(_workspace(log), run)


def replay(
    run: str,
    *,
    redraw: bool = False,
    path: int | None = None,
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Replay:
    """Derive every decision again, and with `redraw` the chance events too."""
    return replaying.replay(_workspace(log, plugins, workers), run, redraw, path)


def trace(
    run: str, agent: str, *, path: int | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> pl.DataFrame:
    """Each input, state change and decision of an agent such as `insurer:3`."""
    stored = _workspace(log, plugins).stored(run)
    return tracing.trace(stored, agent, stored.check_path(path), redraw=False)


def diff(a: str, b: str, *, other_log: FilePath | None = None, log: FilePath | None = None) -> Diff:
    """How run `b`, which may be in `other_log`, differs from run `a`."""
    return diffing.diff(_workspace(log).stored(a), _workspace(other_log or log).stored(b))


def audit(
    run: str, *, digest: str | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> pl.DataFrame:
    """A row for each check, whose `status` is passed, failed or skipped."""
    return auditing.audit(_workspace(log, plugins), run, digest)


def why(
    run: str,
    seq: int,
    *,
    path: int | None = None,
    effects: bool = False,
    limit: int = DEFAULT_EFFECTS,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Why:
    """An event's causes, what moved the agent that decided it, and with `effects` its consequences."""
    return explaining.why(_workspace(log, plugins), run, seq, path, effects, limit)


def state(
    run: str,
    agent: str,
    *,
    path: int | None = None,
    day: int | None = None,
    seq: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """One row: an agent's state at the end of `day`, just after `seq`, or at the end."""
    return folding.state(_workspace(log, plugins), run, agent, path, day, seq)


def fork(
    run: str,
    *,
    at_year: int,
    name: str | None = None,
    set: Mapping[str, Any] | None = None,
    inject: FilePath | Sequence[Mapping[str, Any]] = (),
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """A new run that is the same before `at_year`. `inject` is a file of events, or the events."""
    entries = read_entries(Path(inject)) if isinstance(inject, str | os.PathLike) else list(map(dict, inject))
    workspace = _workspace(log, plugins, workers)
    return _committed(warn_of_cautions(workspace, forking.fork(workspace, run, at_year, name, set or {}, entries)))


def expand(
    run: str, *, path: int, name: str | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> Run:
    """Regenerate one path in full, as a run of its own."""
    workspace = _workspace(log, plugins)
    return _committed(warn_of_cautions(workspace, expanding.expand(workspace, run, path, name)))


def export(
    run: str, folder: FilePath, *, format: Literal["parquet", "ndjson"] = "parquet", log: FilePath | None = None
) -> None:
    """Write a run to a new folder, with a manifest."""
    if format not in ("parquet", "ndjson"):
        raise EventsimError(f"format must be parquet or ndjson, not '{format}'.")
    exchange.export(_workspace(log), run, Path(folder), format)


def import_run(
    folder: FilePath, *, name: str | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> Run:
    """Bring an exported run into a log."""
    return _committed(exchange.import_run(_workspace(log, plugins), Path(folder), name))
