"""Verbs that read the log."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from eventsim.errors import EventsimError
from eventsim.explaining.figures import where_of
from eventsim.inputs.plugins import Plugin
from eventsim.notebook.calls import FilePath, located, name_beside, parameters_of, plain, verb, workspace_for
from eventsim.notebook.fits import Fit, book_of
from eventsim.notebook.results import Report, Run
from eventsim.output.data_files import with_distinct_names
from eventsim.verbs import query as querying
from eventsim.verbs import report as reporting
from eventsim.verbs import show as showing
from eventsim.verbs import steps as stepping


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
    return pl.DataFrame(showing.show(*located(run, log, plugins), projection, path))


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
        return pl.DataFrame(with_distinct_names(querying.sql(workspace, text, given)))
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

    It writes a page (.html), a .pdf, a workbook (.xlsx), or a file for each chart (.svg, .png). Without `output` it
    gives a `Report`, which a notebook shows.
    """
    request = stepping.Request.of(steps, figure, where_of(plain(where or {})), order, group, all_orders)
    if isinstance(run, Fit):
        from eventsim.verbs import fit as fitting

        if other is not None or request is not None:
            raise EventsimError("A fit is reported by itself. Leave out the other, and any steps.")
        made = fitting.report(workspace_for(log), book_of(run), None if output is None else Path(output))
        return Report(made) if output is None else None
    workspace, name = located(run, log, plugins, workers)
    other_name = None if other is None else name_beside(other, workspace, log)
    if output is None:
        return Report(reporting.made(workspace, name, other_name, request))
    reporting.report(workspace, name, other_name, [Path(output)], request)
    return None
