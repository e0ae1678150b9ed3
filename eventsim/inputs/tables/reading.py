"""One table on its way through the reader: which rows are still in, and what has been said of the others."""

import functools
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from typing import NoReturn

import attrs
import numpy as np
import polars as pl

from eventsim.background import begun
from eventsim.errors import EventsimError
from eventsim.inputs.tables.grid import Grid, numbered
from eventsim.inputs.tables.units import Units
from eventsim.kernel.batches import Bools, Ints
from eventsim.kernel.sources import Column, TableFile
from eventsim.mentions import Message

NUMERIC = ("number", "whole", "money")
ROWS_SAMPLED = 1000
_ROWS_LISTED = 5


@attrs.frozen(eq=False)
class LeftOut:
    """`rows` are places in the grid. Those left out `by_choice` are data that `where` does not take."""

    reason: str
    rows: Ints
    by_choice: bool


@attrs.define(eq=False)
class Reading:
    """places: Where each wanted column stands in the grid.

    notes: The text above, below and between the rows, which may state units.
    units: What the header, or a cell beside it, says of each column, by its place.
    remarks: How each wanted column was read, where that is worth saying.
    purposes: What became of an unread column, by its place, where something is known of it.
    is_standard: Whether it follows OED or ORD, which leave nothing to be guessed from the words in its rows.
    titles: What to call a column that several of the file's have been added into.
    """

    origin: str
    table: TableFile
    grid: Grid
    wanted: Mapping[str, Column]
    places: dict[str, int]
    kept: Bools
    is_standard: bool = False
    titles: dict[str, str] = attrs.field(factory=dict)
    notes: list[str] = attrs.field(factory=list)
    units: dict[int, Units] = attrs.field(factory=dict)
    remarks: dict[str, list[str]] = attrs.field(factory=dict)
    purposes: dict[int, str] = attrs.field(factory=dict)
    left_out: list[LeftOut] = attrs.field(factory=list)
    warnings: list[str] = attrs.field(factory=list)
    _last_numbered: tuple[pl.Series, Future[tuple[Ints, pl.Series]]] | None = None

    def copy(self) -> "Reading":
        """One that can go on by itself."""
        parts = ("places", "kept", "titles", "notes", "units", "purposes", "left_out", "warnings")
        remarks = {name: list(each) for name, each in self.remarks.items()}
        return attrs.evolve(self, remarks=remarks, **{name: getattr(self, name).copy() for name in parts})

    def text(self, name: str) -> pl.Series:
        return self.grid.columns[self.places[name]].text

    def header(self, name: str) -> str:
        return self.titles.get(name) or self.grid.title_of(self.places[name])

    def of_kind(self, *kinds: str) -> list[str]:
        return [name for name in self.places if self.wanted[name].kind in kinds]

    @property
    def unread(self) -> list[int]:
        read = set(self.places.values())
        return [at for at in range(len(self.grid.columns)) if at not in read]

    def first_values(self) -> list[list[str]]:
        """Each column's different values among the first rows that are still in."""
        return self.grid.distinct_in(np.flatnonzero(self.kept[:ROWS_SAMPLED]))

    def numbered(self, text: pl.Series) -> tuple[Ints, pl.Series]:
        """Several steps in a row ask this of a column of names, which has seldom changed in between."""
        return self.begin_numbering(text).result()

    def begin_numbering(self, text: pl.Series) -> Future[tuple[Ints, pl.Series]]:
        if self._last_numbered is None or not self._last_numbered[0].equals(text):
            self._last_numbered = text, begun(functools.partial(numbered, text.clone()))
        return self._last_numbered[1]

    def remark(self, name: str, words: str) -> None:
        self.remarks.setdefault(name, []).append(words)

    def leave_out(
        self, rows: Bools | Ints | Sequence[int], reason: str, warn: bool = False, by_choice: bool = False
    ) -> None:
        places = self.among_kept(rows)
        if len(places):
            self.kept[places] = False
            self.left_out.append(LeftOut(reason, places, by_choice))
            if warn:
                self.warn_at(places, f"left out: {reason}.")

    def among_kept(self, rows: Bools | Ints | Sequence[int]) -> Ints:
        """From a mask or from places."""
        given = np.asarray(rows)
        places = np.flatnonzero(given) if given.dtype == bool else given.astype(np.int64)
        return places[self.kept[places]]

    def warn(self, words: str) -> None:
        self.warnings.append(Message(f"{self.origin}: {words}"))

    def warn_at(self, rows: Bools | Ints | Sequence[int], words: str) -> None:
        """Of rows that have just been left out, if given as places."""
        given = np.asarray(rows)
        if len(places := self.among_kept(given) if given.dtype == bool else given.astype(np.int64)):
            self.warnings.append(Message(f"{self.origin}, {rows_in_words(self.grid.numbers[places])}: {words}"))

    def refuse(self, problem: str) -> NoReturn:
        raise EventsimError(f"{self.origin}: {problem}{'' if problem.endswith(('.', '?')) else '.'}")

    def refuse_row(self, at: int, problem: str) -> NoReturn:
        raise EventsimError(f"{self.origin}, row {self.grid.numbers[at]}: {problem}.")

    def refuse_cell(self, at: int, place: int, problem: str) -> NoReturn:
        cell = self.grid.columns[place].text[int(at)]
        shown = f"'{cell[:60]}'" if cell else "the blank cell"
        where = f"row {self.grid.numbers[at]}, column '{self.grid.title_of(place)}'"
        raise EventsimError(f"{self.origin}, {where}: {shown} {problem}.")

    def refuse_where(self, name: str, wrong: Bools | Ints, problem: str) -> None:
        """If any row that is still in is `wrong`."""
        if len(places := self.among_kept(wrong)):
            self.refuse_cell(places[0], self.places[name], problem)


def rows_in_words(numbers: Ints) -> str:
    listed = ", ".join(map(str, numbers[:_ROWS_LISTED]))
    more = f" and {len(numbers) - _ROWS_LISTED:,} more" * (len(numbers) > _ROWS_LISTED)
    return f"row{'s' * (len(numbers) > 1)} {listed}{more}"
