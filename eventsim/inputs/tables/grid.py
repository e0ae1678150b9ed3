"""A table as it stands in its file, before anything in it has a meaning."""

import datetime
import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
import polars as pl

from eventsim.kernel.batches import Bools, Ints

DAY_ZERO = datetime.date(1899, 12, 30)
_SPACES = " \t\r\n\xa0\u202f\u2007\u3000\u200b\u200e\u200f\ufeff"


@attrs.frozen(eq=False)
class Cells:
    """A column as text, with "" for a blank. Where the file `holds_as_numbers`, the decimal mark is a point.

    exact_below: The size from which a whole number that is held so may have lost its last digits.
    """

    text: pl.Series
    holds_as_numbers: Bools | None = None
    exact_below: float = math.inf

    @staticmethod
    def of(values: Sequence[Any], exact_below: float | None = None) -> "Cells":
        if exact_below is None:
            exact_below = 2.0**53 if any(isinstance(value, float) and value == value for value in values) else math.inf
        numbers = np.array([_is_number(value) for value in values], bool)
        return Cells(cleaned(pl.Series([as_text(value) for value in values], dtype=pl.String)), numbers, exact_below)


@attrs.frozen
class Numeral:
    """A number with the sign that its format shows: % or a currency."""

    text: str


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal | np.number | Numeral) and not isinstance(value, bool)


def as_text(value: Any) -> str:
    if isinstance(value, Numeral):
        return value.text
    if isinstance(value, float | np.floating):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "" if value is None else str(value)


def cleaned(text: pl.Series) -> pl.Series:
    """Without padding, invisible marks, or the wrapping that keeps a spreadsheet from converting a value."""
    text = text.fill_null("").str.strip_chars(_SPACES)
    if text.str.starts_with('="').any():
        text = text.str.replace(r'^="(.*)"$', "${1}")
    return text


def matches(text: pl.Series, pattern: str) -> Bools:
    return text.str.contains(pattern).to_numpy()


def filled(text: pl.Series) -> Bools:
    return (text != "").to_numpy()


@attrs.frozen(eq=False, kw_only=True)
class Grid:
    """The rows below a header.

    numbers: Each row's number, as a spreadsheet shows it.
    above: The rows above the header.
    widths: In a text file, how many cells each row has.
    repeated: By column, the rows that took their value from a merged cell above them.
    hidden, hidden_columns: Those that the sheet does not show, by their places.
    hidden_rivals: Hidden sheets that have the columns too.
    day_zero: The date whose serial number is 0.
    shows_scaled: Whether any format shows an amount in thousands or millions, which then is held in full.
    blanks_unsure: Whether a blank may be an error or a merged cell that cannot be seen.
    """

    headers: list[str]
    columns: list[Cells]
    numbers: Ints
    above: Sequence[Sequence[str]] = ()
    sheet: str | None = None
    other_sheets: Sequence[str] = ()
    delimiter: str | None = None
    widths: Ints | None = None
    guessed_encoding: str | None = None
    repeated: dict[int, list[int]] = attrs.field(factory=dict)
    hidden: Sequence[int] = ()
    hidden_columns: Collection[int] = ()
    hidden_rivals: Sequence[str] = ()
    day_zero: datetime.date = DAY_ZERO
    shows_scaled: bool = False
    blanks_unsure: bool = False

    def row(self, at: int) -> list[str]:
        return [column.text[int(at)] for column in self.columns]

    def title_of(self, place: int) -> str:
        return self.headers[place] or f"number {place + 1}"
