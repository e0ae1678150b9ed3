"""A bordereau that lists each claim at several valuations: its latest position, and those at earlier anniversaries."""

import re

import numpy as np
import polars as pl

from eventsim.inputs.tables import dates, headers, selection
from eventsim.inputs.tables.layouts import layout
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS, places
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.losses.recorded_years import MOST_ANNIVERSARIES
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.sources import BLANK
from eventsim.mentions import setting

_OUTSTANDING = re.compile(r"outstanding|reserve|unpaid|\b(?:os|o s|oslr|osl|case)\b")
_OPEN = r"^(?:o|r|op|(?:re)?open(?:ed)?|active|pending|outstanding|live)$"
_CLOSED = r"^(?:c|cl|s|(?:re)?closed?|settled|final|finali[sz]ed|paid|withdrawn|declined|denied|repudiated|nil)$"
_FIRST_CALENDAR_YEAR = 1800
# A valuation serves for an anniversary that is so many days after it, or before it.
_DAYS_EARLY, _DAYS_LATE = 45, 15


def with_status(reading: Reading, rows: pl.DataFrame, amounts: list[str]) -> pl.DataFrame:
    """Adds `is_open` from the status, or else `outstanding` from such a column among several amounts."""
    if "status" in rows:
        words = rows["status"].str.to_lowercase().str.replace_all(r"[\W_]", "")
        is_open, is_closed = words.str.contains(_OPEN), words.str.contains(_CLOSED)
        reading.refuse_where(
            "status", places(rows.filter(~is_open & ~is_closed)), "is no status that is known. Write open or closed"
        )
        return rows.with_columns(is_open=is_open).drop("status")
    unpaid = [name for name in amounts if _OUTSTANDING.search(headers.words(reading.header(name)))]
    if not 0 < len(unpaid) < len(amounts):
        return rows
    reading.remark(unpaid[0], "a claim is open while this is above 0")
    return rows.with_columns(outstanding=pl.sum_horizontal(pl.col(unpaid).replace(BLANK, 0)))


def open_while_outstanding(rows: pl.DataFrame) -> pl.DataFrame:
    """Once the rows of each claim have been added up."""
    return rows.with_columns(is_open=pl.col("outstanding") > 0).drop("outstanding") if "outstanding" in rows else rows


def _day_number(name: str) -> pl.Expr:
    date = pl.col(name)
    return date // 10_000 * DAYS_PER_YEAR + date // 100 % 100 * 30 + (date % 100).clip(upper_bound=30)


def _with_valuation_dates(reading: Reading, rows: pl.DataFrame) -> tuple[pl.DataFrame, bool]:
    """A year stands for its end. Other whole numbers, such as months of development, only put the rows in order."""
    cells = rows["valued"].unique()
    numbers = [dates.year_of(cell, is_a_year=True) for cell in cells]
    if not all(each is not None and each < 10_000 for each in numbers):
        return rows.with_columns(valued=dates.typed(reading, "valued")[places(rows)]), True
    whole = pl.col("valued").replace_strict(cells, numbers, return_dtype=pl.Int64)
    are_years = all((each or 0) >= _FIRST_CALENDAR_YEAR for each in numbers)
    return rows.with_columns(valued=whole * 10_000 + 1231 if are_years else whole), are_years


def latest_positions(reading: Reading, rows: pl.DataFrame, origin_year: pl.Expr) -> tuple[pl.DataFrame, int | None]:
    """A row for each claim, as its latest valuation describes it; and the day of the listing's own latest."""
    reading.refuse_where("claim", places(rows.filter(pl.col("claim") == "")), "names no claim. Fill it in")
    rows, is_dated = _with_valuation_dates(reading, rows)
    if is_dated:
        early = rows.filter(pl.col("valued") // 10_000 < origin_year)
        reading.refuse_where("valued", places(early), "is before the year of its claim. Correct it")
    positions = _positions(reading, rows)
    latest = positions.filter(pl.col("claim").is_last_distinct())
    superseded = rows.filter(pl.col("valued") < pl.max("valued").over("claim"))
    reading.leave_out(places(superseded), "an earlier valuation of its claim")
    _warn_of_rows_not_chosen(reading, latest["claim"])
    if not is_dated or not len(rows):
        return latest.drop("claim", "valued").sort(AT), None
    positions = positions.with_columns(day=_day_number("valued"))
    valued_on, days = positions.select(pl.max("day")).item(), positions["day"].unique().to_numpy()
    for back in range(1, MOST_ANNIVERSARIES + 1):
        anniversary = valued_on - back * DAYS_PER_YEAR
        if ((days >= anniversary - _DAYS_EARLY) & (days <= anniversary + _DAYS_LATE)).any():
            latest = _with_position(latest, positions.filter(pl.col("day") <= anniversary + _DAYS_LATE), back)
    return latest.drop("claim", "valued").sort(AT), valued_on


def _positions(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    """One for each claim and valuation, in order of the valuations."""
    again = layout.repeats(layout.fingerprints(reading, range(len(reading.grid.columns))), places(rows))
    reading.leave_out(again, "the same in every column as an earlier row", warn=True)
    rows = rows.filter(~pl.col(AT).is_in(again.tolist()))
    parts = rows.filter(~pl.struct("claim", "valued").is_first_distinct())
    reading.warn_at(
        places(parts),
        "its claim has another row at the same valuation, and they are added up as its parts. If one replaces the "
        "other, delete that.",
    )
    added = {"amount": pl.sum("amount"), "outstanding": pl.sum("outstanding"), "is_open": pl.col("is_open").any()}
    others = pl.exclude("claim", "valued", *added).first()
    positions = rows.group_by("claim", "valued", maintain_order=True).agg(
        others, pl.len().alias(FILE_ROWS), *(each for name, each in added.items() if name in rows)
    )
    return open_while_outstanding(positions).sort("valued", AT)


def _with_position(latest: pl.DataFrame, known: pl.DataFrame, back: int) -> pl.DataFrame:
    """A claim stands as it was last valued, and at 0 before it was reported."""
    names = [name for name in ("amount", "is_open") if name in known]
    then = known.filter(pl.col("claim").is_last_distinct()).with_columns(pl.col("amount").clip(lower_bound=0))
    joined = latest.join(then.select("claim", pl.col(names).name.suffix(f"_{back}")), "claim", how="left")
    return joined.with_columns(pl.col(f"{name}_{back}").fill_null(0 if name == "amount" else False) for name in names)


def _warn_of_rows_not_chosen(reading: Reading, claims: pl.Series) -> None:
    """As where a claim was moved to another class, or `where` takes only the rows at which it was open."""
    if reading.places["valued"] in selection.places_filtered_on(reading):
        return
    others = np.concatenate([np.empty(0, np.int64), *(each.rows for each in reading.left_out if each.by_choice)])
    reading.warn_at(
        others[reading.text("claim").gather(others).is_in(claims.implode()).to_numpy()],
        "left out by `where`, though other rows of its claim are taken. If this is a later valuation, that claim is "
        "out of date.",
    )


def with_years_reported(reading: Reading, rows: pl.DataFrame, valued_on: int | None, when: str) -> pl.DataFrame:
    """How many whole years before the listing's valuation each claim was reported."""
    early = pl.col("reported") < pl.col("date") if when == "date" else pl.col("reported") // 10_000 < pl.col("year")
    reading.warn_at(places(rows.filter(early)), f"it is reported before it occurred. Check {setting('reported')}.")
    latest = _day_number("reported").max() if valued_on is None else pl.lit(valued_on)
    years = ((latest - _day_number("reported")) // DAYS_PER_YEAR).clip(lower_bound=0)
    return rows.with_columns(years_reported=years).drop("reported")
