"""Reads dates in the usual spellings."""

import datetime
import re
from typing import NoReturn

import attrs
import polars as pl

from eventsim.inputs.tables.grid import DAY_ZERO, Cells
from eventsim.inputs.tables.reading import Reading
from eventsim.kernel.batches import Ints
from eventsim.mentions import setting

# Not `calendar.month_name`, which follows the locale.
_MONTHS = re.findall(r"\w+", "january february march april may june july august september october november december")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_TIME = (
    r"(?:t|,?\s+(?:at\s+)?)\d{1,2}:\d{2}(?::\d{2}(?:[.,]\d+)?)?\s*"
    r"(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:[-+]\d{2}:?\d{0,2})?$"
)
_YEARS = r"^(?:(?:[FUATP]Y|UWY|YOA) ?)?(?P<first>\d{4})(?:\s*[-/\u2013\u2014]\s*(?P<second>\d{2}|\d{4}))?$"
_MONTH_AS_EXCEL_SHOWS_IT = r"(?P<name>[a-z]{3})-(?P<year>\d\d)"
_MONTH_OR_QUARTER = (
    r"(?P<year>(?:19|20)\d\d)(?:(?P<month>\d\d)(?:\.0)?|[- /]?q(?P<quarter>[1-4]))",
    r"(?P<year>(?:19|20)\d\d) ?(?:[-/m年]|\.(?=\d\d)) ?(?P<month>\d\d?)月?",
    r"(?P<year>(?:19|20)\d\d)[- /]?(?P<name>[a-z]{3,9})",
    _MONTH_AS_EXCEL_SHOWS_IT,
    r"(?:(?P<month>\d\d?)[-/.]|(?P<name>[a-z]{3,9})[-/., ]*|q(?P<quarter>[1-4])[- /]?)(?P<year>(?:19|20)\d\d)",
)
_CENTURY_PIVOT = 50


@attrs.frozen
class Numeric:
    """Three numbers that do not begin with a full year, so that their order is open."""

    parts: tuple[int, int, int]

    def date(self, order: str) -> datetime.date:
        year, month, day = (self.parts[order.index(each)] for each in "ymd")
        return datetime.date(_full_year(year), month, day)

    def fits(self, order: str) -> bool:
        try:
            self.date(order)
        except ValueError:
            return False
        return True


def _full_year(year: int) -> int:
    if 100 <= year < 1000:
        raise ValueError(year)
    return year if year >= 100 else year + (1900 if year >= _CENTURY_PIVOT else 2000)


class Month(datetime.date):
    """The first day of a month or a quarter, where no day is given."""


def _month_number(name: str) -> int:
    (month,) = (at for at, each in enumerate(_MONTHS, 1) if len(name) >= 3 and each.startswith(name))
    return month


def _month(text: str) -> Month | None:
    for found in (match.groupdict() for each in _MONTH_OR_QUARTER if (match := re.fullmatch(each, text))):
        named = _month_number(found["name"]) if found.get("name") else 0
        return Month(
            _full_year(int(found["year"])), named or int(found.get("month") or 3 * int(found["quarter"]) - 2), 1
        )
    return None


def _first_year(cell: str) -> int | None:
    """Of a year, or of two in a row."""
    if (found := re.fullmatch(_YEARS, cell.removesuffix(".0"))) is None:
        return None
    first = int(found["first"])
    return first if found["second"] is None or str(first + 1).endswith(found["second"]) else None


def first_years(reading: Reading, name: str, cells: Cells) -> Cells:
    """A year that spans two is numbered by its first day."""
    labels = cells.text.filter(cells.text.str.contains(r"[^\d.]")).unique(maintain_order=True).head(1000)
    if not (years := {label: str(year) for label in labels if (year := _first_year(label))}):
        return cells
    reading.remark(name, "'{}' read as {}".format(*next(iter(years.items()))))
    return attrs.evolve(cells, text=cells.text.replace(years))


def take_apart(cell: str, day_zero: datetime.date = DAY_ZERO) -> datetime.date | Numeric:
    """Raises ValueError for what is no date. A time of day is left out."""
    text = re.sub(_TIME, "", _WEEKDAY.sub("", " ".join(cell.casefold().split())))
    if re.fullmatch(r"\d{8}(\.0)?", text):
        return datetime.date(int(text[:4]), int(text[4:6]), int(text[6:8]))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return day_zero + datetime.timedelta(int(text[:5]))
    if len(text) <= len("september, 2021") and (month := _month(text)):
        return month
    words = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b|[年月日]", " ", text))
    numbers = [word for word in words if word.isdecimal()]
    if len(words) != 3 or len(numbers) < 2 or max(map(len, numbers)) > 4:
        raise ValueError(cell)
    if len(numbers) == 3:
        first, second, third = map(int, numbers)
        return datetime.date(first, second, third) if len(numbers[0]) == 4 else Numeric((first, second, third))
    (name,) = (word for word in words if not word.isdecimal())
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return datetime.date(_full_year(int(year)), _month_number(name), int(day))


def is_date(cell: str) -> bool:
    try:
        take_apart(cell)
    except (ValueError, OverflowError):
        return False
    return True


def year_of(cell: str, is_a_year: bool) -> int | None:
    """Whatever the order of day and month."""
    if is_a_year:
        return int(digits) if (digits := cell.removesuffix(".0")).isdecimal() else _first_year(cell)
    if not is_date(cell):
        return None
    date = take_apart(cell)
    if isinstance(date, Numeric):
        return next((date.date(order).year for order in ("dmy", "mdy") if date.fits(order)), None)
    return date.year


def typed(reading: Reading, name: str) -> Ints:
    """As YYYYMMDD. Each different date is read once."""
    text = reading.text(name)
    if text.str.contains(":", literal=True).any():
        text = text.str.to_lowercase().str.replace(_TIME, "")
    cells = (text if reading.kept.all() else text.filter(reading.kept)).unique(maintain_order=True)

    def refuse(cell: str, problem: str) -> NoReturn:
        reading.refuse_cell(reading.among_kept((text == cell).to_numpy())[0], reading.places[name], problem)

    if len(cells) and all(map(_first_year, cells)) and not (len(cells) == 1 and is_date(cells[0])):
        refuse(cells[0], f"is a year, not a date. Read the column with {setting('year')}")
    parts = {}
    for cell in cells:
        try:
            parts[cell] = take_apart(cell, reading.grid.day_zero)
        except (ValueError, OverflowError):
            refuse(cell, "is not a date. Write it as 2020-04-03" if cell else "gives no date. Fill it in")
    numeric = {cell: part for cell, part in parts.items() if isinstance(part, Numeric)}
    fitting = {order: sum(part.fits(order) for part in numeric.values()) for order in ("dmy", "mdy", "ymd")}
    order: str = reading.table.date_order or max(fitting, key=fitting.__getitem__)
    for cell, part in numeric.items():
        if (
            not reading.table.date_order
            and fitting["dmy"] == fitting["mdy"] == len(numeric)
            and part.parts[0] != part.parts[1]
        ):
            refuse(cell, f'could be day or month first. Add {setting("date_order", "dmy")} or "mdy"')
        if not part.fits(order):
            refuse(cell, f"is not a date in the order {order}. Correct it, or set `date_order`")
    if numeric:
        reading.remark(name, f"in the order {order}")
    if any(isinstance(part, Month) for part in parts.values()):
        reading.remark(name, "a month or a quarter is taken at its first day")
    for cell in cells.filter(cells.str.contains(f"(?i)^{_MONTH_AS_EXCEL_SHOWS_IT}$"))[:1]:
        reading.warn(
            f"in '{reading.header(name)}', '{cell}' is read as a month and a year. If it is a day, add its year."
        )
    days = [part.date(order) if isinstance(part, Numeric) else part for part in parts.values()]
    numbers = pl.Series([day.year * 10_000 + day.month * 100 + day.day for day in days], dtype=pl.Int64)
    return text.replace_strict(cells, numbers, default=0, return_dtype=pl.Int64).to_numpy()
