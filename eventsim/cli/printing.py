"""Prints results to stdout, in the format asked for."""

import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import pyarrow as pa

from eventsim.cli.options import Format
from eventsim.kernel.accounts import Account
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.log.runs import RunRecord
from eventsim.output import data_files, terminal
from eventsim.stored.workspace import Workspace, log_path
from eventsim.verbs import query, summing_up

MOST_TABLE_ROWS = 1_000


def width() -> int:
    return max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else 80


def say(text: str) -> None:
    print(terminal.paragraph(text, width()))


def note(text: str) -> None:
    """Beside the result, not part of it."""
    sys.stdout.flush()
    print(terminal.printable(text), file=sys.stderr)


def arrow(rows: Any) -> pa.Table:
    return rows if isinstance(rows, pa.Table) else rows.to_arrow()


def table(rows: Any, format: Format, exact: bool = False) -> None:
    rows = arrow(rows)
    if format is Format.csv:
        data_files.write_csv(rows, sys.stdout)
    elif format is Format.json:
        data_files.write_json(data_files.objects_of(rows), sys.stdout)
    else:
        print(terminal.table(rows.slice(0, MOST_TABLE_ROWS), width(), exact))
        if len(rows) > MOST_TABLE_ROWS:
            note(f"These are the first {MOST_TABLE_ROWS:,} of {len(rows):,} rows. --format csv gives them all.")


def section(title: str, rows: Any, exact: bool = False) -> None:
    if len(rows):
        print()
        say(title)
        table(rows, Format.table, exact)


def sections(parts: Mapping[str, Any], format: Format) -> None:
    """Several tables as one list of rows, each of which names its section."""
    listed = {
        name: rows if isinstance(rows, list) else data_files.objects_of(arrow(rows)) for name, rows in parts.items()
    }
    objects = [{"section": name, **row} for name, rows in listed.items() for row in rows]
    if format is Format.json:
        data_files.write_json(objects, sys.stdout)
    else:
        names = list(dict.fromkeys(name for each in objects for name in each))
        data_files.write_csv_rows(names, ([each.get(name) for name in names] for each in objects), sys.stdout)


def event_line(row: Mapping[str, Any], indent: int = 0) -> str:
    moment = f"{row['seq']:>7}  year {row['year']} day {row['day'] % DAYS_PER_YEAR:<3}"
    return terminal.printable(f"{moment}  {'  ' * indent}{row['type']} {row['details']}".replace("\n", " ").rstrip())


def amounts_with_words(rows: Sequence[tuple[Decimal, float | None, str, str | None]]) -> None:
    """Each with its share, and below it a command, which is left whole so that it can be copied."""
    amounts = [f"{amount:,}" for amount, *_ in rows]
    size = max(map(len, amounts))
    for amount, (_, share, words, command) in zip(amounts, rows, strict=True):
        lead = f"{amount:>{size}}  " + ("" if share is None else f"{share:>6.1%}  ")
        print(lead + terminal.paragraph(words, max(width() - len(lead), 20)).replace("\n", "\n" + " " * len(lead)))
        if command:
            print(" " * len(lead) + terminal.printable(command))


def account(key: str, account: Account) -> None:
    print(terminal.printable(key))
    for label, words in account.in_words():
        lines = terminal.paragraph(words, width() - 15).split("\n")
        print(f"  {label:<13}" + f"\n{'':15}".join(lines))
    print()


def committed(
    workspace: Workspace,
    record: RunRecord,
    format: Format,
    next_steps: Sequence[Sequence[str]] = (),
    warn: bool = False,
) -> None:
    """A new run. For people, its headline tables; for programs, its row of `runs`."""
    accounts = workspace.accounts(record.run).values() if record.origin == "run" and record.reads_tables else []
    for line in map("Read {}".format, accounts):
        (say if format is Format.table else note)(line)
    if format is not Format.table:
        if warn:
            summing_up.warn_of_cautions(workspace, record)
        listing = query.list_runs(workspace)
        table(listing.slice(listing["name"].to_pylist().index(record.run), 1), format)
        return
    paths = f"{record.paths:,} path{'s' * (record.paths != 1)}"
    say(f"Run '{record.run}': {paths}, {record.events:,} events.\nDigest {record.digest}")
    headline = summing_up.headline(workspace, record, warn, is_new=True)
    for title, rows in headline.tables:
        section(title, rows)
    if headline.answer:
        say(f"\n{headline.answer}")
    suggest(workspace, next_steps)


def suggest(workspace: Workspace, next_steps: Sequence[Sequence[str]]) -> None:
    elsewhere = [] if workspace.log == log_path(None) else ["--log", str(workspace.log)]
    commands = [shlex.join(["eventsim", *step, *elsewhere]) for step in next_steps]
    if commands:
        note("\nNext: " + "\n      ".join(commands))
