"""Finds a table's header and cells in a text, Excel or Parquet file."""

import csv
import difflib
import io
import itertools
import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from eventsim.errors import EventsimError, nearest, suggest
from eventsim.inputs.text import decode_table, read_bytes
from eventsim.kernel.sources import Column, TableFile

MOST_TABLE_BYTES = 1024 * 2**20
_ROWS_SEARCHED = 100
_DELIMITERS = (",", ";", "\t", "|")
_NO_DELIMITER = "\x1f"
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_logger = logging.getLogger("eventsim")

NumberedRows = Iterator[tuple[int, Sequence[Any]]]


@attrs.frozen
class Grid:
    """The wanted columns' cells, as text or as the values that Excel and Parquet hold."""

    numbers: list[int]
    cells: dict[str, list[Any]]
    headers: dict[str, str]
    last_row: Sequence[Any] = ()
    delimiter: str | None = None
    guessed_encoding: str | None = None


def read_grid(path: Path, table: TableFile) -> Grid:
    if table.inline is not None:
        return _from_inline(path, table.inline, table.columns())
    data = read_bytes(path, MOST_TABLE_BYTES)
    is_text = not data.startswith((b"PAR1", *_WORKBOOK_MARKS))
    if table.sheet is not None and not data.startswith(_WORKBOOK_MARKS):
        raise EventsimError(f"{path}: is not a workbook, so `sheet` does not apply. Leave it out.")
    if table.encoding is not None and not is_text:
        raise EventsimError(f"{path}: is not a text file, so `encoding` does not apply. Leave it out.")
    reader = _from_text if is_text else _from_parquet if data.startswith(b"PAR1") else _from_workbook
    return reader(path, data, table)


def _folded(header: Any) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(header)).casefold())


def _places(row: Sequence[Any], wanted: Mapping[str, Column]) -> dict[str, list[int]]:
    """Where each wanted column stands in a row that may be the header."""
    folded = [_folded(cell) for cell in row]
    places = {}
    for name, column in wanted.items():
        for header in map(_folded, column.headers):
            if header in folded:
                places[name] = [at for at, each in enumerate(folded) if each == header]
                break
    return places


def _fit(row: Sequence[Any], wanted: Mapping[str, Column]) -> tuple[bool, int, int]:
    places = _places(row, wanted)
    return all(name in places for name, column in wanted.items() if column.required), len(places), len(row)


def _best_fit(rows: Iterable[Sequence[Any]], wanted: Mapping[str, Column]) -> tuple[bool, int, int]:
    return max((_fit(row, wanted) for row in itertools.islice(rows, _ROWS_SEARCHED)), default=(False, 0, 0))


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(" \t\r\n\xa0\u200b\ufeff"))


def _header_places(path: Path, row: Sequence[Any], wanted: Mapping[str, Column]) -> dict[str, int]:
    places, headers = _places(row, wanted), [str(cell).strip() for cell in row if not _is_blank(cell)]
    for name, column in wanted.items():
        if name not in places and column.required:
            close = nearest(column.headers[0], headers)
            seen = (
                f"Did you mean '{close}'?"
                if close
                else f"Its columns seem to be: {', '.join(headers)[:200] or 'none'}."
            )
            raise EventsimError(f"{path}: has no column '{column.headers[0]}'. {seen} Add it, or rename one.")
        if len(places.get(name, ())) > 1:
            raise EventsimError(f"{path}: has two columns called '{row[places[name][0]]}'. Rename or delete one.")
    unread = [str(cell) for at, cell in enumerate(row) if not _is_blank(cell) and [at] not in places.values()]
    _warn_of_unread(path, unread, [column for name, column in wanted.items() if name not in places])
    return {name: found[0] for name, found in places.items()}


def _warn_of_unread(path: Path, headers: Sequence[str], absent: Sequence[Column]) -> None:
    names, unexplained = [column.headers[0] for column in absent], []
    for header in headers:
        spellings = [_folded(header), *map(_folded, re.split(r"[\W_]+", header))]
        if close := [name for name in names if difflib.get_close_matches(_folded(name), spellings, cutoff=0.8)]:
            _logger.warning("%s: the column '%s' is not read. If it means '%s', rename it.", path, header, close[0])
        else:
            unexplained.append(header)
    if unexplained and (terms := [column.headers[0] for column in absent if column.warn_if_absent]):
        _logger.warning(
            "%s has no column for %s. If one of those not read (%s) holds that, rename it.",
            *(path, " or ".join(terms), ", ".join(unexplained)[:200]),
        )


def _grid(path: Path, rows: NumberedRows, wanted: Mapping[str, Column], ragged_is_fault: bool) -> Grid:
    top = list(itertools.islice(rows, _ROWS_SEARCHED))
    fits = [_fit(row, wanted) for _, row in top]
    start = max(range(len(top)), key=lambda at: fits[at][:2] if fits[at][1] else (False, 0, fits[at][2]), default=0)
    header = top[start][1] if top else ()
    places = _header_places(path, header, wanted)
    width = max(at for at, cell in enumerate(header) if not _is_blank(cell)) + 1
    numbers: list[int] = []
    kept: list[Sequence[Any]] = []
    last: Sequence[Any] = ()
    for number, row in itertools.chain(top[start + 1 :], rows):
        if row == header or all(map(_is_blank, row)):
            continue
        if ragged_is_fault and len(row) > width and not all(map(_is_blank, row[width:])):
            raise EventsimError(
                f"{path}, row {number}: has more cells than the header. Quote any value that holds the delimiter."
            )
        numbers.append(number)
        kept.append([row[at] if at < len(row) else "" for at in places.values()])
        last = row
    cells = {name: [row[at] for row in kept] for at, name in enumerate(places)}
    return Grid(numbers, cells, {name: str(header[at]).strip() for name, at in places.items()}, last)


def _from_text(path: Path, data: bytes, table: TableFile) -> Grid:
    text, guessed = decode_table(path, data, table.encoding)
    wanted, head = table.columns(), text[:200_000]

    def records(source: str, delimiter: str) -> Any:
        return csv.reader(io.StringIO(source, newline=None), delimiter=delimiter, skipinitialspace=True)

    try:
        # With one column there is no delimiter, and a comma belongs to the number.
        fits = {each: _best_fit(records(head, each), wanted) for each in (_NO_DELIMITER, *_DELIMITERS)}
        delimiter = max(fits, key=lambda each: fits[each] if fits[each][1] else (False, 0, fits[each][2]))
        reader = records(text, delimiter)
        grid = _grid(path, _numbered(path, reader), wanted, ragged_is_fault=True)
    except csv.Error as error:
        raise EventsimError(
            f"{path}: cannot be read as a table ({error}). Check its quotes, or save it as CSV."
        ) from error
    return attrs.evolve(grid, delimiter=delimiter, guessed_encoding=guessed)


def _numbered(path: Path, reader: Any) -> NumberedRows:
    line = 0
    for row in reader:
        # A quote that is never closed swallows the rows below it, and they must not vanish.
        swallowed = reader.line_num > line + 1 and any(
            len(lines := cell.strip().split("\n")) > 1
            and all(each.count(reader.dialect.delimiter) >= max(len(row) - 1, 1) for each in lines[1:])
            for cell in row
        )
        if swallowed:
            raise EventsimError(f"{path}, row {line + 1}: has a quote that takes in the rows below. Close it.")
        yield line + 1, row
        line = reader.line_num


def _from_workbook(path: Path, data: bytes, table: TableFile) -> Grid:
    import python_calamine

    wanted = table.columns()
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if table.sheet is not None and table.sheet not in book.sheet_names:
            raise EventsimError(f"{path}: has no sheet '{table.sheet}'. {suggest(table.sheet, book.sheet_names)}")
        names = book.sheet_names if table.sheet is None else [table.sheet]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except python_calamine.CalamineError as error:
        raise EventsimError(
            f"{path}: cannot be read as a workbook ({error}). Save it again as .xlsx or CSV."
        ) from error
    fits = {name: _best_fit(rows, wanted) for name, rows in sheets.items()}
    if len(fitting := [name for name, fit in fits.items() if fit[0]]) > 1:
        raise EventsimError(
            f'{path}: the sheets {", ".join(fitting)} all have the columns. Choose with sheet = "{fitting[0]}".'
        )
    return _grid(path, enumerate(sheets[max(fits, key=fits.__getitem__)], 1), wanted, ragged_is_fault=False)


def _from_inline(key: Path, rows: Sequence[Mapping[str, Any]], wanted: Mapping[str, Column]) -> Grid:
    """Unlike a file, which may have other columns, these rows are settings, so an unknown key is refused."""
    known = [header for column in wanted.values() for header in column.headers]
    header = list(dict.fromkeys(name for row in rows for name in row)) or [
        column.headers[0] for column in wanted.values()
    ]
    for name in header:
        if _folded(name) not in map(_folded, known):
            raise EventsimError(f"{key}: '{name}' is not a known key of its rows. {suggest(name, known)}")
    cells = ([row.get(name) for name in header] for row in rows)
    return _grid(key, enumerate(itertools.chain([header], cells)), wanted, ragged_is_fault=False)


def _from_parquet(path: Path, data: bytes, table: TableFile) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        names = file.schema_arrow.names
        headers = {name: names[at] for name, at in _header_places(path, names, table.columns()).items()}
        read = file.read(sorted(set(headers.values())))
        cells = {name: read[header].to_pylist() for name, header in headers.items()}
    except (pa.ArrowException, OSError, ValueError) as error:
        raise EventsimError(f"{path}: cannot be read as Parquet ({error}). Write it again.") from error
    return Grid(list(range(1, len(read) + 1)), cells, headers)
