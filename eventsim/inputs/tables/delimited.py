"""Text files: CSV, TSV and their like."""

import csv
import functools
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from eventsim.errors import EventsimError
from eventsim.inputs.tables import headers
from eventsim.inputs.tables.grid import Cells, Grid, cleaned
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.text import table_as_utf8

DELIMITERS = (",", ";", "\t", "|")
NO_DELIMITER = "\x1f"
_HEAD_BYTES = 120_000
_BLOCK_BYTES = 2**22


def read(origin: str, data: bytes, encoding: str | None, wanted: Wanted) -> Grid:
    data, guessed = table_as_utf8(origin, data, encoding)
    head = data[:_HEAD_BYTES].decode(errors="ignore")
    # With one column there is no delimiter, and a comma belongs to the number.
    tried = {each: headers.header_row(_head(head, each), wanted) for each in (NO_DELIMITER, *DELIMITERS)}
    delimiter = max(tried, key=lambda each: tried[each][1])
    if delimiter == NO_DELIMITER:
        header_line = next(itertools.islice(_head(head, delimiter), tried[delimiter][0], None), None) or [""]
        delimiter = next((each for each in DELIMITERS if header_line[0].endswith(each)), delimiter)
    records = _records(head, delimiter)
    *above, header = [[cell.strip() for cell in row] for row in itertools.islice(records, tried[delimiter][0] + 1)] or [
        []
    ]
    lines_used = itertools.islice(re.finditer(rb"\r\n?|\n|\Z", data), max(records.line_num - 1, 0), None)
    start = next(lines_used).end()
    widths = Counter(len(row) for row in itertools.islice(records, headers.ROWS_SEARCHED) if row)
    if f'{delimiter} "' in head:
        data, start = re.sub(re.escape(delimiter.encode()) + rb' +"', delimiter.encode() + b'"', data[start:]), 0
    usual_width = max(widths, key=lambda width: (widths[width], width == len(header)), default=max(len(header), 1))
    first_number = len(above) + 2
    body = pa.py_buffer(data).slice(start)
    if data.find(b'"', start) >= 0:
        _refuse_open_quotes(origin, body, delimiter, first_number)
    columns, row_widths = _body(origin, body, delimiter, usual_width, first_number)
    while len(columns) < len(header):
        columns.append(Cells(pl.repeat("", len(row_widths), eager=True)))
    return Grid(
        headers=cleaned(pl.Series(header + [""] * (len(columns) - len(header)), dtype=pl.String)).to_list(),
        columns=columns,
        numbers=np.arange(first_number, first_number + len(row_widths)),
        above=above,
        delimiter=delimiter,
        widths=row_widths,
        guessed_encoding=guessed,
    )


def _records(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text.replace("\0", ""), newline=None), delimiter=delimiter, skipinitialspace=True)


def _head(text: str, delimiter: str) -> Iterator[Sequence[str]]:
    return ([cell.strip() for cell in row] for row in _records(text, delimiter))


def _refuse_open_quotes(origin: str, body: pa.Buffer, delimiter: str, first_number: int) -> None:
    """A cell that begins with a quote must end with one. Parsers read on regardless."""
    cell = rf'(?:"(?:[^"]|"")*"[ ]*|[^"{delimiter}\r\n][^{delimiter}\r\n]*|)'
    row = rf"{cell}(?:[{delimiter}]{cell})*"
    ends = pa.array([0, body.size], pa.int64()).buffers()[1]
    whole = pa.Array.from_buffers(pa.large_binary(), 1, [None, ends, body])
    if pc.match_substring_regex(whole, rf"\A(?:{row}[\r\n])*{row}\z")[0].as_py():
        return
    sound_row, at, number = re.compile(rf"{row}(?:\r\n?|\n)".encode()), 0, first_number
    while found := sound_row.match(body, at):
        at, number = found.end(), number + 1
    raise EventsimError(
        f"{origin}, row {number}: has an unclosed quotation mark, which takes in the cells or rows after it. Close it."
    )


def _body(origin: str, data: pa.Buffer, delimiter: str, width: int, first_number: int) -> tuple[list[Cells], Any]:
    """Its columns, and each row's number of cells. Arrow splits those of the usual width, and hands back the rest."""
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    names = list(map(str, range(width)))
    chunks: list[list[pl.Series]] = [[] for _ in names]
    has_words = [False] * width
    try:
        batches = pyarrow.csv.open_csv(
            pa.BufferReader(data if data.size else b"\n"),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
        for batch in batches:
            for at, (column, text) in enumerate(zip(batch.columns, pl.DataFrame(batch).get_columns(), strict=True)):
                lowest, highest = _range_of_bytes(column)
                has_words[at] |= lowest < ord("+") or highest > ord("9")
                chunks[at].append(text if lowest > ord('"') and highest < 0x80 else cleaned(text))
        others: list[list[str]] = [next(_records(text, delimiter), []) for text in ragged.values()]
    except (pa.ArrowInvalid, csv.Error) as error:
        row = first_number + (
            max(ragged, key=lambda at: len(ragged[at]))
            if isinstance(error, csv.Error)
            else len(ragged) + sum(map(len, chunks[0]))
        )
        raise EventsimError(
            f"{origin}, row {row}: has an unclosed quotation mark, which takes in the rows below. Close it."
        ) from error
    columns = [functools.reduce(pl.Series.append, chunk or [pl.Series(dtype=pl.String)]) for chunk in chunks]
    widths = np.full(len(columns[0]) + len(others), width, np.int32)
    if not others:
        return [Cells(text, has_no_words=not words) for text, words in zip(columns, has_words, strict=True)], widths
    places = np.array(list(ragged))
    widths[places] = list(map(len, others))
    is_ragged = np.zeros(len(widths), bool)
    is_ragged[places] = True
    order = None if is_ragged[-len(places) :].all() else np.argsort(np.argsort(is_ragged, kind="stable"))
    columns += [pl.repeat("", len(columns[0]), eager=True)] * (int(widths.max()) - width)
    cells = [row[at] if at < len(row) else "" for at in range(len(columns)) for row in others]
    more = cleaned(pl.Series(cells, dtype=pl.String))
    for at, column in enumerate(columns):
        whole = column.clone().append(more.slice(at * len(others), len(others)))
        columns[at] = whole if order is None else whole.gather(order)
    return list(map(Cells, columns)), widths


def _range_of_bytes(column: pa.Array) -> tuple[int, int]:
    """It shows at a glance that a column needs no cleaning, or holds no words."""
    _, offsets, data = column.buffers()
    start, stop = np.frombuffer(offsets, np.int32)[[column.offset, column.offset + len(column)]]
    own = np.frombuffer(data or b"", np.uint8)[start:stop]
    return own.min(initial=ord("0")), own.max(initial=ord("0"))
