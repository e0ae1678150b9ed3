"""Commands that list and query."""

from pathlib import Path
from typing import Annotated

import typer

from eventsim.cli import options
from eventsim.cli.options import Format, FormatOption, LogOption, PluginOption, RunName
from eventsim.errors import EventsimError

commands = typer.Typer()


@commands.command()
def scenarios(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The one to print.")] = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """List the bundled scenarios, or print one to start from.

    \b
    Example:
      eventsim scenarios market-baseline > mine.toml
    """
    from eventsim.cli import printing
    from eventsim.verbs import scenarios

    if name is None:
        printing.table(scenarios.listing(), format)
    elif format is Format.table:
        print(scenarios.text(name), end="")
    else:
        raise EventsimError("A scenario is printed as TOML. Leave out --format.")


@commands.command()
def check(
    scenario: options.ScenarioName,
    set_: options.SetOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Read a scenario and its tables, and say what was made of each.

    \b
    Example:
      eventsim check network-small
    """
    from eventsim.cli import printing
    from eventsim.log.inputs import as_table
    from eventsim.verbs.check import check

    with options.workspace(log, plugin) as workspace:
        study = check(workspace, scenario, options.settings(set_))
    if format is not Format.table:
        printing.table(as_table(study.tables.accounts), format)
        return
    for key, account in study.tables.accounts.items():
        printing.account(key, account)
    paths = study.scenario.path_count
    printing.say(f"It is ready to run: {paths:,} path{'s' * (paths != 1)} of the {study.model.name} model.")


@commands.command()
def runs(log: LogOption = None, format: FormatOption = Format.table) -> None:
    """List the runs in the log.

    \b
    Example:
      eventsim runs --format csv
    """
    from eventsim.cli import printing
    from eventsim.verbs.query import list_runs

    with options.workspace(log) as workspace:
        listing = list_runs(workspace)
    if format is Format.table:
        shortened = [digest[:12] for digest in listing["digest"].to_pylist()]
        listing = listing.set_column(listing.column_names.index("digest"), "digest", [shortened]).drop_columns("seal")
    printing.table(listing, format)


@commands.command()
def show(
    run: RunName,
    projection: Annotated[
        str | None, typer.Argument(metavar="[PROJECTION]", help="A view or event type. By default the main view.")
    ] = None,
    path: Annotated[int | None, typer.Option(metavar="N", help="Only this path.")] = None,
    where: options.WhereOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Print a projection of a run.

    \b
    Example:
      eventsim show market-baseline capital
    """
    from eventsim.cli import printing
    from eventsim.verbs.show import Excerpt, show

    with options.workspace(log, plugin) as workspace:
        rows = show(workspace, run, projection, path, Excerpt(options.where(where)))
    printing.table(rows.drop_columns("run") if format is Format.table and rows.num_columns > 1 else rows, format)


@commands.command()
def sql(
    select: Annotated[str | None, typer.Argument(metavar="[SQL]", help="One SELECT statement.")] = None,
    file: Annotated[Path | None, typer.Option(metavar="F", help="Read the SQL from a file.")] = None,
    query: Annotated[str | None, typer.Option(metavar="NAME", help="Run a named query.")] = None,
    list_: Annotated[bool, typer.Option("--list", help="List the named queries.")] = False,
    param: Annotated[list[str] | None, typer.Option(metavar="K=V", help="The value of $K. May be repeated.")] = None,
    output: Annotated[Path | None, typer.Option(metavar="F", help="Write to a .csv, .json, .parquet or .xlsx.")] = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Query the log, read-only.

    \b
    Example:
      eventsim sql "SELECT year, loss_ratio FROM year_stats WHERE run = 'demo'"
      eventsim sql --query insolvencies --param run=demo
    """
    from eventsim.cli import printing
    from eventsim.inputs.documents import split_assignments
    from eventsim.inputs.text import read_text
    from eventsim.output import data_files
    from eventsim.verbs import query as querying

    if sum([select is not None, file is not None, query is not None, list_]) != 1:
        raise EventsimError("Give exactly one of: a SELECT in quotes, --file, --query or --list.")
    values = {key: querying.parameter_of(key, text) for key, text in split_assignments(param or (), "--param").items()}
    with options.workspace(log) as workspace:
        if output is not None:
            workspace.check_output(output, data_files.SUFFIXES)
        if list_:
            rows = querying.list_queries()
        elif query is not None:
            rows = querying.named_query(workspace, query, values)
        else:
            rows = querying.sql(workspace, read_text(file) if file else select or "", values)
    if output is None:
        printing.table(rows, format, exact=query is None)
    else:
        data_files.write_file(rows, output)
        printing.note(f"Wrote {len(rows):,} rows to {output}.")


@commands.command()
def report(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A run or a sweep.")],
    output: Annotated[
        list[Path],
        typer.Option(
            "--output",
            metavar="FILE",
            help="A page (.html), a .pdf, a workbook (.xlsx), or a file for each chart (.svg, .png). May be repeated.",
        ),
    ],
    other: Annotated[str | None, typer.Argument(metavar="[OTHER]", help="A run to set against it.")] = None,
    steps: options.StepsOption = False,
    figure: options.FigureOption = None,
    where: options.WhereOption = None,
    order: options.OrderOption = None,
    group: options.GroupOption = None,
    all_orders: options.AllOrdersOption = False,
    workers: options.WorkersOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
) -> None:
    """Draw a run, a sweep, or how two runs differ, as a file to pass on.

    \b
    Example:
      eventsim report market-lloyds --output report.html
    """
    from eventsim.cli import printing
    from eventsim.verbs.report import report

    with options.workspace(log, plugin, workers) as workspace:
        request = options.steps_request(steps, figure, where, order, group, all_orders)
        written = report(workspace, run, other, output, request)
    printing.say("\n".join(f"Wrote {each}." for each in written))


@commands.command()
def explore(
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help="The run or sweep to open first.")] = None,
    port: Annotated[int, typer.Option(metavar="N", help="The port on 127.0.0.1. 0 is any free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    workers: options.WorkersOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
) -> None:
    """Browse the log: click any figure to see it explained.

    \b
    Example:
      eventsim explore market-mixed
    """
    import contextlib
    import signal

    from eventsim.explorer.server import explore

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        explore(log, plugin or (), workers, run, port, not no_browser) as explorer,
        contextlib.suppress(KeyboardInterrupt),
    ):
        print(f"The explorer is at {explorer.address}\nPress Ctrl-C to stop it.", flush=True)
        explorer.wait()
