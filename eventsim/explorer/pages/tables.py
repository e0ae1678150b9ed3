"""Rows as a page shows them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl
import pyarrow as pa

from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.visit import Visit
from eventsim.kernel.days import DAYS_PER_YEAR, first_day_of, last_day_of
from eventsim.output import numbers
from eventsim.output.cells import is_numeric, json_text, rows_of

_LONGEST_TEXT = 2_000

Row = Mapping[str, Any]
Linking = Callable[[Row, str], Address | None]


class Cell(NamedTuple):
    text: str
    is_number: bool = False
    link: Address | None = None
    depth: int = 0
    """How far it is indented, as in a tree."""


class Table(NamedTuple):
    headers: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    download: Address
    note: str = ""


def table_of(
    visit: Visit,
    rows: pl.DataFrame | pa.Table,
    link: Linking = lambda row, column: None,
    exact: bool = True,
    most: int | None = None,
) -> Table:
    """The download has all the rows, even if only the `most` are shown."""
    whole = rows if isinstance(rows, pa.Table) else rows.to_arrow()
    names, shown = whole.column_names, whole.slice(0, most)
    are_numbers = list(map(is_numeric, whole.schema.types))
    lines = []
    for values in rows_of(shown):
        row = dict(zip(names, values, strict=True))
        lines.append(
            [
                Cell(_text(value, name, exact), is_number, None if value is None else link(row, name))
                for name, value, is_number in zip(names, values, are_numbers, strict=True)
            ]
        )
    note = f"These are the first {len(shown):,} of {len(whole):,} rows." * (len(shown) < len(whole))
    return Table(list(map(Cell, names, are_numbers)), lines, visit.download_of(whole), note)


def _text(value: Any, name: str, exact: bool) -> str:
    text = json_text(value) if isinstance(value, list | dict) else numbers.cell(value, name, exact)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"


def moment(row: Row) -> str:
    return f"year {row['year']}, day {row['day'] % DAYS_PER_YEAR}"


def days_of_year(year: int) -> dict[str, int]:
    """As a timeline's address has them."""
    return {"first_day": first_day_of(year), "last_day": last_day_of(year)}


def to_its_event_or_path(run: str, row: Row, column: str) -> Address | None:
    if not isinstance(path := row.get("path"), int) or not isinstance(row[column], int):
        return None
    if column in ("seq", "cause") or column.endswith("_seq"):
        return to("event", run=run, path=path, seq=row[column])
    if column == "path":
        is_in_a_year = isinstance(row.get("year"), int) and row["year"] > 0
        return to("path", run=run, path=path, **days_of_year(row["year"]) if is_in_a_year else {})
    return None
