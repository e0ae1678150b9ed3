"""Verbs that make runs and fits, or move them."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, overload

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.injections import read_entries
from eventsim.inputs.plugins import Plugin
from eventsim.inputs.scenario_files import ScenarioSource
from eventsim.log.inputs import as_table
from eventsim.mentions import option
from eventsim.notebook.calls import FilePath, located, plain, verb, workspace_for
from eventsim.notebook.fits import Fit
from eventsim.notebook.results import Run, committed
from eventsim.verbs import check as checking
from eventsim.verbs import exchange
from eventsim.verbs import expand as expanding
from eventsim.verbs import fork as forking
from eventsim.verbs import query as querying
from eventsim.verbs import run as running
from eventsim.verbs import scenarios as bundled
from eventsim.verbs import sweep as sweeping
from eventsim.verbs.summing_up import warn_of_cautions

Injected = FilePath | Sequence[Mapping[str, Any]]


def _entries(inject: Injected) -> list[dict[str, Any]]:
    return read_entries(Path(inject)) if isinstance(inject, str | os.PathLike) else list(map(plain, inject))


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
    """Run a scenario, and add it to the log.

    The scenario is a file, a bundled name or a mapping. `set` overrides its keys, given as dotted names.
    """
    settings = running.with_flags(plain(set or {}), seed=seed, paths=paths)
    workspace = workspace_for(log, plugins, workers, scheduler, replace)
    return committed(
        workspace, warn_of_cautions(workspace, running.run(workspace, plain(scenario), name, settings, resume))
    )


@verb
def sweep(
    scenario: ScenarioSource | Run,
    *,
    name: str,
    vary: Mapping[str, Sequence[Any]],
    sample: int | None = None,
    target: Mapping[str, float | Sequence[float]] | None = None,
    at_year: int | None = None,
    inject: Injected = (),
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
    """Make one run for each combination of the values in `vary`, all with the same random numbers.

    The result has a row for each run. `show(name)` ranks the inputs by their effects.

    With `at_year`, give a run in place of the scenario. Each point is then a fork of that run, and may `inject` events.

    With `sample`, give each key a range `(low, high)`, and that many points are spread over the ranges. `target` gives
    observed figures, each as a value or a range. The point nearest to the targets then comes first.
    """
    settings = running.with_flags(plain(set or {}), seed=seed, paths=paths)
    workspace = workspace_for(log, plugins, workers, scheduler, replace)
    if isinstance(scenario, Run):
        if at_year is None:
            raise EventsimError(
                f"A sweep of a run forks it, so it needs a year to fork from. Add {option('at-year')}, or name a "
                "scenario."
            )
        workspace, scenario = located(scenario, log, plugins, workers, replace)
        workspace = attrs.evolve(workspace, scheduler=scheduler)
    request = sweeping.Request(plain(vary), settings, resume, sample, plain(target or {}))
    return sweeping.sweep(workspace, plain(scenario), name, request, at_year, _entries(inject)).summary


@verb
def fit(
    claims: Any,
    *,
    amount: str | Sequence[str] | None = None,
    date: str | None = None,
    year: str | None = None,
    threshold: float | None = None,
    limit: float | str | None = None,
    inflation: float | None = None,
    reported_above: float | str | None = None,
    scale: float | None = None,
    set: Mapping[str, Any] | None = None,
    distribution: str | None = None,
    body: bool = False,
    uncertainty: bool = False,
    output: FilePath | None = None,
    log: FilePath | None = None,
    class_name: str | None = None,
    by: str | None = None,
) -> Fit:
    """Fit size and frequency distributions to the claims in a file, a frame or a Series.

    If `amount` names several columns, they are added up. `by` names a column, and a separate class is fitted for each
    of its values. `set` gives any other keys of a claims listing.

    `class_name`, `distribution`, `body` and `uncertainty` control the fitted scenario. `output` writes that scenario
    (.toml), or a report.
    """
    from eventsim.verbs import fit as fitting  # SciPy is slow to import

    source = plain({"inline": claims})["inline"]
    if type(claims).__name__ == "Series":
        *index, name = (each for each, _ in source.columns)
        amount = amount or name
        date = date or ("date" if index == ["date"] and year is None else None)
    listing = fitting.listing_of(
        source, plain(set or {}), amount=amount, date=date, year=year, inflation=inflation, scale=scale
    )
    outputs = [] if output is None else [Path(output)]
    asked: dict[str, Any] = {"threshold": threshold, "limit": limit, "reported_above": reported_above, "by": by}
    asked |= {"class_name": class_name, "distribution": distribution, "body": body, "uncertainty": uncertainty}
    return Fit(fitting.fit(workspace_for(log), listing, outputs, **asked))


@verb
def check(
    scenario: ScenarioSource,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """Read a scenario and its tables without simulating. Gives an account of how each table was read."""
    study = checking.check(workspace_for(log, plugins), plain(scenario), plain(set or {}))
    return pl.DataFrame(as_table(study.tables.accounts))


@overload
def scenarios() -> pl.DataFrame: ...
@overload
def scenarios(name: str) -> dict[str, Any]: ...
@verb
def scenarios(name: str | None = None) -> pl.DataFrame | dict[str, Any]:
    """List the bundled scenarios or, with `name`, give one as a dict to change and run."""
    return pl.DataFrame(bundled.listing()) if name is None else bundled.document(name)


@verb
def remove(run: str | Run, *, log: FilePath | None = None) -> None:
    """Delete a run, or all the runs of a sweep. Their forks are kept, and stay complete."""
    querying.remove(*located(run, log))


@verb
def fork(
    run: str | Run,
    *,
    at_year: int,
    name: str | None = None,
    set: Mapping[str, Any] | None = None,
    inject: Injected = (),
    workers: int | None = None,
    replace: bool = False,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> Run:
    """Make a new run that has the same history as `run` before `at_year`.

    `set` changes scenario keys from that year on. `inject` adds chance events, from a file or a list.
    """
    workspace, parent = located(run, log, plugins, workers, replace)
    record = forking.fork(workspace, parent, at_year, name, plain(set or {}), _entries(inject))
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
