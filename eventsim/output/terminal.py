"""Plain-text tables that fit the terminal."""

import re
import textwrap
from collections.abc import Sequence

import attrs
import pyarrow as pa
from rich.cells import cell_len, chop_cells

from eventsim.output import numbers

_GAP = "  "
_KEY_COLUMNS = 4
_MOST_ROWS_TURNED = 8
_WIDEST_KEYS = 40
_NARROWEST_TEXT = 24


@attrs.define
class _Column:
    name: str
    cells: list[str]
    numeric: bool
    width: int


def printable(text: str) -> str:
    """Users' text must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda match: f"\\x{ord(match[0]):02x}", text)


def paragraph(text: str, width: int) -> str:
    lines = printable(text).splitlines()
    return "\n".join(textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False) for line in lines)


def table(rows: pa.Table, width: int, exact: bool = False) -> str:
    """A table too wide is turned on its side if it then fits. If not, it is continued below, under its key columns."""
    if not len(rows):
        return "(no rows)"
    columns = [_column(rows, at, exact) for at in range(rows.num_columns)]
    if _span(columns) > width and len(rows) <= _MOST_ROWS_TURNED:
        turned = [[column.name for column in columns], *map(list, zip(*(each.cells for each in columns), strict=True))]
        sideways = [
            _Column("", cells, at > 0 and len(rows) > 1, max(map(cell_len, cells))) for at, cells in enumerate(turned)
        ]
        columns = sideways if len(rows) == 1 or _span(sideways) <= width else columns
    _squeeze_text(columns, width)
    keys: list[_Column] = []
    if len(rows) > 1 and _span(columns) > width and not (keys := _keys(columns)):
        keys = [_Column("#", [str(row + 1) for row in range(len(rows))], True, len(str(len(rows))))]
        columns = [*keys, *columns]
    panels = [list(keys)]
    for column in columns[len(keys) :]:
        column.width = max(min(column.width, width - _span(keys) - len(_GAP) * bool(keys)), 1)
        if _span([*panels[-1], column]) > width and len(panels[-1]) > len(keys):
            panels.append(list(keys))
        panels[-1].append(column)
    return "\n\n".join(map(_panel, panels))


def _column(rows: pa.Table, at: int, exact: bool) -> _Column:
    name, values = rows.column_names[at], rows[at].to_pylist()
    kind = rows.schema[at].type
    # In a table of measures, each row says what its numbers are.
    by_measure = "measure" in rows.column_names and pa.types.is_floating(kind)
    names = rows["measure"].to_pylist() if by_measure else [name] * len(values)
    cells = [
        printable(numbers.cell(value, str(each), exact)).expandtabs(1)
        for value, each in zip(values, names, strict=True)
    ]
    numeric = pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    return _Column(printable(name), cells, numeric, max(map(cell_len, [*cells, printable(name), " "])))


def _span(columns: Sequence[_Column]) -> int:
    return sum(column.width + len(_GAP) for column in columns) - len(_GAP) * bool(columns)


def _squeeze_text(columns: Sequence[_Column], width: int) -> None:
    """Wrap long text, widest first, as far as that is still readable."""
    while _span(columns) > width:
        floors = [(each, max(_NARROWEST_TEXT, cell_len(each.name))) for each in columns if not each.numeric]
        if not (able := [(each, floor) for each, floor in floors if each.width > floor]):
            return
        widest, floor = max(able, key=lambda pair: pair[0].width)
        widest.width = max(min(widest.width - 1, width), floor)


def _keys(columns: Sequence[_Column]) -> list[_Column]:
    """The fewest leading columns that tell the rows apart, or else none."""
    rows = len(columns[0].cells)
    for count in range(1, min(_KEY_COLUMNS, len(columns) - 1) + 1):
        keys = list(columns[:count])
        if _span(keys) <= _WIDEST_KEYS and len(set(zip(*(key.cells for key in keys), strict=True))) == rows:
            return keys
    return []


def _panel(columns: Sequence[_Column]) -> str:
    lines = []
    if any(column.name for column in columns):
        lines += _lines(columns, [_wrapped(column.name, column.width) for column in columns])
        lines.append(_GAP.join("-" * column.width for column in columns))
    for cells in zip(*(column.cells for column in columns), strict=True):
        lines += _lines(columns, [_wrapped(cell, column.width) for cell, column in zip(cells, columns, strict=True)])
    return "\n".join(lines)


def _wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width and "\n" not in text:
        return [text]
    lines = [""]
    for word in re.findall(r"\s*(?:[^\s._]|[._](?=\d))*[._]*", text):
        if cell_len(lines[-1] + word) <= width and "\n" not in word:
            lines[-1] += word
        else:
            lines += chop_cells(word.strip(), width) or [""]
    return [line for line in lines if line] or [""]


def _lines(columns: Sequence[_Column], cells: Sequence[Sequence[str]]) -> list[str]:
    lines = []
    for at in range(max(map(len, cells))):
        parts = []
        for column, cell in zip(columns, cells, strict=True):
            text = cell[at] if at < len(cell) else ""
            padding = " " * (column.width - cell_len(text))
            parts.append(padding + text if column.numeric else text + padding)
        lines.append(_GAP.join(parts).rstrip())
    return lines
