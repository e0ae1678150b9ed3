"""The arguments and options that commands share."""

import contextlib
import enum
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from eventsim.stored.workspace import Workspace
    from eventsim.verbs.steps import Request

FOUND_A_DIFFERENCE = 1
_SECONDS_BEFORE_PROGRESS = 1.0


class Format(enum.StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


RunName = Annotated[str, typer.Argument(metavar="RUN", help="The run's name.")]
ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help="A TOML file, or a bundled scenario's name.")]
LogOption = Annotated[
    Path | None, typer.Option("--log", metavar="PATH", help="The log. By default EVENTSIM_LOG, or runs.duckdb.")
]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print tables.")]
NameOption = Annotated[str | None, typer.Option("--name", metavar="NAME", help="A name for the new run.")]
PathOption = Annotated[int | None, typer.Option("--path", metavar="N", help="Which path. By default the first.")]
SeedOption = Annotated[
    int | None, typer.Option("--seed", metavar="S", help="The random seed, in place of the scenario's.")
]
PathsOption = Annotated[int | None, typer.Option("--paths", metavar="N", help="How many histories to simulate.")]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a scenario key. May be repeated.")
]
WorkersOption = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="How many processes. By default all cores, if that is faster."),
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster.")
]
ResumeOption = Annotated[bool, typer.Option("--resume", help="Go on from where this same command was interrupted.")]
ReplaceOption = Annotated[
    bool, typer.Option("--replace", help="Replace the run of this name. The old run is kept if the new one fails.")
]
WhereOption = Annotated[
    list[str] | None, typer.Option("--where", metavar="KEY=VALUE", help="Select rows of the view. May be repeated.")
]
StepsOption = Annotated[bool, typer.Option("--steps", help="Rerun from A to B, one changed input at a time.")]
FigureOption = Annotated[
    str | None, typer.Option("--figure", metavar="VIEW.COLUMN", help="The figure to measure after each step.")
]
OrderOption = Annotated[
    list[str] | None, typer.Option("--order", metavar="KEY,KEY", help="The steps to take first, by key or by table.")
]
GroupOption = Annotated[
    list[str] | None, typer.Option("--group", metavar="KEY,KEY", help="Keys to change in one step. May be repeated.")
]
AllOrdersOption = Annotated[bool, typer.Option("--all-orders", help="Average each step's effect over all orders.")]
PluginOption = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE", help="Load your own models. May be repeated.")
]


def settings(assignments: list[str] | None) -> dict[str, Any]:
    from eventsim.inputs import documents

    return {
        key: documents.parse_value(text)
        for key, text in documents.split_assignments(assignments or (), "--set").items()
    }


def where(assignments: list[str] | None) -> dict[str, str]:
    from eventsim.inputs import documents

    return documents.split_assignments(assignments or (), "--where")


def steps_request(
    steps: bool,
    figure: str | None,
    rows: list[str] | None,
    order: list[str] | None,
    groups: list[str] | None,
    all_orders: bool,
) -> "Request | None":
    from eventsim.verbs.steps import Request

    return Request.of(steps, figure, where(rows), order or (), groups or (), all_orders)


@contextlib.contextmanager
def workspace(
    log: Path | None,
    plugins: list[Path] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    replace: bool = False,
) -> Iterator["Workspace"]:
    """With a progress bar, if the work turns out long and someone is watching."""
    from eventsim.inputs.plugins import Models
    from eventsim.stored.workspace import Workspace, log_path

    with contextlib.closing(_ProgressBar()) as bar:
        yield Workspace(log_path(log), Models(plugins or ()), workers, bar.update, scheduler, replace)


class _ProgressBar:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._display: Any = None

    def update(self, done: int, total: int) -> None:
        if self._display is None:
            if done >= total or not sys.stderr.isatty() or time.monotonic() - self._started < _SECONDS_BEFORE_PROGRESS:
                return
            from rich import console, progress

            columns = (
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                "paths",
                progress.TimeRemainingColumn(),
                "left",
            )
            self._display = progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
            self._display.add_task("", total=total, completed=done)
            self._display.start()
        self._display.update(self._display.task_ids[0], completed=done)

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()
