"""Commands that add a run to the log, or take one out."""

import enum
from pathlib import Path
from typing import Annotated

import typer

from eventsim.cli import options
from eventsim.cli.options import (
    Format,
    FormatOption,
    LogOption,
    NameOption,
    PathsOption,
    PluginOption,
    ReplaceOption,
    ResumeOption,
    RunName,
    ScenarioName,
    SchedulerOption,
    SeedOption,
    SetOption,
    WorkersOption,
)

commands = typer.Typer()

InjectOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A TOML file of your own chance events, to add to the fork.")
]


@commands.command()
def run(
    scenario: ScenarioName,
    name: NameOption = None,
    seed: SeedOption = None,
    paths: PathsOption = None,
    set_: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    resume: ResumeOption = False,
    replace: ReplaceOption = False,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Run a scenario, and add it to the log.

    \b
    Example:
      eventsim run market-mixed --paths 20 --set placement.routing=round_robin
    """
    from eventsim.cli import printing
    from eventsim.verbs.run import run, with_flags

    settings = with_flags(options.settings(set_), seed=seed, paths=paths)
    with options.workspace(log, plugin, workers, scheduler, replace=replace) as workspace:
        record = run(workspace, scenario, name, settings, resume)
    printing.committed(
        workspace, record, format, [["show", record.run], ["report", record.run, "--output", "report.html"]], warn=True
    )


@commands.command()
def sweep(
    scenario: ScenarioName,
    name: Annotated[
        str,
        typer.Option("--name", metavar="NAME", help="The sweep's name. Its runs are called NAME-1, NAME-2 and so on."),
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B,C", help="A key and its values, or with --sample its range LOW..HIGH. May be repeated."
        ),
    ] = None,
    sample: Annotated[int | None, typer.Option(metavar="N", help="Spread N points over the ranges.")] = None,
    target: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIGURE=VALUE", help="An observed figure to match, as a value or LOW..HIGH. May be repeated."
        ),
    ] = None,
    at_year: Annotated[
        int | None, typer.Option(metavar="Y", help="Name a run in place of a scenario, and fork it from this year.")
    ] = None,
    inject: InjectOption = None,
    seed: SeedOption = None,
    paths: PathsOption = None,
    set_: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    resume: ResumeOption = False,
    replace: ReplaceOption = False,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Run a scenario, or a fork of a run, at every point of a grid or a sample, with the same random numbers.

    \b
    Example:
      eventsim sweep market-mixed --name entry --paths 20 \\
        --vary entry.avt_threshold=1.0,1.1,1.2
      eventsim sweep industry-cycle --name fit --paths 200 --sample 30 \\
        --vary pricing.flexibility=0.1..0.4 --target combined_ratio=0.97
    """
    from eventsim.cli import sweeps
    from eventsim.inputs import documents
    from eventsim.inputs.injections import read_entries
    from eventsim.verbs.run import with_flags
    from eventsim.verbs.sweep import Request, sweep

    varied = {
        key: documents.parse_values(text) if sample is None else text
        for key, text in documents.split_assignments(vary or (), "--vary").items()
    }
    observed = {
        key: documents.parse_value(text) for key, text in documents.split_assignments(target or (), "--target").items()
    }
    request = Request(varied, with_flags(options.settings(set_), seed=seed, paths=paths), resume, sample, observed)
    with options.workspace(log, plugin, workers, scheduler, replace=replace) as workspace:
        swept = sweep(workspace, scenario, name, request, at_year, read_entries(inject) if inject else [])
    sweeps.print_sweep(workspace, name, swept, format)


@commands.command()
def fork(
    run: RunName,
    at_year: Annotated[int, typer.Option(metavar="Y", help="The first year that may differ.")],
    name: NameOption = None,
    set_: SetOption = None,
    inject: InjectOption = None,
    workers: WorkersOption = None,
    replace: ReplaceOption = False,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Rerun history from a year on, with something changed.

    \b
    Example:
      eventsim fork market-mixed --at-year 12 --name storm --inject storm.toml
    \b
    where storm.toml is:
      [[events]]
      type = "LossEvent"
      year = 12
      day = 200
      peril = "windstorm"
      damage_fraction = 0.40
    """
    from eventsim.cli import printing
    from eventsim.inputs.injections import read_entries
    from eventsim.verbs.fork import fork

    entries = [] if inject is None else read_entries(inject)
    label = "The fork" if inject is None else f"The fork with {inject}"
    with options.workspace(log, plugin, workers, replace=replace) as workspace:
        record = fork(workspace, run, at_year, name, options.settings(set_), entries, label)
    printing.committed(
        workspace,
        record,
        format,
        [["diff", run, record.run], ["report", run, record.run, "--output", "diff.html"]],
        warn=True,
    )


@commands.command()
def expand(
    run: RunName,
    path: Annotated[int, typer.Option(metavar="N", help="The path to regenerate.")],
    name: NameOption = None,
    replace: ReplaceOption = False,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Regenerate one path in full, as a run of its own.

    \b
    Example:
      eventsim expand study --path 7 --name seventh
    """
    from eventsim.cli import printing
    from eventsim.stored.regeneration import NotReproducedError
    from eventsim.verbs.expand import expand

    try:
        with options.workspace(log, plugin, replace=replace) as workspace:
            record = expand(workspace, run, path, name)
    except NotReproducedError as error:
        printing.note(str(error))
        raise typer.Exit(options.FOUND_A_DIFFERENCE) from None
    printing.committed(workspace, record, format, [["show", record.run, "events"]], warn=True)


class Encoding(enum.StrEnum):
    parquet = "parquet"
    ndjson = "ndjson"


@commands.command()
def export(
    run: RunName,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new or empty folder.")],
    format: Annotated[Encoding, typer.Option("--format", help="How to write the events.")] = Encoding.parquet,
    log: LogOption = None,
) -> None:
    """Write a run to a folder, with a manifest.

    \b
    Example:
      eventsim export market-mixed to-send
    """
    from eventsim.cli import printing
    from eventsim.verbs.exchange import export

    with options.workspace(log) as workspace:
        export(workspace, run, folder, format.value)
    printing.say(f"Exported '{run}' to {folder}.")


@commands.command("import")
def import_(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A folder that `export` wrote.")],
    name: NameOption = None,
    replace: ReplaceOption = False,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Bring an exported run into the log, after checking it.

    \b
    Example:
      eventsim import to-send --name theirs
    """
    from eventsim.cli import printing
    from eventsim.verbs.exchange import import_run

    with options.workspace(log, plugin, replace=replace) as workspace:
        record = import_run(workspace, folder, name)
    printing.committed(workspace, record, format, [["audit", record.run]])


@commands.command()
def remove(run: RunName, log: LogOption = None) -> None:
    """Delete a run or a sweep. Its forks are kept.

    \b
    Example:
      eventsim remove market-mixed
    """
    from eventsim.cli import printing
    from eventsim.verbs.query import remove

    with options.workspace(log) as workspace:
        remove(workspace, run)
    printing.say(f"Removed '{run}'.")
