"""Verbs that read the log."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    from eventsim.explorer.server import Explorer


@verb
def runs(*, log: FilePath | None = None) -> pl.DataFrame:
    """List the runs in a log."""
    return pl.DataFrame(querying.list_runs(workspace_for(log)))


@verb
def show(
    run: str | Run,
    projection: str | None = None,
    *,
    path: int | None = None,
    where: Mapping[str, Any] | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """Give a projection (a view) of a run, or its events of one type."""
    excerpt = showing.Excerpt(where_of(plain(where or {})))
    return pl.DataFrame(showing.show(*located(run, log, plugins), projection, path, excerpt))


@verb
def sql(
    text: str | None = None,
    *,
    query: str | None = None,
    params: Mapping[str, Any] | None = None,
    log: FilePath | None = None,
) -> pl.DataFrame:
    """Give the result of a SELECT, or of a named query. `params` fill its `$name` parameters."""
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
    """Make a report on a run, a sweep or a fit, or on how `other` differs from `run`.

    `output` is a web page (.html), a .pdf, a workbook (.xlsx), or a file for each chart (.svg, .png). Without `output`,
    the result is a `Report`, which a notebook displays.
    """
    request = stepping.Request.of(steps, figure, where_of(plain(where or {})), order, group, all_orders)
    if isinstance(run, Fit):
        from eventsim.verbs import fit as fitting

        if other is not None or request is not None:
            raise EventsimError("A fit is reported by itself. Leave out `other`, and any steps.")
        made = fitting.report(workspace_for(log), book_of(run), None if output is None else Path(output))
        return Report(made) if output is None else None
    workspace, name = located(run, log, plugins, workers)
    other_name = None if other is None else name_beside(other, workspace, log)
    if output is None:
        return Report(reporting.made(workspace, name, other_name, request))
    reporting.report(workspace, name, other_name, [Path(output)], request)
    return None


@verb
def explore(
    run: str | Run | None = None,
    *,
    port: int = 0,
    browser: bool = True,
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> "Explorer":
    """Serve the log's pages in the background. The result has their `address`, and `close()` stops it."""
    from eventsim.explorer.server import explore  # the server is slow to import

    if isinstance(run, Run):
        workspace, run = located(run, log, plugins)
        log, plugins = workspace.log, plugins or list(workspace.models.given.values())
    return explore(log, plugins, workers, run, port, browser)
