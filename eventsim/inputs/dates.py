"""Reads dates in the usual spellings."""

import datetime
import re
from typing import Any

import attrs

# Not `calendar.month_name`, which follows the locale.
_MONTHS = re.findall(r"\w+", "january february march april may june july august september october november december")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_TIME = re.compile(
    r"(?:t|,?\s+(?:at\s+)?)\d{1,2}:\d{2}(?::\d{2}(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:[-+]\d{2}:?\d{0,2})?$"
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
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


def take_apart(cell: Any) -> datetime.date | Numeric:
    """Raises ValueError for what is no date. A time of day is left out."""
    if isinstance(cell, datetime.date):
        return cell
    text = _TIME.sub("", _WEEKDAY.sub("", " ".join(str(cell).casefold().split())))
    if re.fullmatch(r"\d{8}(\.0)?", text):
        return datetime.date(int(text[:4]), int(text[4:6]), int(text[6:8]))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _EXCEL_EPOCH + datetime.timedelta(int(text[:5]))
    words = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b|[年月日]", " ", text))
    numbers = [word for word in words if word.isdecimal()]
    if len(words) != 3 or len(numbers) < 2 or max(map(len, numbers)) > 4:
        raise ValueError(cell)
    if len(numbers) == 3:
        first, second, third = map(int, numbers)
        return datetime.date(first, second, third) if len(numbers[0]) == 4 else Numeric((first, second, third))
    (name,) = (word for word in words if not word.isdecimal())
    (month,) = (at for at, each in enumerate(_MONTHS, 1) if len(name) >= 3 and each.startswith(name))
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return datetime.date(_full_year(int(year)), month, int(day))
