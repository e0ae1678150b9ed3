"""The account of a table: which header became which column, which rows were used, and what they add up to."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

import attrs
import numpy as np

from eventsim.inputs.tables.grid import filled
from eventsim.inputs.tables.reading import Reading, rows_in_words
from eventsim.kernel.accounts import Account, AccountLine
from eventsim.kernel.batches import Bools, Ints
from eventsim.kernel.sources import BLANK, Rows


@attrs.frozen(eq=False)
class Draft:
    """All but the figures, which wait until the whole scenario says which rows it uses.

    file_rows: For each row that was read, how many rows of the file were added up to make it. None if one.
    headers: Those of the columns to total or to span.
    """

    lines: list[AccountLine]
    warnings: list[str]
    file_rows: Ints | None
    headers: Mapping[str, str]

    @staticmethod
    def of(reading: Reading, file_rows: Ints | None) -> "Draft":
        spanned = [name for name in ("period", "date", "year") if name in reading.places]
        headers = {name: reading.header(name) for name in (*spanned[:1], *reading.of_kind("money"))}
        return Draft(list(_lines(reading)), reading.warnings, file_rows, headers)

    def finished(self, rows: Rows, unused: Mapping[str, Bools]) -> Account:
        used, lines = np.ones(len(rows["row"]), bool), list(self.lines)
        for reason, mask in unused.items():
            if (gone := mask & used).any():
                lines.append(AccountLine("left_out", rows_in_words(rows["row"][gone]), reason, self._count(gone)))
            used &= ~mask
        became = "added up into {:,}" if self._count(used) > used.sum() else "giving {:,} cells"
        added = became.format(used.sum()) * (self._count(used) != int(used.sum()))
        lines.append(AccountLine("used", "", added, self._count(used)))
        for name, header in ((name, header) for name, header in self.headers.items() if name in rows):
            values = rows[name][used & (rows[name] != BLANK)]
            if name not in ("date", "year", "period"):
                lines.append(AccountLine("total", header, total=Decimal(_exact_sum(values)).scaleb(-2)))
            elif len(values):
                ends = [_date(each) if name == "date" else str(each) for each in (values.min(), values.max())]
                lines.append(AccountLine("span", header, " to ".join(ends)))
        return Account((*lines, *(AccountLine("warning", "", each) for each in self.warnings)))

    def _count(self, rows: Bools) -> int:
        return int(rows.sum() if self.file_rows is None else self.file_rows[rows].sum())


def _exact_sum(cents: Ints) -> int:
    if cents.dtype.kind == "f":
        return round(float(cents.sum()))
    return (int((cents >> 32).sum()) << 32) + int((cents & 0xFFFFFFFF).sum())


def _date(number: int) -> str:
    return f"{number // 10_000:04}-{number // 100 % 100:02}-{number % 100:02}"


def _lines(reading: Reading) -> Iterator[AccountLine]:
    grid = reading.grid
    yield AccountLine("file", reading.table.origin)
    if grid.sheet is not None:
        yield AccountLine("sheet", grid.sheet, f"not read: {', '.join(grid.other_sheets)}" * bool(grid.other_sheets))
    for name, place in reading.places.items():
        yield AccountLine("column", grid.title_of(place), "; ".join([name.rstrip("_"), *reading.remarks.get(name, ())]))
    for place in reading.unread:
        if grid.headers[place] or (filled(grid.columns[place].text) & reading.kept).any():
            yield AccountLine("passed_over", grid.title_of(place), reading.purposes.get(place, "not read"))
    if len(titles := np.array([number for number, row in enumerate(grid.above, 1) if any(row)], np.int64)):
        yield AccountLine("left_out", rows_in_words(titles), "above the header", len(titles))
    for each in reading.left_out:
        if each.reason != "blank":
            yield AccountLine("left_out", rows_in_words(grid.numbers[each.rows]), each.reason, len(each.rows))
