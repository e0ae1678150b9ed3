"""Listings of claims, and year loss tables."""

import re

import numpy as np
import polars as pl

from eventsim.inputs.tables import dates, headers
from eventsim.inputs.tables.amounts import UNKNOWN_AMOUNT
from eventsim.inputs.tables.grid import filled
from eventsim.inputs.tables.layouts import layout, valuations
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS, Layout, places
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.grouping import extremes
from eventsim.insurance.losses.recorded_years import ClaimsListing
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.oed_tables import FIELDS
from eventsim.kernel.sources import BLANK
from eventsim.mentions import setting

_CALENDAR_YEARS = (1800, 2200)
_EXCEL_SERIALS = (25_569, 60_000)
_LONGEST_EVENT_DAYS = 31
_BELOW_ZERO = "the claim comes to less than 0"
_VALUATION = re.compile(
    r"\b(?:as ?at|as ?of|e?valuation|e?valuated|valued|e?val|snapshot|dev|development|bordereau|bdx|position|extract)\b"
)
_CLAIM_ID = re.compile(r"(?:claim|loss)(?: (?:id|no|nr|num|number|ref|reference|#))|claim|ref|reference")


class ListingLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        listing = reading.table
        assert isinstance(listing, ClaimsListing)
        layout.refuse_alternatives(reading, rows)
        parts = [name for name in rows.columns if name.partition(" ")[0] == "amount"]
        rows = _with_parts_added(reading, valuations.with_status(reading, rows, parts), parts)
        if is_undated := not {"date", "year"} & set(rows.columns):
            rows = rows.with_columns(year=pl.lit(0, pl.Int64))
        when = "date" if "date" in rows else "year"
        if len(rows) and not is_undated:
            _check_years(reading, listing, rows, when)
        if "event" in rows:
            rows = _with_events(reading, rows, when)
        if "valued" in rows:
            rows = valuations.latest_positions(reading, rows, _year(when))
        elif "claim" in rows:
            layout.warn_of_duplicates(reading, "entries", "Each is added to its claim.")
            layout.name_what_parts_rows(reading, rows.filter(pl.col("claim") != ""), ["claim"], "claim")
            rows = _by_claim(reading, rows, when)
        else:
            _refuse_reversals(reading, rows)
            layout.name_sets_of_rows(reading, rows, [name for name in (when, "event", *FIELDS) if name in rows])
            # Where there is nothing but an amount, two claims may well be alike.
            if len(reading.grid.columns) == 1 or not layout.warn_of_duplicates(reading, "claims", "Each is counted."):
                _warn_of_repeated_ids(reading)
        rows = _without_negative_claims(reading, valuations.open_while_outstanding(rows))
        if "reported" in rows:
            rows = valuations.with_years_reported(reading, rows, when)
        if "sum_insured" in rows:
            above = places(rows.filter(pl.col("amount") > pl.col("sum_insured")))
            reading.warn_at(above, "the claim is above its sum insured. Check that both are in the same units.")
        if None in (listing.first_year, listing.last_year) and not is_undated:
            _warn_of_lost_years(reading, rows, when)
        return rows


def _with_parts_added(reading: Reading, rows: pl.DataFrame, parts: list[str]) -> pl.DataFrame:
    if len(parts) == 1:
        return rows
    reading.titles["amount"] = " + ".join(map(reading.header, parts))
    total = pl.sum_horizontal(pl.col(parts).replace(BLANK, 0))
    return rows.with_columns(amount=total).drop(set(parts) - {"amount"})


def _columns_of_ids(reading: Reading) -> list[int]:
    names = {at: headers.words(reading.grid.headers[at]) for at in reading.unread}
    return [at for at, words in names.items() if words == "id" or _CLAIM_ID.fullmatch(words)]


def _refuse_reversals(reading: Reading, rows: pl.DataFrame) -> None:
    """Leaving out a row that reverses part of a claim would overstate that claim."""
    if not len(negative := rows.filter(pl.col("amount") < 0)):
        return
    for place in _columns_of_ids(reading):
        ids, header = layout.cells(reading, place, rows), reading.grid.headers[place]
        reversing = rows.filter(pl.col("amount") < 0, ids.is_duplicated() & (ids != ""))
        remedy = f"Add up the rows of each claim with {setting('claim', header)}"
        _refuse_negative(reading, reversing, f"and seems to reverse another row. {remedy}")
    if not _columns_of_ids(reading):
        mirrored = negative.filter((-pl.col("amount")).is_in(rows["amount"].implode()))
        remedy = f"Name the column of claims' ids with {setting('claim')}"
        _refuse_negative(reading, mirrored, f"and seems to reverse another row. {remedy}")


def _refuse_negative(reading: Reading, rows: pl.DataFrame, problem: str) -> None:
    for at in places(rows)[:1]:
        reading.refuse_row(at, f"'{reading.header('amount')}' is negative, {problem}")


def _without_negative_claims(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    """Such as a release on a claim from before the listing."""
    negative = rows.filter(pl.col("amount") < 0)
    if 2 * len(negative) > len(rows):
        _refuse_negative(reading, negative, "as most claims here are. Give losses as positive amounts")
    if not len(negative):
        return rows
    members = places(negative)
    if "claim" in reading.places:
        ids = reading.text("claim")
        members = np.union1d(members, np.flatnonzero(ids.is_in(ids.gather(members).implode()).to_numpy() & filled(ids)))
    total = negative["amount"].sum() / CENTS_PER_UNIT
    reading.leave_out(members, f"{_BELOW_ZERO} ({total:,.2f} in all)", warn=True)
    return rows.filter(pl.col("amount") >= 0)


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
    remedy = "Correct it" + (f", or read the column with {setting('date')}" * (when == "year"))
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
    codes, events = reading.numbered(rows["event"])
    days = rows.select(day).to_series().to_numpy()
    first, last = extremes(codes, days, len(events))
    long = events.filter((last - first > _LONGEST_EVENT_DAYS) & filled(events))
    counts_from_0 = when == "date" and "0" not in long and "1" in rows["event"] and "" in rows["event"]
    if (rows["event"] == "0").sum() > 1 and not counts_from_0:
        reading.warn(f"in '{reading.header('event')}', 0 is read as no event. If it is an event, give it another id.")
        rows = rows.with_columns(pl.col("event").replace("0", ""))
    if when == "date" and len(long := long.filter(long != "0")):
        more = f" and {len(long) - 1:,} more" * (len(long) > 1)
        reading.warn(
            f"the claims of the event '{long[0]}'{more} lie more than a month apart. If that name means no event, "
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
    if len(shared) and (_valuations(reading) or _repeat_their_amounts(shared)):
        reading.warn(f"a claim's rows are added up as movements. If they are its positions, {_valued_by(reading)}.")
    of_risk = [name for name in ("sum_insured", "limit", "floor", "group", *FIELDS) if name in rows]
    for name in of_risk:
        unlike = shared.filter(pl.col(name) != pl.first(name).over("claim"))
        reading.refuse_where(name, places(unlike), "is not what an earlier row gives this claim. Make them agree")
    if "is_open" in rows:
        unlike = shared.filter(pl.col("is_open") != pl.first("is_open").over("claim"))
        remedy = f"Put the rows in order with {setting('valued')} and {setting('movements', True)}"
        reading.refuse_where("status", places(unlike), f"is not what an earlier row gives this claim. {remedy}")
    claims = (
        shared.group_by("claim")
        .agg(
            pl.min(AT, when),
            pl.sum("amount", FILE_ROWS),
            *map(pl.first, of_risk),
            *(pl.min("reported"),) * ("reported" in rows),
            *[pl.last("is_open")] * ("is_open" in rows),
            *[pl.sum("outstanding")] * ("outstanding" in rows),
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
    return pl.concat(
        [rows.filter(~pl.col("shared")).select(kept), claims.filter(pl.col("amount") != 0).select(kept)]
    ).sort(AT)


def _warn_of_repeated_ids(reading: Reading) -> None:
    for place in reading.unread:
        if _CLAIM_ID.fullmatch(headers.words(header := reading.grid.headers[place])):
            named = reading.among_kept(filled(reading.grid.columns[place].text))
            again = layout.repeats(layout.fingerprints(reading, [place]), named)
            claim = setting("claim", header)
            remedy = f"If they are its positions at several dates, add {claim} and {_valued_by(reading)}"
            if not _valuations(reading):
                remedy += f". If they are movements, {claim} alone adds them up"
            reading.warn_at(
                again, f"'{header}' is a duplicate of an earlier row's. Each row counts as a claim. {remedy}."
            )


def _valuations(reading: Reading) -> list[str]:
    return [each for at in reading.unread if _VALUATION.search(headers.words(each := reading.grid.headers[at]))]


def _valued_by(reading: Reading) -> str:
    return f"take the latest with {setting('valued', next(iter(_valuations(reading)), '...'))}"


def _repeat_their_amounts(shared: pl.DataFrame) -> bool:
    """Positions often stand still from one valuation to the next, and movements seldom repeat."""
    by_claim = shared.group_by("claim").agg(repeats=pl.n_unique("amount") < pl.len())
    return bool(by_claim["repeats"].sum() > max(len(by_claim) / 5, 1))


def _warn_of_lost_years(reading: Reading, rows: pl.DataFrame, when: str) -> None:
    """The years in which only the other rows have claims were observed too."""
    taken = rows.select(_year(when)).to_series()
    claims = (
        each for each in reading.left_out if each.by_choice or each.reason.startswith((UNKNOWN_AMOUNT, _BELOW_ZERO))
    )
    others = np.concatenate([each.rows for each in claims] or [np.empty(0, np.int64)])
    cells = reading.text(when).gather(others).unique().head(50_000)
    years = {year for cell in cells if (year := dates.year_of(cell, when == "year")) is not None}
    if len(taken) and (outside := sorted(year for year in years if not taken.min() <= year <= taken.max())):  # type: ignore[operator]
        reading.warn(
            f"the rows that are used run from {taken.min()!r} to {taken.max()!r}, but others fall in {outside[0]}"
            f"{f' to {outside[-1]}' * (len(outside) > 1)}. To count those years as free of claims, give "
            "first_year and last_year."
        )
