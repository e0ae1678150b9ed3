"""The calendar: days count from 0, years from 1, and a year has 360 days."""

DAYS_PER_YEAR = 360


def year_of(day: int) -> int:
    return day // DAYS_PER_YEAR + 1


def first_day_of(year: int) -> int:
    return (year - 1) * DAYS_PER_YEAR


def last_day_of(year: int) -> int:
    return year * DAYS_PER_YEAR - 1
