"""The one reader of tables: typed columns from a file, or a message that names the row and the remedy."""

import datetime
import logging
import math
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.errors import EventsimError
from eventsim.inputs import dates, numbers
from eventsim.inputs.grids import Grid, read_grid
from eventsim.inputs.numbers import Typed
from eventsim.kernel.batches import Floats
from eventsim.kernel.events import MONEY_LIMIT
from eventsim.kernel.sources import BLANK, Rows, TableFile

T = TypeVar("T")

_NUMERIC = ("number", "whole", "money")
_TOTAL_WORDS = {"total", "totals", "grand total", "sum", "subtotal"}
_ROUNDING_TOLERATED = 1e-5

_logger = logging.getLogger("eventsim")


def read_table(path: Path, table: TableFile) -> Rows:
    grid = read_grid(path, table)
    if _ends_in_a_total(grid, table):
        _logger.warning("%s, row %s: is a total of the rows above, and is left out.", path, grid.numbers[-1])
        grid = attrs.evolve(grid, numbers=grid.numbers[:-1], cells={k: v[:-1] for k, v in grid.cells.items()})
    reader = _Reader(path, table, grid)
    return {"row": np.array(grid.numbers, np.int64)} | {name: reader.column(name) for name in grid.cells}


def _ends_in_a_total(grid: Grid, table: TableFile) -> bool:
    """It must say so and add up, since a firm may be called Total."""
    if len(grid.numbers) < 2 or not any(str(cell).strip(" :").casefold() in _TOTAL_WORDS for cell in grid.last_row):
        return False
    for name, cells in grid.cells.items():
        if table.columns()[name].kind == "money":
            for mark in ".,":
                try:
                    *parts, total = (_value(numbers.take_apart(cell), mark) for cell in cells)
                except ValueError:
                    continue
                if total and math.isclose(np.nansum(parts), total, rel_tol=1e-5):
                    return True
    return False


def _value(number: Typed | float, decimal_mark: str) -> float:
    return number.value(decimal_mark) if isinstance(number, Typed) else number


class _Reader:
    def __init__(self, path: Path, table: TableFile, grid: Grid) -> None:
        self._path, self._table, self._grid, self._wanted = path, table, grid, table.columns()
        # Each distinct cell is read once, since most columns repeat themselves.
        self._numbers = {
            name: self._each(name, numbers.take_apart, "is not a number. Correct it, or delete the row")
            for name in grid.cells
            if self._wanted[name].kind in _NUMERIC
        }

    def column(self, name: str) -> NDArray[Any]:
        kind = self._wanted[name].kind
        if kind == "text":
            return self._texts(name)
        if kind == "date":
            return self._dates(name)
        values = self._floats(name)
        if kind == "number":
            return values
        blank = np.isnan(values)
        exact = np.where(blank, 0, values * self._table.scale * 100 if kind == "money" else values)
        self._refuse_where(name, np.abs(exact) >= MONEY_LIMIT, "is too large. Correct it, or the scale")
        rounded = np.rint(exact)
        if kind == "whole":
            self._refuse_where(name, rounded != exact, "must be a whole number")
        elif (moved := np.abs(rounded - exact).sum()) > _ROUNDING_TOLERATED * np.abs(exact).sum():
            _logger.warning(
                "%s: rounding the column '%s' to cents moves its amounts by %.2g%%. If they are in millions, "
                "add scale = 1_000_000.",
                *(self._path, self._grid.headers[name], 100 * moved / np.abs(exact).sum()),
            )
        return np.where(blank, BLANK, rounded.astype(np.int64))

    def _refuse(self, name: str, at: int, problem: str) -> NoReturn:
        cell = self._grid.cells[name][at]
        shown = f"'{str(cell)[:60]}'" if cell is not None and str(cell).strip() else "the blank cell"
        place = f"{self._path}, row {self._grid.numbers[at]}, column '{self._grid.headers[name]}'"
        raise EventsimError(f"{place}: {shown} {problem}.")

    def _refuse_cell(self, name: str, cell: Any, problem: str) -> NoReturn:
        self._refuse(name, self._grid.cells[name].index(cell), problem)

    def _refuse_where(self, name: str, wrong: NDArray[np.bool_], problem: str) -> None:
        if wrong.any():
            self._refuse(name, int(wrong.argmax()), problem)

    def _each(self, name: str, read: Callable[[Any], T], problem: str) -> dict[Any, T]:
        found = {}
        for at, cell in enumerate(self._grid.cells[name]):
            try:
                if cell not in found:
                    found[cell] = read(cell)
            except (ValueError, TypeError, ArithmeticError):
                self._refuse(name, at, problem)
        return found

    def _floats(self, name: str) -> Floats:
        column, parts = self._wanted[name], self._numbers[name]
        typed = {cell: part for cell, part in parts.items() if isinstance(part, Typed)}
        currencies = {part.currency: cell for cell, part in reversed(typed.items()) if part.currency}
        if len(currencies) > 1:
            self._refuse_cell(
                name, next(iter(currencies.values())), "is not in the others' currency. Convert them to one"
            )
        for cell, part in typed.items():
            if part.percent and column.kind != "number":
                self._refuse_cell(name, cell, "is a percentage, where an amount is wanted")
        mark = self._decimal_mark(name, typed)
        problem = f"is not a number with '{mark}' as its decimal mark. Correct it, or set `decimal`"
        by_cell = self._each(name, lambda cell: _value(parts[cell], mark), problem)
        values = np.array([by_cell[cell] for cell in self._grid.cells[name]], np.float64)
        if column.blanks and column.unlimited:
            values[values == math.inf] = math.nan
        self._refuse_where(name, np.isinf(values), "must be finite")
        if not column.blanks:
            self._refuse_where(name, np.isnan(values), f"gives no value. {column.if_blank}")
        if not column.negatives:
            self._refuse_where(name, values < 0, "is negative. Correct it, or delete the row")
        return values

    def _decimal_mark(self, name: str, typed: dict[Any, Typed]) -> str:
        if self._table.decimal is not None:
            return self._table.decimal
        doubtful = [cell for cell, part in typed.items() if part.ambiguous]
        if own := numbers.decimal_marks(typed.values()):
            return next(mark for part in typed.values() if (mark := part.decimal_mark) in own) or "."
        if not doubtful:
            return "."
        if self._wanted[name].kind == "whole":
            return "," if "." in typed[doubtful[0]].digits else "."
        others = numbers.decimal_marks(each for parts in self._numbers.values() for each in parts.values())
        if len(others) == 1:
            return others.pop()
        if self._grid.delimiter != ",":  # where the comma is the decimal mark, it is not used between cells
            self._refuse_cell(name, doubtful[0], 'could be thousands or decimals. Add decimal = "." or decimal = ","')
        return "."

    def _dates(self, name: str) -> NDArray[np.int64]:
        parts = self._each(name, dates.take_apart, "is not a date. Write it as 2020-04-03, or delete the row")
        order = self._date_order(name, {cell: part for cell, part in parts.items() if isinstance(part, dates.Numeric)})

        def number(cell: Any) -> int:
            part = parts[cell]
            date: datetime.date = part.date(order) if isinstance(part, dates.Numeric) else part
            return date.year * 10_000 + date.month * 100 + date.day

        by_cell = self._each(name, number, f"is not a date in the order {order}. Correct it, or set `date_order`")
        return np.array([by_cell[cell] for cell in self._grid.cells[name]], np.int64)

    def _date_order(self, name: str, numeric: dict[Any, dates.Numeric]) -> str:
        if self._table.date_order is not None:
            return self._table.date_order
        fitting = {order: sum(part.fits(order) for part in numeric.values()) for order in ("dmy", "mdy", "ymd")}
        if fitting["dmy"] == fitting["mdy"] == len(numeric):
            for cell, part in numeric.items():
                if part.parts[0] != part.parts[1]:
                    self._refuse_cell(name, cell, 'could be day or month first. Add date_order = "dmy" or "mdy"')
        return max(fitting, key=fitting.__getitem__)

    def _texts(self, name: str) -> NDArray[np.str_]:
        by_cell = self._each(name, _text, "is not text")
        values = np.array([by_cell[cell] for cell in self._grid.cells[name]], np.str_)
        if not self._wanted[name].blanks:
            self._refuse_where(name, values == "", f"gives no value. {self._wanted[name].if_blank}")
        if self._grid.guessed_encoding and (accented := next((t for t in by_cell.values() if not t.isascii()), None)):
            _logger.warning(
                "%s is not Unicode, and was read as %s, giving '%s'. If that is wrong, set `encoding`.",
                *(self._path, self._grid.guessed_encoding, accented),
            )
        return values


def _text(cell: Any) -> str:
    """Spreadsheets and data frames turn the name 17 into the number 17.0."""
    text = "" if cell is None else numbers.clean(str(cell)).replace("\xa0", " ")
    return text.removesuffix(".0") if text.removesuffix(".0").isdecimal() else unicodedata.normalize("NFC", text)
