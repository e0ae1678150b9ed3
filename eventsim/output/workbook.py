"""Tables as a formatted Excel workbook."""

import datetime
import math
import re
import textwrap
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import xlsxwriter

from eventsim.errors import EventsimError
from eventsim.output import numbers
from eventsim.output.cells import json_text, rows_of

_MOST_ROWS = 1_048_575
_MOST_COLUMNS = 16_384
_MOST_CHARACTERS = 32_767


def write_workbook(sheets: Mapping[str, pa.Table], path: Path) -> None:
    for table in sheets.values():
        for what, size, most in (("rows", len(table), _MOST_ROWS), ("columns", table.num_columns, _MOST_COLUMNS)):
            if size > most:
                raise EventsimError(f"Excel holds {most:,} {what}, and this has {size:,}. Use .csv or .parquet.")
        if any(len(name) > _MOST_CHARACTERS for name in table.column_names):
            raise EventsimError("A column's name has more text than an Excel cell holds. Use .csv or .parquet.")
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        for title, table in sheets.items():
            _write_sheet(book, _sheet_name(title), table)


def _sheet_name(title: str) -> str:
    """Excel allows 31 characters, and not these."""
    return textwrap.shorten(re.sub(r"[\[\]:*?/\\]", "", re.split("[:;,.]", title)[0]), 31, placeholder="…")


def _write_sheet(book: Any, title: str, table: pa.Table) -> None:
    sheet = book.add_worksheet(title)
    heading = book.add_format({"bold": True, "bottom": 1})
    formats = []
    for at, field in enumerate(table.schema):
        sample = [numbers.cell(value, field.name, exact=True) for value in table[at].slice(0, 200).to_pylist()]
        formats.append(book.add_format({"num_format": _number_format(field, table[at])}))
        sheet.set_column(at, at, min(max(map(len, [field.name, *sample])) + 3, 90))
        sheet.write_string(0, at, field.name, heading)
    sheet.freeze_panes(1, 0)
    for number, row in enumerate(rows_of(table), 1):
        for at, value in enumerate(row):
            if isinstance(value, bool):
                sheet.write_boolean(number, at, value)
            elif isinstance(value, int | float | Decimal) and _is_held_exactly(value):
                sheet.write_number(number, at, value, formats[at])
            elif isinstance(value, datetime.date):
                sheet.write_string(number, at, value.isoformat())
            elif value is not None:
                text = json_text(value) if isinstance(value, list | dict) else str(value)
                if len(text) > _MOST_CHARACTERS:
                    raise EventsimError(f"Row {number} has more text than an Excel cell holds. Use .csv or .parquet.")
                sheet.write_string(number, at, text)  # never `write`, which turns "=..." into a formula


def _is_held_exactly(value: float | Decimal) -> bool:
    """Excel keeps 15 digits, so a longer whole number, such as a seed, or a longer amount goes in as text."""
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, int) or value.as_tuple().exponent == 0:
        return abs(value) < 10**15
    return abs(value) < 10**13 or Decimal(f"{value:.15g}") == value


def _number_format(field: pa.Field, column: pa.ChunkedArray) -> str:
    if pa.types.is_decimal(field.type):
        return "#,##0.00" if field.type.scale == 2 else "General"
    if not pa.types.is_floating(field.type):
        return "General"
    if numbers.is_percentage(field.name):
        return "0.00%"
    large = any(abs(value or 0) >= 1000 for value in column.slice(0, 200).to_pylist())
    return "#,##0" if large else "0.0000"
