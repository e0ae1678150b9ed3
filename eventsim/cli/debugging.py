"""Commands that explain one figure, or one moment, of a run."""

from typing import TYPE_CHECKING, Annotated

import typer

from eventsim.cli import options
from eventsim.cli.options import Format, FormatOption, LogOption, PathOption, PluginOption, RunName, WhereOption

if TYPE_CHECKING:
    from eventsim.explaining.explanation import Explanation
    from eventsim.verbs.why import Why

commands = typer.Typer()


@commands.command()
def explain(
    run: RunName,
    figure: Annotated[str, typer.Argument(metavar="VIEW.COLUMN", help="The figure, such as year_stats.claims.")],
    where: WhereOption = None,
    by: Annotated[
        list[str] | None, typer.Option(metavar="LABEL", help="Group by this label, such as peril, and not by event.")
    ] = None,
    limit: Annotated[
        int, typer.Option(metavar="N", help="How many rows to list. The rest are added up in one row.")
    ] = 10,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Split a figure among the chance events behind it.

    \b
    Example:
      eventsim explain market-mixed year_stats.claims --where year=12
    """
    from eventsim.cli import printing
    from eventsim.explaining.commands import InShell
    from eventsim.verbs.explain import explain

    finding = [word for each in plugin or () for word in ("--plugin", str(each))] + ["--log", str(log)] * bool(log)
    with options.workspace(log, plugin) as workspace:
        found = explain(workspace.stored(run), figure, options.where(where), by or (), limit, InShell(run, finding))
    if format is Format.table:
        _print_explanation(found)
    else:
        printing.sections({"figure": found.figure, "years": found.years, "contributions": found.contributions}, format)


def _print_explanation(found: "Explanation") -> None:
    from eventsim.cli import printing
    from eventsim.explaining.explanation import row_in_words

    printing.say(found.answer)
    for title, table in (("The years that make", found.years), ("What makes", found.contributions)):
        for (name,), rows in table.partition_by("figure", as_dict=True).items():
            column = str(name).partition(".")[2].lstrip("_")
            print()
            printing.say(f"{title} {column if len(found.figure) > 1 else 'it'}:")
            alike = "item" in rows and rows["item"].drop_nulls().n_unique() == 1
            plain = {"item": None} if alike and rows["seq"].count() > 1 else {}
            printing.amounts_with_words(
                [
                    (row["contribution"], row.get("share"), row_in_words(row | plain), row["deeper"])
                    for row in rows.to_dicts()
                ]
            )


@commands.command()
def why(
    run: RunName,
    seq: Annotated[int, typer.Argument(metavar="SEQ", help="The event to explain.")],
    path: PathOption = None,
    effects: Annotated[bool, typer.Option("--effects", help="Also show the tree of its consequences.")] = False,
    limit: Annotated[int | None, typer.Option(metavar="N", help="Show up to N consequences. By default 1,000.")] = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Show what led to an event.

    \b
    Example:
      eventsim why market-mixed 5120 --effects
    """
    from eventsim.cli import printing
    from eventsim.verbs.why import DEFAULT_EFFECTS, why

    with options.workspace(log, plugin) as workspace:
        found = why(
            workspace, run, seq, path, effects or limit is not None, DEFAULT_EFFECTS if limit is None else limit
        )
    if format is Format.table:
        _print_why(found, effects)
    else:
        printing.sections({"causes": found.causes, "influences": found.influences, "effects": found.effects}, format)
    if found.effects_left_out:
        printing.note(f"{found.effects_left_out:,} later consequences are left out. Raise --limit to see them.")


def _print_why(found: "Why", effects: bool) -> None:
    from eventsim.cli import printing
    from eventsim.output import numbers

    printing.say("The event, then its causes back to a chance event:")
    for row in found.causes.iter_rows(named=True):
        print(printing.event_line(row))
    if len(found.influences):
        print()
        what = f"What moved its {found.gauge} most" if found.gauge else "What last changed its state"
        printing.say(f"{found.agent} decided it. {what}:")
    for row in found.influences.iter_rows(named=True):
        effect = "" if row["effect"] is None else f"{'+' * (row['effect'] > 0)}{numbers.short(row['effect'])}"
        print(f"{effect:>9}{printing.event_line(row)}" if effect else printing.event_line(row))
    if effects or len(found.effects):
        print("\nIts consequences:" if len(found.effects) else "\nIt had no consequences.")
    for row in found.effects.iter_rows(named=True):
        print(printing.event_line(row, indent=min(row["depth"] - 1, 20)))


@commands.command()
def state(
    run: RunName,
    agent: Annotated[str, typer.Argument(metavar="AGENT", help="The agent, such as insurer:3 or coordinator.")],
    path: PathOption = None,
    day: Annotated[int | None, typer.Option(metavar="D", help="At the end of this day of the run, from 0.")] = None,
    seq: Annotated[int | None, typer.Option(metavar="S", help="Just after this event.")] = None,
    plugin: PluginOption = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Show an agent's state at a moment, by default the end.

    \b
    Example:
      eventsim state market-mixed insurer:3 --day 4160
    """
    from eventsim.cli import printing
    from eventsim.verbs.state import state

    with options.workspace(log, plugin) as workspace:
        found = state(workspace, run, agent, path, day, seq)
    printing.table(found, format, exact=True)
