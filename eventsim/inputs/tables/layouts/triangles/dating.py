"""Places each cell of a triangle in time.

It adds `start`, the origin's first month; `age`, the cell's column from 0; `valued`, the month after its date;
`months`, the length of a step; and `label` and `label_step`, which are how the user numbers the columns.
"""

import datetime
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NoReturn

import polars as pl

from eventsim.inputs.tables import ages, dates, headers
from eventsim.inputs.tables.layouts.layout import AT, places
from eventsim.inputs.tables.layouts.triangles.padding import without_padding
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.development.periods import FIRST_YEAR, MONTHS_IN, MONTHS_PER_YEAR, Span, period_ending, span_of
from eventsim.insurance.development.triangle_table import TriangleTable
from eventsim.mentions import column_setting, setting

_LONGEST_DEVELOPMENT = 200 * MONTHS_PER_YEAR


def table_of(reading: Reading) -> TriangleTable:
    assert isinstance(reading.table, TriangleTable)
    return reading.table


def of_cells(reading: Reading, cells: pl.DataFrame) -> pl.DataFrame:
    origins = _origins(reading, cells)
    cells = _with(cells, "start", "origin", {label: span.start for label, span in origins.items()})
    labels = {label: ages.of_label(label) for label in cells["development"].unique(maintain_order=True)}
    counted = {label: age for label, age in labels.items() if age}
    are_numbered = max(origins.values()).start < FIRST_YEAR * MONTHS_PER_YEAR
    if len(counted) < len(labels):
        if counted:
            _refuse(reading, cells, "development", min(labels.keys() - counted.keys()), "is not a number. Correct it")
        return _by_calendar(reading, cells, are_numbered)
    cells = _with(cells, "label", "development", {label: age.number for label, age in counted.items()})
    firsts = cells.group_by("start").agg(pl.min("label"))
    if are_numbered and len(firsts) > 2 and (firsts["label"] * MONTHS_PER_YEAR == firsts["start"]).all():
        cells = cells.with_columns(label=pl.col("label") - pl.col("start") // MONTHS_PER_YEAR + 1)
        _remark(reading, "by calendar period")
    return _by_age(reading, cells, list(counted.values()), None if are_numbered else min(origins.values()).months)


def of_payments(reading: Reading, cells: pl.DataFrame) -> pl.DataFrame:
    months, labels = MONTHS_IN[table_of(reading).period or "year"], cells["origin"].unique(maintain_order=True)
    spans = {label: span for label in labels if (span := _span(label))}
    if len(spans) < len(labels):
        began = pl.Series(dates.typed(reading, "origin")).gather(cells[AT])
        reading.refuse_where(
            "payment_date", places(cells.filter(cells["payment_date"] < began)), "is before its origin. Correct one"
        )
        cells = cells.with_columns(start=month_of(began) // months * months)
        cells = _with(cells, "origin", "start", {start: Span(start, months).label for start in cells["start"].unique()})
    else:
        cells = _with(cells, "start", "origin", {label: span.start for label, span in spans.items()})
    paid_in = month_of(cells["payment_date"])
    cells = cells.with_columns(age=(paid_in - cells["start"]) // months, development=pl.col("payment_date").cast(str))
    reading.refuse_where("payment_date", places(cells.filter(pl.col("age") < 0)), "is before its origin. Correct one")
    cells = _dated(reading, cells.with_columns(label=pl.col("age") + 1), (pl.col("age") + 1) * months, months, 1)
    _warn_of_the_ends(reading, cells, months)
    return cells


def _warn_of_the_ends(reading: Reading, payments: pl.DataFrame, months: int) -> None:
    dates = payments["valued"].unique().sort().to_list()
    if dates[0] - min(payments["start"].unique()) > MONTHS_PER_YEAR:
        reading.warn(
            f"has no payment before {Span(dates[0] - months, months).label}, though some origins are older. If their "
            "early payments are missing, the reserve is too high, so take those origins out."
        )
    for earlier, later in itertools.pairwise(dates):
        if later - earlier > 2 * MONTHS_PER_YEAR:
            reading.warn_at(
                places(payments.filter(pl.col("valued") >= later)),
                "paid more than two years after any other payment, which moves the valuation. Check the date, or add "
                f"{setting('as_at', period_ending(earlier))}.",
            )
            return


def month_of(yyyymmdd: pl.Series) -> pl.Series:
    return yyyymmdd // 10_000 * MONTHS_PER_YEAR + yyyymmdd // 100 % 100 - 1


def _with(cells: pl.DataFrame, name: str, by: str, values: Mapping[str, int] | Mapping[int, str]) -> pl.DataFrame:
    return cells.with_columns(pl.col(by).replace_strict(dict(values.items())).alias(name))


def _remark(reading: Reading, words: str) -> None:
    reading.remark("development" if "development" in reading.places else "origin", f"development is {words}")


def _refuse(reading: Reading, cells: pl.DataFrame, name: str, label: str, problem: str) -> NoReturn:
    if name not in reading.places:
        reading.refuse(f"the header '{label}' {problem}")
    reading.refuse_cell(cells.filter(pl.col(name) == label)[AT][0], reading.places[name], problem)


def _span(label: str) -> Span | None:
    if (span := span_of(label)) or label.isdecimal():
        return span
    year = dates.year_of(label.removeprefix("CY").strip(), is_a_year=True)
    return None if year is None else Span(year * MONTHS_PER_YEAR, MONTHS_PER_YEAR)


def _spans(reading: Reading, cells: pl.DataFrame, name: str) -> tuple[dict[str, Span], bool]:
    """A date stands for its month. With them comes whether the dates are the ends of periods."""
    labels = cells[name].unique(maintain_order=True).to_list()
    years = {label: year for label in labels if (year := dates.year_of(label, True)) and not label.isdecimal()}
    if len(years) == len(labels):  # 2011-12 is then a year, and no month
        return {label: Span(year * MONTHS_PER_YEAR, MONTHS_PER_YEAR) for label, year in years.items()}, False
    if len(spans := {label: span for label in labels if (span := _span(label))}) == len(labels):
        return spans, False
    for label in (label for label in labels if label not in spans and not dates.is_date(label)):
        _refuse(reading, cells, name, label, "is not a year, a quarter or a date. Correct it, or take it out")
    for label in (label for label in labels if not dates.is_date(label)):
        date = min(set(labels) - set(spans))
        _refuse(reading, cells, name, date, f"is not written as '{label}' is. Write them alike")
    if (days := _days(reading, labels)) is None:
        reading.refuse(
            "has several dates in one month, where each should stand for a period. If it is a listing of payments, "
            f"name their date with {column_setting('payment_date')}"
        )
    months = [Span(day.year * MONTHS_PER_YEAR + day.month - 1, 1) for day in days]
    return dict(zip(labels, months, strict=True)), all((day + datetime.timedelta(1)).day == 1 for day in days)


def _days(reading: Reading, labels: list[str]) -> list[datetime.date] | None:
    """No two periods begin in one month, which tells the order of day and month."""
    parts = [dates.take_apart(label, reading.grid.day_zero) for label in labels]
    for order in [reading.table.date_order] if reading.table.date_order else ["dmy", "mdy", "ymd"]:
        if all(part.fits(order) for part in parts if isinstance(part, dates.Numeric)):
            days = [part.date(order) if isinstance(part, dates.Numeric) else part for part in parts]
            if len({(day.year, day.month) for day in days}) == len(days):
                return days
    return None


def _spacing(numbers: Iterable[int]) -> int:
    return math.gcd(*(b - a for a, b in itertools.pairwise(sorted(set(numbers)))))


def _origins(reading: Reading, cells: pl.DataFrame) -> dict[str, Span]:
    spans, are_ends = _spans(reading, cells, "origin")
    if len({span.start for span in spans.values()}) < len(spans) or len({span.months for span in spans.values()}) > 1:
        reading.refuse(f"has origins that overlap, among {', '.join(spans)[:200]}. Write them alike")
    for label in (label for label in spans if label.isdecimal() and len(label) == 4 and not 1800 <= int(label) <= 2200):
        _refuse(reading, cells, "origin", label, f"is not a year. Name the origins with {column_setting('origin')}")
    if min(spans.values()).months > 1:
        return spans
    months = math.gcd(_spacing(span.start for span in spans.values()), MONTHS_PER_YEAR)
    are_ends = are_ends or all(span.end % months == 0 for span in spans.values())  # as March and June are
    return {label: Span(span.end - months if are_ends else span.start, months) for label, span in spans.items()}


def _by_calendar(reading: Reading, cells: pl.DataFrame, are_numbered: bool) -> pl.DataFrame:
    if are_numbered:
        reading.refuse(
            "has dates for its development, but only numbers for its origins. If its origins run across, turn the "
            "table so that they run down"
        )
    ends = {label: span.end for label, span in _spans(reading, cells, "development")[0].items()}
    months = _checked(reading, math.gcd(_spacing(ends.values()), MONTHS_PER_YEAR))
    cells = _with(cells, "after", "development", ends).with_columns(after=pl.col("after") - pl.col("start"))
    early = cells.filter(pl.col("after") <= 0, pl.col("amount") != 0)
    for origin, label, at in early["origin", "development", AT].rows():
        reading.refuse_row(at, f"has an amount at {label}, which is before its origin, {origin}. Correct one")
    cells = cells.filter(pl.col("after") > 0).with_columns(age=(pl.col("after") - 1) // months)
    cells = without_padding(reading, cells)
    _remark(reading, "by calendar period, and is counted from 1")
    return _dated(reading, cells.with_columns(label=pl.col("age") + 1), pl.col("after"), months, 1)


def _by_age(reading: Reading, cells: pl.DataFrame, labels: list[ages.Age], origin_months: int | None) -> pl.DataFrame:
    """`origin_months` is None for origins that are only numbered."""
    least, step = min(age.number for age in labels), _spacing(age.number for age in labels) or 1
    first = least if least == 0 else (least - 1) % step + 1
    cells = without_padding(reading, cells.with_columns(age=(pl.col("label") - first) // step))
    unit = labels[0].unit or _unit_in_the_header(reading) or (1 if step > 1 else None)
    given = MONTHS_IN[period] if (period := table_of(reading).period) else None
    months = _checked(reading, step * unit if unit else given or _months_by_shape(cells, origin_months))
    if origin_months is None:
        origin_months = max(_columns_between_origins(cells) // step, 1) * months
        cells = cells.with_columns(start=pl.col("start") // MONTHS_PER_YEAR * origin_months)
    _remark(reading, f"counted from {first}, in steps of {months} month{'s' * (months > 1)}")
    first_age = months if first == 0 else first * months // step
    return _dated(reading, cells, first_age + pl.col("age") * months, months, step)


def _unit_in_the_header(reading: Reading) -> int | None:
    words = headers.words(reading.header("development")) if "development" in reading.places else ""
    return 1 if "month" in words else 3 if "quarter" in words else None


def _columns_between_origins(cells: pl.DataFrame) -> int:
    """How much later one origin's last label usually is than the next's, among those that still develop."""
    latest = cells.filter(~pl.col("is_carried")).group_by("start").agg(pl.max("label")).sort("start")["label"].to_list()
    gaps = Counter(a - b for a, b in itertools.pairwise(latest) if a > b)
    return max(gaps, key=lambda gap: (gaps[gap], gap), default=0)


def _months_by_shape(cells: pl.DataFrame, origin_months: int | None) -> int:
    months, columns = origin_months or MONTHS_PER_YEAR, _columns_between_origins(cells)
    starts = _spacing(cells["start"].unique())
    return months // columns if columns and months % columns == 0 and starts == months else months


def _checked(reading: Reading, months: int) -> int:
    if MONTHS_PER_YEAR % months:
        reading.refuse(f"has steps of {months} months, which do not make up a year. Give it by year, quarter or month")
    if (period := table_of(reading).period) and MONTHS_IN[period] != months:
        reading.refuse(f"shows steps of {months} months, and not of a {period}. Leave out `period`")
    return months


def _dated(reading: Reading, cells: pl.DataFrame, months_old: pl.Expr, months: int, label_step: int) -> pl.DataFrame:
    for at in places(cells.filter(months_old > _LONGEST_DEVELOPMENT))[:1]:
        reading.refuse_row(at, "has an amount more than 200 years after its origin. Correct it")
    return cells.with_columns(valued=pl.col("start") + months_old, months=months, label_step=label_step)
