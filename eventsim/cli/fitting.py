"""The command that goes from claims to a scenario."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from eventsim.cli import options
from eventsim.cli.options import Format, FormatOption, LogOption
from eventsim.errors import EventsimError
from eventsim.mentions import Mention

commands = typer.Typer()


@contextlib.contextmanager
def _advising_flags() -> Iterator[None]:
    """The reader's advice is written for a scenario's keys."""
    try:
        yield
    except EventsimError as error:
        raise EventsimError(error.message.respelt(_as_flag)) from None


def _as_flag(mention: Mention) -> str:
    key, _, value = mention.words.partition(" = ")
    if (
        mention.kind == "key"
        and value
        and key in ("date", "year", "claim", "sheet", "valued", "reported", "develop", "last_year")
    ):
        return f"--{key} {value}" if key in ("date", "year") else f"--set {key}={value}"
    return mention.words


def _amount_or_column(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


@commands.command()
def fit(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A listing of claims, in any table that `run` reads.")],
    amount: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="The column of amounts; `amount` by default. Several are added up."),
    ] = None,
    date: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column of dates. Give this or --year.")
    ] = None,
    year: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column of years.")] = None,
    threshold: Annotated[
        float | None, typer.Option(metavar="X", help="Fit only the claims above this, after scale and inflation.")
    ] = None,
    limit: Annotated[
        str | None, typer.Option(metavar="X|COLUMN", help="The policy limit at which the claims were capped.")
    ] = None,
    inflation: Annotated[
        float | None, typer.Option(metavar="RATE", help="The yearly inflation of claim sizes, as a fraction.")
    ] = None,
    reported_above: Annotated[
        str | None,
        typer.Option(
            metavar="X|COLUMN", help="The reporting threshold, before inflation. Smaller claims were not listed."
        ),
    ] = None,
    scale: Annotated[float | None, typer.Option(metavar="X", help="What the amounts are multiplied by.")] = None,
    set_: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Any other key of a listing, such as sheet.")
    ] = None,
    class_name: Annotated[
        str | None,
        typer.Option("--class", metavar="NAME", help="The name of the scenario's class; `fitted` by default."),
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Fit a separate class for each value in this column.")
    ] = None,
    distribution: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Put this distribution in the scenario, in place of the best fit."),
    ] = None,
    body: Annotated[
        bool, typer.Option("--body", help="Also put the claims below the threshold in the scenario.")
    ] = False,
    uncertainty: Annotated[
        bool, typer.Option("--uncertainty", help="Also put the parameters' standard errors in the scenario.")
    ] = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", metavar="FILE", help="The scenario (.toml), or a report (.html, .xlsx). May be repeated."
        ),
    ] = None,
    log: LogOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Fit distributions to claims, and write them as a scenario.

    \b
    Example:
      eventsim fit claims.csv --amount Loss --date Date --threshold 500_000 \\
        --output fitted.toml --output fit.html
    """
    import polars as pl

    from eventsim.cli import printing
    from eventsim.verbs.fit import fit, listing_of

    listing = listing_of(
        file, options.settings(set_), amount=amount or None, date=date, year=year, inflation=inflation, scale=scale
    )
    outputs = output or []
    cap, floor = map(_amount_or_column, (limit, reported_above))
    with options.workspace(log) as workspace, _advising_flags():
        book = fit(
            workspace,
            listing,
            outputs,
            threshold=threshold,
            limit=cap,
            reported_above=floor,
            class_name=class_name,
            by=by,
            distribution=distribution,
            body=body,
            uncertainty=uncertainty,
        )
    if format is not Format.table:
        printing.note(f"Read {book.observed.account}")
        printing.sections(book.rows, format)
        return
    printing.say(f"Read {book.observed.account}")
    for title, rows in book.in_words.items():
        printing.section(f"{title}:", pl.DataFrame(rows))
    printing.say("\n".join(["", book.answer, *(f"Wrote {each}." for each in outputs)]))
    if not book.has_years:
        return
    if scenarios := [["run", str(each)] for each in outputs if each.suffix.lower() == ".toml"]:
        printing.suggest(workspace, scenarios)
    else:
        plots = ", or --output fit.html for the plots" * (not outputs)
        printing.note(f"\nNext: add --output fitted.toml for a scenario{plots}.")
