"""Excel and OpenDocument workbooks, read as they look on the screen."""

import io
import zipfile
from decimal import Decimal
from typing import Any
from xml.etree import ElementTree

import numpy as np
import python_calamine

from eventsim.errors import EventsimError, suggest
from eventsim.inputs.tables import headers
from eventsim.inputs.tables.grid import Cells, Grid, Numeral, as_text
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.tables.sheets import marks_of
from eventsim.inputs.tables.sheets.marks import Format, Marks
from eventsim.mentions import setting

Rows = list[list[Any]]
_FIFTEEN_DIGITS = 1e15  # all that a spreadsheet keeps


def read(origin: str, data: bytes, sheet: str | None, wanted: Wanted) -> Grid:
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise EventsimError(f"{origin}: has no sheet '{sheet}'. {suggest(sheet, book.sheet_names)}")
        names = book.sheet_names if sheet is None else [sheet]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
        shown = {each.name for each in book.sheets_metadata if each.visible == python_calamine.SheetVisibleEnum.Visible}
        name, hidden_rivals = _the_sheet(origin, sheets, wanted, shown if sheet is None else {sheet})
        marks = marks_of(data, name)
    except (
        python_calamine.CalamineError,
        zipfile.BadZipFile,
        ElementTree.ParseError,
        KeyError,
        StopIteration,
    ) as error:
        raise EventsimError(
            f"{origin}: cannot be read as a workbook ({error}). Save it again as .xlsx or CSV."
        ) from error
    rows, seen = sheets[name], marks or Marks()
    _show(rows, seen)
    start = headers.header_row(map(_texts, rows), wanted)[0] + 1
    header, body = _texts(rows[start - 1]) if rows else [], rows[start:]
    repeated: dict[int, list[int]] = {}
    for (top, left), (bottom, _) in seen.merged:
        repeated.setdefault(left, []).extend(range(max(top + 1 - start, 0), min(bottom + 1 - start, len(body))))
    return Grid(
        headers=header,
        columns=[Cells.of([row[at] for row in body], _FIFTEEN_DIGITS) for at in range(len(header))],
        numbers=np.arange(start + 1, start + 1 + len(body)),
        above=list(map(_texts, rows[: start - 1])),
        sheet=name,
        other_sheets=[other for other in book.sheet_names if other != name],
        repeated=repeated,
        hidden=sorted({row - start for row in seen.hidden_rows if start <= row < len(rows)}),
        hidden_columns=seen.hidden_columns,
        hidden_rivals=hidden_rivals,
        day_zero=seen.day_zero,
        shows_scaled=any(each.shows_scaled for each in seen.formats.values()),
        blanks_unsure=marks is None,
    )


def _texts(row: list[Any]) -> list[str]:
    return [as_text(cell).strip() for cell in row]


def _the_sheet(origin: str, sheets: dict[str, Rows], wanted: Wanted, shown: set[str]) -> tuple[str, list[str]]:
    """And the hidden ones that would serve too."""
    fits = {name: headers.header_row(map(_texts, rows), wanted)[1] for name, rows in sheets.items()}
    hidden = [name for name, fit in fits.items() if fit.complete and name not in shown]
    if len(fitting := [name for name, fit in fits.items() if fit.complete and name in shown]) > 1:
        raise EventsimError(
            f"{origin}: the sheets {', '.join(fitting)} all have the columns. Choose with "
            f"{setting('sheet', fitting[0])}."
        )
    if hidden and not fitting:
        raise EventsimError(
            f"{origin}: only the hidden sheet '{hidden[0]}' has the columns. Name the columns of the visible sheet, or "
            f"read the hidden sheet with {setting('sheet', hidden[0])}."
        )
    return max(fits, key=lambda name: (name in shown, fits[name])), hidden


def _show(rows: Rows, marks: Marks) -> None:
    """Writes the marks into the values. A merged cell holds for all that it spans."""
    height = max([len(rows), *(row + 1 for row, _ in marks.errors)])
    width = max([0, *map(len, rows), *(column + 1 for _, column in marks.errors)])
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), error in marks.errors.items():
        rows[row][column] = error
    for (row, column), shown in marks.formats.items():
        if row < height and column < width:
            rows[row][column] = _formatted(rows[row][column], shown)
    # A row with nothing of its own only makes the one above it taller.
    is_a_row = [any(cell != "" for cell in cells) for cells in rows]
    for (top, left), (bottom, right) in marks.merged:
        for row in (row for row in range(top, min(bottom + 1, height)) if is_a_row[row] and left < width):
            rows[row][left : right + 1] = [rows[top][left]] * len(rows[row][left : right + 1])


def _formatted(value: Any, shown: Format) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float) or not shown.sign:
        return value
    digits = f"{Decimal(as_text(value)).scaleb(2):f}" if shown.is_fraction else as_text(value)
    return Numeral(digits + " " * (shown.sign != "%") + shown.sign)
