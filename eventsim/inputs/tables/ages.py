"""The labels of a triangle's development: counts, months or dates."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

_AGE = re.compile(
    r"(?:(?P<before>dev(?:elopment)?(?: ?(?:year|period))?|dy|d|x|lag|age|year|yr|y|quarter|qtr|q|month|m|n ?\+)"
    r"[ _.-]*)?(?P<number>\d{1,3})(?:\.0|st|nd|rd|th)?\+?"
    r"[ _-]*(?P<after>months?|mths?|mos?\.?|m|years?|yrs?|y|quarters?|qtrs?|q)?"
)
_A_YEAR = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)")
_OF_A_DATE = re.compile(
    r"[\d\s./:-]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|[cf]y|[qht](?=\d)|uary|ruary|ch|il|ust|tember|ober|ember"
)
_MONTHS_IN = {"m": 1, "q": 3, "y": 12}


class Age(NamedTuple):
    """`unit` is in months, if the label says."""

    number: int
    unit: int | None


def of_label(label: str) -> Age | None:
    if (found := _AGE.fullmatch("n+0" if label == "N" else label.casefold())) is None:
        return None
    return Age(int(found["number"]), _MONTHS_IN.get((found["after"] or found["before"] or " ")[0]))


def _is_a_date(label: str) -> bool:
    return _A_YEAR.search(label) is not None and not _OF_A_DATE.sub("", label.casefold())


def places_across(row: Sequence[str]) -> list[int]:
    """Where a row has a wide triangle's headers, after its first cell. Ages are regular, and amounts are not."""
    dates = [at for at, cell in enumerate(row) if at and _is_a_date(cell)]
    numbers = {
        at: age.number * (3 if age.unit == 3 else 1) for at, cell in enumerate(row) if at and (age := of_label(cell))
    }
    if len(dates) > len(numbers):
        years = [int(_A_YEAR.findall(row[at])[0]) for at in dates]
        return dates if all(abs(a - b) <= 1 for a, b in itertools.pairwise(years)) else []
    rising = sorted(numbers.values())
    steps = [b - a for a, b in itertools.pairwise(rising)]
    is_regular = steps and min(steps) in (1, 3, 6, 12) and not any(step % min(steps) for step in steps)
    return list(numbers) if is_regular and rising[0] <= 24 and 2 * steps.count(min(steps)) >= len(steps) else []
