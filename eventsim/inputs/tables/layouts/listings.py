"""Listings of claims, and year loss tables."""

import re

import numpy as np
import polars as pl

from eventsim.inputs.tables import dates, headers
from eventsim.inputs.tables.grid import filled
from eventsim.inputs.tables.layouts import layout, oed
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS, Layout, places
from eventsim.inputs.tables.reading import Reading
from eventsim.models.treaty.oed import FIELDS
from eventsim.models.treaty.recorded_years import ClaimsListing

_CALENDAR_YEARS = (1800, 2200)
_EXCEL_SERIALS = (25_569, 60_000)
_LONGEST_EVENT_DAYS = 31
_VALUATION = re.compile(r"\b(?:as ?at|as ?of|e?valuation|snapshot|dev|development)\b")
_CLAIM_ID = re.compile(r"(?:claim|loss)(?: (?:id|no|nr|num|number|ref|reference|#))|claim|ref|reference")


class ListingLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        listing = reading.table
        assert isinstance(listing, ClaimsListing)
        layout.refuse_alternatives(reading, rows)
        when = "date" if "date" in rows else "year"
        if len(rows):
            _check_years(reading, listing, rows, when)
        rows = oed.with_namibia(reading, rows)
        if "event" in rows:
            rows = _with_events(reading, rows, when)
        if "claim" in rows:
            layout.warn_of_duplicates(reading, "entries", "Each is added to its claim.")
            rows = _by_claim(reading, rows, when)
        elif not layout.warn_of_duplicates(reading, "claims", "Each is counted."):
            _warn_of_repeated_ids(reading)
        if "sum_insured" in rows:
            above = places(rows.filter(pl.col("amount") > pl.col("sum_insured")))
            reading.warn_at(above, "the claim is above its sum insured. Check that both are in the same units.")
        if listing.where and None in (listing.first_year, listing.last_year):
            _warn_of_lost_years(reading, rows, when)
        return rows


def _year(when: str) -> pl.Expr:
    return pl.col("date") // 10_000 if when == "date" else pl.col("year")


def _check_years(reading: Reading, listing: ClaimsListing, rows: pl.DataFrame, when: str) -> None:
    years = rows.select(_year(when).unique()).to_series().to_numpy()
    first, last = int(years.min()), int(years.max())
    if listing.first_year is not None and listing.last_year is not None:
        if listing.first_year <= first and last <= listing.last_year:
            return
        if not _CALENDAR_YEARS[0] <= listing.first_year <= listing.last_year <= _CALENDAR_YEARS[1]:
            return
    # A spreadsheet shows an empty date as one in 1899 or 1900.
    usual = (years >= (1901 if when == "date" else _CALENDAR_YEARS[0])) & (years <= _CALENDAR_YEARS[1])
    is_date = np.array(
        [
            len(str(year)) in (6, 8) and dates.is_date(f"{year}01"[:8]) and 1900 < int(str(year)[:4]) < 2100
            for year in years[:1000]
        ]
    )
    remedy = "Correct it" + (', or read the column with date = "..."' * (when == "year"))
    if 2 * usual.sum() >= len(years) and not usual.all():
        odd = rows.filter(_year(when).is_in(years[~usual].tolist()))
        reading.refuse_where(when, places(odd), f"is far from the other years. {remedy}")
    if is_date.all() or _EXCEL_SERIALS[0] <= first <= last <= _EXCEL_SERIALS[1]:
        reading.refuse_where(
            when, places(rows), f"seems to be a date, not a year. {remedy}, or give first_year and last_year"
        )
    is_whole_table = first == 1 and (last == 1 or (last % 100 == 0 and len(years) > last / 2))
    if not usual.all() and not is_whole_table and None in (listing.first_year, listing.last_year):
        span = f"{first if listing.first_year is None else listing.first_year:,} to {listing.last_year or last:,}"
        reading.warn(
            f"its years are taken to run from {span}, but a simulated year without a loss has no row. "
            "Give the whole span with first_year and last_year."
        )


def _with_events(reading: Reading, rows: pl.DataFrame, when: str) -> pl.DataFrame:
    """A placeholder that was not recognised shows as one event that lasts for months."""
    day = (
        pl.col("date") // 10_000 * 360 + pl.col("date") // 100 % 100 * 30 + pl.col("date") % 100
        if when == "date"
        else pl.col("year") * 360
    )
    spans = (
        rows.lazy()
        .filter(pl.col("event") != "")
        .group_by("event")
        .agg(days=day.max() - day.min(), first=pl.min(AT), claims=pl.len())
    )
    events = spans.filter(pl.col("claims") > 1).sort("first").collect()
    long = events.filter(pl.col("days") > _LONGEST_EVENT_DAYS)["event"]
    counts_from_0 = when == "date" and "0" not in long and "1" in rows["event"] and "" in rows["event"]
    if "0" in events["event"] and not counts_from_0:
        reading.warn(f"in '{reading.header('event')}', 0 is read as no event. If it is one, give it another id.")
        rows = rows.with_columns(pl.col("event").replace("0", ""))
    if when == "date" and len(long := long.filter(long != "0")):
        more = f" and {len(long) - 1:,} more" * (len(long) > 1)
        reading.warn(
            f"the claims of the event '{long[0]}'{more} lie more than a month apart. If that means no event, "
            "leave it blank."
        )
    return rows


def _by_claim(reading: Reading, rows: pl.DataFrame, when: str) -> pl.DataFrame:
    """Each claim has its earliest date. A row without an id is a claim by itself."""
    has_event = "event" in rows
    named = pl.col("event").filter(pl.col("event") != "")
    is_shared = (pl.col("claim") != "") & pl.col("claim").is_duplicated()
    rows = rows.with_columns(is_shared.alias("shared"), pl.lit(1, pl.UInt32).alias(FILE_ROWS))
    shared = rows.filter("shared")
    for place in reading.unread if len(shared) else ():
        if _VALUATION.search(headers.words(header := reading.grid.headers[place])):
            reading.warn(
                f"a claim's rows are added up as movements. If they are its positions at each '{header}', "
                "take only the latest with `where`."
            )
    of_risk = [name for name in ("sum_insured", "limit", *FIELDS) if name in rows]
    for name in of_risk:
        unlike = shared.filter(pl.col(name) != pl.first(name).over("claim"))
        reading.refuse_where(name, places(unlike), "is not what an earlier row gives this claim. Make them agree")
    claims = (
        shared.group_by("claim")
        .agg(
            pl.min(AT, when),
            pl.sum("amount", FILE_ROWS),
            *map(pl.first, of_risk),
            *([named.first().fill_null(""), named.n_unique().alias("events")] if has_event else []),
            years=_year(when).n_unique(),
        )
        .sort(AT)
    )
    if has_event:
        reading.refuse_where(
            "claim", places(claims.filter(pl.col("events") > 1)), "has rows in different events. Give it one"
        )
    reading.warn_at(
        places(claims.filter(pl.col("years") > 1)), "the claim has rows in several years, and counts in the first."
    )
    reversed_in_full = claims.filter(pl.col("amount") == 0)["claim"]
    reading.leave_out(
        places(shared.filter(pl.col("claim").is_in(reversed_in_full.implode()))), "the claim's rows add up to 0"
    )
    kept = [name for name in rows.columns if name not in ("claim", "shared")]
    rows = pl.concat(
        [rows.filter(~pl.col("shared")).select(kept), claims.filter(pl.col("amount") != 0).select(kept)]
    ).sort(AT)
    problem = "has rows that add up to less than 0. Add the claim's other rows, or correct it"
    reading.refuse_where("claim", places(rows.filter(pl.col("amount") < 0)), problem)
    return rows


def _warn_of_repeated_ids(reading: Reading) -> None:
    for place in reading.unread:
        if _CLAIM_ID.fullmatch(headers.words(header := reading.grid.headers[place])):
            named = reading.among_kept(filled(reading.grid.columns[place].text))
            again = layout.repeats(layout.fingerprints(reading, [place]), named)
            reading.warn_at(
                again,
                f"""'{header}' is a duplicate of an earlier row's. Each row counts as a claim; claim = """
                f""""{header}" adds them up.""",
            )


def _warn_of_lost_years(reading: Reading, rows: pl.DataFrame, when: str) -> None:
    """The years in which only the other rows have claims were observed too."""
    taken = rows.select(_year(when)).to_series()
    others = np.concatenate([each.rows for each in reading.left_out if each.by_choice] or [np.empty(0, np.int64)])
    cells = reading.text(when).gather(others).unique().head(50_000)
    years = {year for cell in cells if (year := dates.year_of(cell, when == "year")) is not None}
    if len(taken) and (outside := sorted(year for year in years if not taken.min() <= year <= taken.max())):  # type: ignore[operator]
        reading.warn(
            f"the rows that `where` takes run from {taken.min()!r} to {taken.max()!r}, but others fall in {outside[0]}"
            f"{f' to {outside[-1]}' * (len(outside) > 1)}. To count those years as free of claims, give "
            "first_year and last_year."
        )
