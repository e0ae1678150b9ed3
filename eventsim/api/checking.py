"""Verbs that check runs, and explain them."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import polars as pl

from eventsim.explaining.commands import InPython
from eventsim.explaining.explanation import Explanation
from eventsim.explaining.figures import where_of
from eventsim.inputs.plugins import Plugin
from eventsim.notebook.calls import FilePath, located, plain, verb
from eventsim.notebook.results import Audit, Run
from eventsim.stored.difference import Diff
from eventsim.stored.workspace import Workspace, log_path
from eventsim.verbs import audit as auditing
from eventsim.verbs import diff as diffing
from eventsim.verbs import explain as splitting
from eventsim.verbs import replay as replaying
from eventsim.verbs import state as folding
from eventsim.verbs import steps as stepping
from eventsim.verbs import trace as tracing
from eventsim.verbs import why as explaining
from eventsim.verbs.replay import Replay
from eventsim.verbs.sensitivity import sensitivities
from eventsim.verbs.why import DEFAULT_EFFECTS, Why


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
    """Replay a run: derive every decision again, and check that it matches the log.

    `redraw` also draws the chance events again.
    """
    return replaying.replay(*located(run, log, plugins, workers), redraw, path)


@verb
def trace(
    run: str | Run, agent: str, *, path: int | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> pl.DataFrame:
    """List each input, state change and decision of one agent, such as `insurer:3`."""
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
    """Show how run `b` differs from run `a`.

    Run `b` may be in `other_log`. `steps` changes one input at a time, and adds each input's effect on `figure`.
    """
    workspace, name = located(a, log, plugins, workers)
    other = located(b, other_log or log or (None if isinstance(b, Run) else workspace.log), plugins)
    sides = workspace.stored(name), Workspace.stored(*other)
    request = stepping.Request.of(steps, figure, where_of(plain(where or {})), order, group, all_orders)
    if request is None:
        return diffing.diff(*sides)
    walked = stepping.steps(*sides, request)
    return attrs.evolve(diffing.diff(*sides), figure=walked.figure, steps=walked.steps)


@verb
def sensitivity(
    run: str | Run,
    *,
    figure: str | None = None,
    where: Mapping[str, Any] | None = None,
    keys: Sequence[str] = (),
    change: float = 0.1,
    paths: int | None = None,
    workers: int | None = None,
    plugins: Sequence[Plugin] = (),
    log: FilePath | None = None,
) -> pl.DataFrame:
    """Rank a run's inputs by their effect on `figure`.

    Each input is changed in turn by the fraction `change`. `keys` limits this to some keys or tables.
    """
    stored, named = Workspace.stored(*located(run, log, plugins, workers)), [keys] if isinstance(keys, str) else keys
    return sensitivities(stored, figure, where_of(plain(where or {})), named, change, paths).rows


@verb
def audit(
    run: str | Run, *, digest: str | None = None, plugins: Sequence[Plugin] = (), log: FilePath | None = None
) -> pl.DataFrame:
    """Check a run's digests and invariants. Each check has a row, whose `status` is passed, failed or skipped."""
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
    """Split a figure, such as `year_stats.claims`, among the chance events behind it.

    `where` selects the rows of the view. `by` groups by labels, such as `peril`, and not by event.
    """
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
    """Show an event's causes, and what moved the agent that decided it. `effects` adds its consequences."""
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
    """Give an agent's state as one row: at the end of `day`, just after event `seq`, or at the end of the run."""
    return folding.state(*located(run, log, plugins), agent, path, day, seq)
