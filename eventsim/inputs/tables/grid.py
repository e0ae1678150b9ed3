"""A table as it stands in its file, before anything in it has a meaning."""

import datetime
import functools
import math
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any

import attrs
import numpy as np
import polars as pl
from numpy.typing import NDArray

from eventsim.insurance.grouping import Groups
from eventsim.kernel.batches import Bools, Ints

DAY_ZERO = datetime.date(1899, 12, 30)
_CELLS_AT_ONCE = 500_000
_SPACES = " \t\r\n\xa0\u202f\u2007\u3000\u200b\u200e\u200f\ufeff"


@attrs.frozen(eq=False)
class Cells:
    """A column as text, with "" for a blank. Where the file `holds_as_numbers`, the decimal mark is a point.

    exact_below: The size from which a whole number that is held so may have lost its last digits.
    has_no_words: Whether it is known to hold nothing but digits, signs, points, commas and slashes.
    """

    text: pl.Series
    holds_as_numbers: Bools | None = None
    exact_below: float = math.inf
    has_no_words: bool = False

    @staticmethod
    def of(values: Sequence[Any], exact_below: float | None = None) -> "Cells":
        if exact_below is None:
            exact_below = 2.0**53 if any(isinstance(value, float) and value == value for value in values) else math.inf
        numbers = np.array([_is_number(value) for value in values], bool)
        return Cells(cleaned(pl.Series([as_text(value) for value in values], dtype=pl.String)), numbers, exact_below)

    def words_matching(self, pattern: str) -> Bools:
        """For a pattern that no figure or date matches."""
        return np.zeros(len(self.text), bool) if self.has_no_words else matches(self.text, pattern)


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


def numbered(text: pl.Series) -> tuple[Ints, pl.Series]:
    """Each cell's place among the different ones, which are in order of their first appearance."""
    groups = Groups.of((text.hash().to_numpy() >> np.uint64(2 + len(text).bit_length())).astype(np.int64))
    codes, firsts = groups.ids, groups.first_rows
    # Sorting short hashes is far quicker than a table of many texts. The few that share a hash are then told apart.
    if len(unlike := np.flatnonzero((text != text.gather(firsts[codes])).to_numpy())):
        codes = codes.copy()
        codes[unlike] = len(firsts) + text.gather(unlike).rank("dense").to_numpy()
        groups = Groups.of(codes)
    return groups.ids, text.gather(groups.first_rows)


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

    def cells_where(self, test: Callable[[pl.Series], NDArray[Any]], rows: Ints | None = None) -> Any:
        """By column, and then by row or each of `rows`. A call costs more than a short column, so they go together."""
        height = len(self.numbers)
        found = [np.zeros((0, height if rows is None else len(rows)), bool)]
        for columns, text in self._stacks:
            if rows is not None:
                text = text.gather((np.arange(len(columns))[:, None] * height + rows).ravel())
            found.append(test(text).reshape(len(columns), found[0].shape[1]))
        return np.concatenate(found)

    def words_matching(self, pattern: str) -> Bools:
        """As `cells_where`, for a pattern that no figure or date matches."""
        found = np.zeros((len(self.columns), len(self.numbers)), bool)
        for places, text in self._stacks:
            if not all(self.columns[place].has_no_words for place in places):
                found[places.start : places.stop] = matches(text, pattern).reshape(len(places), len(self.numbers))
        return found

    def distinct_in(self, rows: Ints) -> list[list[str]]:
        """Each column's different values on a few rows, in order."""
        found = []
        for places, text in self._stacks:
            cells = text.gather((np.arange(len(places))[:, None] * len(self.numbers) + rows).ravel()).to_list()
            found += [list(dict.fromkeys(cells[at * len(rows) : (at + 1) * len(rows)])) for at in range(len(places))]
        return found

    @functools.cached_property
    def _stacks(self) -> list[tuple[range, pl.Series]]:
        """Some places, with their columns end to end."""
        every = range(len(self.columns))
        step = max(_CELLS_AT_ONCE // max(len(self.numbers), 1), 1)
        groups = (every[first : first + step] for first in every[::step])
        return [(each, pl.concat([self.columns[at].text for at in each], rechunk=len(each) > 1)) for each in groups]

    def title_of(self, place: int) -> str:
        return self.headers[place] or f"number {place + 1}"
