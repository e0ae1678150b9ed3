"""Years, half years, quarters and months, as spans of months. Month 0 is January of the year 0."""

import re
from typing import NamedTuple

MONTHS_PER_YEAR = 12
FIRST_YEAR = 1000
"""Origins below it are only numbered."""
MONTHS_IN = {"year": 12, "half year": 6, "quarter": 3, "month": 1}
_YEAR = r"(?P<year>(?:19|2[01])\d\d)"
_PARTS = {
    3: (rf"{_YEAR}[-/ .]*q(?P<part>[1-4])", rf"q(?P<part>[1-4])[-/ .]*{_YEAR}", rf"{_YEAR}(?P<part>[1-4])"),
    6: (rf"{_YEAR}[-/ .]*[hs](?P<part>[12])", rf"[hs](?P<part>[12])[-/ .]*{_YEAR}"),
    1: (rf"{_YEAR}-(?P<part>0[1-9]|1[0-2])",),
}


class Span(NamedTuple):
    start: int
    months: int

    @property
    def end(self) -> int:
        """The month after its last."""
        return self.start + self.months

    @property
    def label(self) -> str:
        year, month = divmod(self.start, MONTHS_PER_YEAR)
        parts = {12: "", 6: f"H{month // 6 + 1}", 3: f"Q{month // 3 + 1}", 1: f"-{month + 1:02}"}
        return f"{year}{parts[self.months]}"


def span_of(label: str) -> Span | None:
    """Of a label such as 2021, 2021Q3, H2 2021 or 2021-07."""
    if label.isdecimal() and len(label) <= 4:
        return Span(int(label) * MONTHS_PER_YEAR, MONTHS_PER_YEAR)
    label = re.sub(r"(?i)^(?:([1-4])q|q([1-4])[-/ ']+)((?:20)?\d\d)$", _spelt_out, label)
    for months, patterns in _PARTS.items():
        for found in filter(None, (re.fullmatch(each, label.casefold()) for each in patterns)):
            return Span(int(found["year"]) * MONTHS_PER_YEAR + (int(found["part"]) - 1) * months, months)
    return None


def _spelt_out(quarter: re.Match[str]) -> str:
    year = int(quarter[3][-2:])
    return f"{year + (1900 if year >= 60 else 2000)}Q{quarter[1] or quarter[2]}"


def period_ending(end: int) -> str:
    """The longest period that ends before this month."""
    months = next(each for each in (12, 3, 1) if end % each == 0)
    return Span(end - months, months).label
