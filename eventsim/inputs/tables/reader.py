"""Reads the tables of one scenario, step by step."""

import functools
import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.python_values import Frame
from eventsim.inputs.tables import (
    amounts,
    currencies,
    dates,
    delimited,
    frames,
    headers,
    names,
    notes,
    selection,
    shifts,
    stated_units,
    totals,
    units,
)
from eventsim.inputs.tables.account import Draft
from eventsim.inputs.tables.grid import Cells, Grid
from eventsim.inputs.tables.headers import CURRENCY, Wanted
from eventsim.inputs.tables.layouts import LAYOUTS
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import NUMERIC, Reading
from eventsim.inputs.text import read_bytes
from eventsim.kernel.batches import Labels
from eventsim.kernel.sources import Rows, TableFile

MOST_TABLE_BYTES = 1024 * 2**20
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_tables(
    tables: Mapping[str, tuple[Path, TableFile]], names_in_scenario: Mapping[str, Iterable[str]]
) -> dict[str, tuple[Rows, Draft]]:
    reader = _Reader(names_in_scenario)
    found = dict(reader.read_all(tables))
    if real_names := reader.mistaken_for_totals():
        reader = _Reader(names_in_scenario, real_names)
        found = dict(reader.read_all(tables))
    return found


class _Reader:
    """It remembers names and currencies from one table to the next.

    real_names: Names that other tables use, and which therefore label no total.
    """

    def __init__(self, names_in_scenario: Mapping[str, Iterable[str]], real_names: Collection[str] = ()) -> None:
        self._spellings = names.Spellings(names_in_scenario)
        self._real_names = real_names
        self._taken_for_totals: list[str] = []
        self._currencies: dict[str, str] = {}

    def mistaken_for_totals(self) -> list[str]:
        """The labels of rows that were left out as totals, and turned out to be firms."""
        firms = set(names.key_of(self._spellings.known("firm"))) if self._taken_for_totals else set()
        keys = names.key_of(pl.Series(self._taken_for_totals, dtype=pl.String))
        return [label for label, key in zip(self._taken_for_totals, keys, strict=True) if key in firms]

    def read_all(self, tables: Mapping[str, tuple[Path, TableFile]]) -> Iterator[tuple[str, tuple[Rows, Draft]]]:
        """Tables in a row that only take different rows of one file share all that comes before `where`."""
        for _, alike in itertools.groupby(tables, lambda key: _but_for_its_rows(*tables[key])):
            first, *others = alike
            reading, numbers = self._opened(*tables[first])
            before_where = reading.copy() if others else reading
            yield first, self._read(reading, dict(numbers) if others else numbers)
            for key in others:
                yield key, self._read(attrs.evolve(before_where.copy(), table=tables[key][1]), dict(numbers))

    def _opened(self, path: Path, table: TableFile) -> tuple[Reading, dict[str, Numbers]]:
        layout = LAYOUTS[table.layout]
        wanted: Wanted = headers.wanted_by(str(path), table)
        grid = layout.with_headers(table, _grid(path, table, wanted), wanted)
        wanted = layout.wanted(str(path), table, grid.headers, wanted)
        places, kept = _places(str(path), table, grid, wanted), np.ones(len(grid.numbers), bool)
        reading = Reading(str(path), table, grid, wanted, places, kept, layout.is_standard(grid.headers))
        for name in reading.of_kind("text")[:1]:
            reading.begin_numbering(reading.text(name))
        numbers = {name: Numbers.of(_cells(reading, name)) for name in reading.of_kind(*NUMERIC)}
        self._leave_out_what_is_no_row(reading, numbers)
        return reading, numbers

    def _read(self, reading: Reading, numbers: dict[str, Numbers]) -> tuple[Rows, Draft]:
        """It empties `numbers`, which take much memory."""
        table, grid, layout = reading.table, reading.grid, LAYOUTS[reading.table.layout]
        selection.apply_where(reading)
        currencies.find_column(reading)
        stated_units.read_beside_the_table(reading)
        notes.refuse_errors(reading, sorted(reading.places.values()))
        amounts.leave_out_unknown(reading, numbers)
        frame = self._typed(reading, numbers)
        numbers.clear()
        frame = layout.finish(reading, frame)
        selection.warn_of_unread(reading, list(reading.purposes))
        _warn_of_the_sheet(reading)
        file_rows = frame[FILE_ROWS].to_numpy() if FILE_ROWS in frame else None
        rows: dict[str, Any] = {"row": grid.numbers[frame[AT].to_numpy()]}
        for name in (name for name in table.wanted() if name in frame):
            rows[name] = _as_array(reading, frame[name], table.wanted()[name].as_labels)
        rows |= {name: frame[name].to_numpy() for name in table.derived if name in frame}
        return rows, Draft.of(reading, file_rows)

    def _leave_out_what_is_no_row(self, reading: Reading, numbers: Mapping[str, Numbers]) -> None:
        is_text = reading.grid.delimiter is not None
        stated_units.read_headers_and_titles(reading)
        notes.warn_of_data_above_the_header(reading)
        if is_text:
            shifts.refuse_swallowed_rows(reading)
        notes.leave_out_blanks_and_headers(reading, numbers)
        self._taken_for_totals += totals.leave_out_totals(reading, numbers, self._real_names)
        notes.leave_out_notes(reading, numbers)
        if is_text:
            shifts.refuse_shifted_cells(reading)

    def _typed(self, reading: Reading, numbers: Mapping[str, Numbers]) -> pl.DataFrame:
        """The rows that are still in, each with its place in the grid."""
        exchange = currencies.exchange(reading, numbers)
        if exchange.currency is not None:
            self._compare_currency(reading, exchange.currency)
        columns: dict[str, Any] = {AT: np.arange(len(reading.kept), dtype=np.uint32)}
        for name in (name for name in reading.places if name != CURRENCY):
            if (kind := reading.wanted[name].kind) in NUMERIC:
                columns[name] = amounts.typed(reading, name, numbers, exchange.rates.get(name, 1.0))
            else:
                columns[name] = (
                    dates.typed(reading, name) if kind == "date" else names.typed(reading, name, self._spellings)
                )
        frame = pl.DataFrame(columns)
        return frame if reading.kept.all() else frame.filter(reading.kept)

    def _compare_currency(self, reading: Reading, currency: str) -> None:
        for other, origin in self._currencies.items():
            if len(set(units.distinct_currencies([currency, other]).values())) > 1:
                reading.refuse(
                    f"is in {currency}, and {origin} is in {other}. Convert one of them with `exchange_rates`"
                )
        self._currencies.setdefault(currency, reading.origin)


def _but_for_its_rows(path: Path, table: TableFile) -> object:
    if not table.where or table.inline is not None or isinstance(table.file, Frame):
        return object()
    return path, attrs.evolve(table, where=None), list(table.where)


def _grid(path: Path, table: TableFile, wanted: Wanted) -> Grid:
    is_file = table.inline is None and not isinstance(table.file, Frame)
    data = read_bytes(path, MOST_TABLE_BYTES) if is_file else b""
    is_workbook = data.startswith(_WORKBOOK_MARKS)
    is_text = is_file and not is_workbook and not data.startswith(b"PAR1")
    if table.sheet is not None and not is_workbook:
        raise EventsimError(f"{path}: is not a workbook, so `sheet` does not apply. Leave it out.")
    if table.encoding is not None and not is_text:
        raise EventsimError(f"{path}: is not a text file, so `encoding` does not apply. Leave it out.")
    if table.inline is not None:
        return frames.of_inline(str(path), table.inline, wanted, list(table.where or ()))
    if isinstance(table.file, Frame):
        return frames.of_columns(str(path), table.file.columns)
    if is_workbook:
        from eventsim.inputs.tables import workbooks

        return workbooks.read(str(path), data, table.sheet, wanted)
    return delimited.read(str(path), data, table.encoding, wanted) if is_text else frames.of_parquet(str(path), data)


def _cells(reading: Reading, name: str) -> Cells:
    cells = reading.grid.columns[reading.places[name]]
    return dates.first_years(reading, name, cells) if reading.wanted[name].years else cells


def _places(origin: str, table: TableFile, grid: Grid, wanted: Wanted) -> dict[str, int]:
    found = headers.matched(origin, table, grid.headers, wanted, functools.partial(selection.could_hold, grid))
    for name, (first, *others) in found.items():
        # A column that is merged across two is there twice.
        if not all(
            grid.sheet is not None and grid.columns[other].text.equals(grid.columns[first].text) for other in others
        ):
            both = " and ".join(dict.fromkeys(repr(grid.headers[at]) for at in (first, *others)))
            raise EventsimError(
                f"{origin}: has two columns for '{name.rstrip('_')}': {both}. Rename one, or choose with `columns`."
            )
    return {name: places[0] for name, places in sorted(found.items(), key=lambda each: each[1])}


def _warn_of_the_sheet(reading: Reading) -> None:
    grid = reading.grid
    reading.warn_at(
        reading.among_kept(grid.hidden), "hidden in the sheet, and read all the same. To leave rows out, use `where`."
    )
    if hidden := [repr(reading.header(name)) for name, at in reading.places.items() if at in grid.hidden_columns]:
        reading.warn(f"{' and '.join(hidden)} is hidden in the sheet, and read all the same. Check that it is current.")
    if grid.hidden_rivals:
        reading.warn(
            f"the hidden sheet '{grid.hidden_rivals[0]}' has the columns too, and is not read. To read it, set `sheet`."
        )
    for name in (name for name in reading.of_kind("money") if reading.wanted[name].adds_up):
        repeated = reading.among_kept(grid.repeated.get(reading.places[name], []))
        reading.warn_at(
            repeated,
            f"'{reading.header(name)}' is merged with the cell above, so that amount counts once for each row.",
        )
    if grid.blanks_unsure:
        reading.warn(
            "errors, formats and merged cells cannot be seen in this kind of workbook. Save it as .xlsx to "
            "have them checked."
        )


def _as_array(reading: Reading, column: pl.Series, as_labels: bool) -> Any:
    if column.dtype != pl.String:
        return column.to_numpy()
    codes, distinct = reading.numbered(column)
    labels = Labels(codes.astype(np.int32), tuple(distinct.to_list()))
    return labels if as_labels else np.array(labels.names, np.str_)[labels.codes]
