"""Commands that check a run or compare two. They exit 1 when they find something."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eventsim.cli import options
from eventsim.cli.options import (
    FOUND_A_DIFFERENCE,
    Format,
    FormatOption,
    LogOption,
    PluginOption,
    RunName,
    WorkersOption,
)

if TYPE_CHECKING:
    import polars as pl

    from eventsim.stored.difference import Diff
    from eventsim.stored.workspace import StoredRun
    from eventsim.verbs.steps import Request

commands = typer.Typer()


@commands.command()
def replay(
    run: RunName,
    redraw: Annotated[bool, typer.Option("--redraw", help="Also draw the chance events again.")] = False,
    trace: Annotated[
        str | None, typer.Option(metavar="AGENT", help="Print this agent's inputs, state changes and decisions.")
    ] = None,
    break_at: Annotated[
        int | None, typer.Option(metavar="SEQ", help="Open the Python debugger just before this decision.")
    ] = None,
    path: Annotated[
        int | None, typer.Option(metavar="N", help="Only this path. --trace and --break-at default to the first.")
    ] = None,
    workers: WorkersOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Derive every decision again, and check it against the log.

    \b
    Example:
      eventsim replay market-mixed --trace insurer:3
    """
    import bdb

    import polars as pl

    from eventsim.cli import printing
    from eventsim.verbs import trace as tracing
    from eventsim.verbs.replay import replay

    with options.workspace(log, plugin, workers) as workspace:
        if trace is not None or break_at is not None:
            stored = workspace.stored(run)
            path = stored.check_path(path)
            if trace is not None:
                _print_trace(tracing.trace(stored, trace, path, redraw), format)
            if break_at is not None:
                try:
                    tracing.break_at(stored, break_at, path, redraw)
                except bdb.BdbQuit:
                    return
        outcome = replay(workspace, run, redraw, path)
    if format is Format.table:
        printing.say(outcome.message)
        printing.section("The first event that does not match:", outcome.difference.drop("path", "seq"))
    elif trace is not None:
        printing.note(outcome.message)
    else:
        verdict = pl.DataFrame({"matches": [outcome.matches], "events": [outcome.events], "message": [outcome.message]})
        printing.sections({"verdict": verdict, "difference": outcome.difference}, format)
    raise typer.Exit(0 if outcome.matches else FOUND_A_DIFFERENCE)


def _print_trace(steps: "pl.DataFrame", format: Format) -> None:
    from eventsim.cli import printing
    from eventsim.output.terminal import printable

    if format is not Format.table:
        printing.table(steps, format)
        return
    for step in steps.iter_rows(named=True):
        line = " " * 9 + printable(step["details"]) if step["step"] == "state" else printing.event_line(step)
        print(f"{step['step']:<8}{line}")


@commands.command()
def audit(
    run: RunName,
    digest: Annotated[
        str | None, typer.Option(metavar="D", help="Also check against a digest or seal that you kept elsewhere.")
    ] = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Check a run's digests and invariants, from the log alone.

    \b
    Example:
      eventsim audit market-mixed
    """
    from eventsim.cli import printing
    from eventsim.verbs.audit import audit, passed

    with options.workspace(log, plugin) as workspace:
        findings = audit(workspace, run, digest)
    if format is not Format.table:
        printing.table(findings, format)
    else:
        printing.table(findings.select("check", "status", "violations"), format)
        print()
        for found in findings.filter(status="failed").iter_rows(named=True):
            place = "".join(f", {key} {found[key]}" for key in ("path", "seq") if found[key] is not None)
            printing.say(f"{found['check']}{place}: {found['detail']}")
        for reason in findings.filter(status="skipped")["detail"].unique(maintain_order=True):
            printing.say(f"Skipped: {reason}")
        printing.say(f"'{run}' {'passes' if passed(findings) else 'FAILS'} the audit.")
    raise typer.Exit(0 if passed(findings) else FOUND_A_DIFFERENCE)


@commands.command()
def diff(
    a: Annotated[str, typer.Argument(metavar="A", help="The run to compare with.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The run whose changes are shown.")],
    other_log: Annotated[Path | None, typer.Option(metavar="PATH", help="The log that holds B.")] = None,
    steps: options.StepsOption = False,
    figure: options.FigureOption = None,
    where: options.WhereOption = None,
    order: options.OrderOption = None,
    group: options.GroupOption = None,
    all_orders: options.AllOrdersOption = False,
    workers: options.WorkersOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Explain how two runs differ.

    \b
    Example:
      eventsim diff market-mixed tighter --steps
    """
    import attrs
    import polars as pl

    from eventsim.cli import printing
    from eventsim.verbs.diff import diff

    request = options.steps_request(steps, figure, where, order, group, all_orders)
    with options.workspace(log, plugin, workers) as workspace:
        other = workspace if other_log is None else attrs.evolve(workspace, log=other_log)
        sides = workspace.stored(a), other.stored(b)
        if request is not None:
            raise typer.Exit(_print_steps(*sides, request, format))
        found = diff(*sides)
    if format is Format.table:
        _print_diff(found, a, b, {side.record.record for side in sides})
    else:
        parts = attrs.asdict(found, recurse=False, filter=attrs.filters.exclude("from_year"))
        printing.sections({"verdict": pl.DataFrame({"identical": [parts.pop("identical")]}), **parts}, format)
    raise typer.Exit(0 if found.identical else FOUND_A_DIFFERENCE)


@commands.command()
def sensitivity(
    run: RunName,
    figure: options.FigureOption = None,
    where: options.WhereOption = None,
    key: Annotated[
        list[str] | None,
        typer.Option("--key", metavar="KEY", help="Only this key, or those in this table. May be repeated."),
    ] = None,
    change: Annotated[float, typer.Option(metavar="X", help="The change in each input, as a fraction of it.")] = 0.1,
    paths: Annotated[
        int | None, typer.Option(metavar="N", help="Paths for each rerun. By default the run's number, up to 20,000.")
    ] = None,
    workers: WorkersOption = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Rank a run's inputs by what a 10% change in each does to a figure.

    \b
    Example:
      eventsim sensitivity company-specialty --key classes
    """
    from eventsim.cli import printing
    from eventsim.verbs.sensitivity import sensitivities

    with options.workspace(log, plugin, workers) as workspace:
        answer, rows = sensitivities(workspace.stored(run), figure, options.where(where), key or (), change, paths)
    if format is not Format.table:
        printing.table(rows, format)
        return
    printing.say(answer)
    effects = rows.drop_nulls("effect").select("key", "effect", low="effect_low", high="effect_high")
    printing.section("The inputs, by the size of their effect:", effects)
    if len(fixed := rows.drop_nulls("note")):
        print()
        printing.say(f"These inputs cannot be changed on their own: {', '.join(fixed['key'])}. --format csv says why.")


def _print_steps(a: "StoredRun", b: "StoredRun", request: "Request", format: Format) -> int:
    from eventsim.cli import printing
    from eventsim.stored.difference import steps_to_read
    from eventsim.verbs.steps import steps

    found, identical = steps(a, b, request), a.record.digest == b.record.digest
    if format is Format.table:
        printing.say(found.answer)
        printing.section("What each input did:", steps_to_read(found.figure, found.steps))
    else:
        printing.sections({"verdict": [{"identical": identical}], "figure": found.figure, "steps": found.steps}, format)
    return 0 if identical else FOUND_A_DIFFERENCE


def _print_diff(found: "Diff", a: str, b: str, recordings: set[str]) -> None:
    from eventsim.cli import printing
    from eventsim.stored.difference import (
        ONLY_KEPT_EVENTS,
        RECORDED_DIFFERENTLY,
        UNEQUAL_LENGTHS,
        main_parties,
        of_unequal_lengths,
        since,
    )

    printing.say(f"'{a}' (a) and '{b}' (b) {'have identical events' if found.identical else 'differ'}.")
    if "summary" in recordings:
        printing.say(ONLY_KEPT_EVENTS if len(recordings) == 1 else RECORDED_DIFFERENTLY)
    printing.section("Parameters:", found.parameters)
    if found.identical:
        moved = found.outcomes.filter(found.outcomes["change"] != 0).select("measure", "a", "b", "change")
        printing.section("Figures that follow from the parameters:", moved)
        return
    if len(recordings) == 1:
        path, seq = found.first_difference.row(0)[:2]
        printing.section(
            f"The first event that differs, at path {path}, seq {seq}:", found.first_difference.drop("path", "seq")
        )
        printing.section("Events, matched by what they are about:", found.event_counts)
    printing.section("What the change is made of, summed over the paths:", found.bridge, exact=True)
    printing.section(*main_parties(found), exact=True)
    if of_unequal_lengths(found):
        printing.say(f"\n{UNEQUAL_LENGTHS}")
    outcomes, years = found.outcomes, since(found.from_year)
    if outcomes["change_low"].null_count() == len(outcomes):
        printing.section(f"Outcomes{years}:", outcomes.drop("change_low", "change_high", "paths"))
    else:
        printing.section(f"Means over the paths{years}, with 95% intervals for the paired change:", outcomes)
    if len(found.by_year):
        printing.section("Mean change by year:", found.by_year.pivot("measure", index="year", values="change"))
