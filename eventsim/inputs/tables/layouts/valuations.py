"""A bordereau that lists each claim at several valuations: its latest position, and those at earlier anniversaries."""

import re

import numpy as np
import polars as pl

from eventsim.inputs.tables import dates, headers, selection
from eventsim.inputs.tables.layouts import layout
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS, places
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.losses.recorded_years import MOST_ANNIVERSARIES, NOT_VALUED, ClaimsListing
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.sources import BLANK
from eventsim.mentions import setting

_OUTSTANDING = re.compile(r"outstanding|reserve|unpaid|\b(?:os|o s|oslr|osl|ocr|rbns|case|res|estimate)\b")
_OPEN = r"^(?:o|r|op|(?:re)?open(?:ed)?|active|pending|outstanding|live)$"
_CLOSED = r"^(?:c|cl|s|(?:re)?closed?|settled|final|finali[sz]ed|paid|withdrawn|declined|denied|repudiated|nil)$"
_FIRST_CALENDAR_YEAR = 1800
_MOVEMENTS = re.compile(r"\b(?:movements?|mvmt|increment\w*|change|delta|transactions?)\b")
_DAYS_LATE = 15  # by which a valuation may follow the anniversary that it serves
_DAYS_OUT_OF_STEP = 45


def with_status(reading: Reading, rows: pl.DataFrame, amounts: list[str]) -> pl.DataFrame:
    """Adds `is_open` from the status, or else `outstanding` from such a column among several amounts."""
    if "status" in rows:
        words = rows["status"].str.to_lowercase().str.replace_all(r"[\W_]", "")
        is_open, is_closed = words.str.contains(_OPEN), words.str.contains(_CLOSED)
        reading.refuse_where(
            "status", places(rows.filter(~is_open & ~is_closed)), "is not a known status. Write open or closed"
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


def _to_its_end(cell: str) -> int:
    """What takes the first day of a month or a quarter, as YYYYMMDD, to its last."""
    is_a_period = dates.is_date(cell) and isinstance(dates.take_apart(cell), dates.Month)
    return (229 if "q" in cell.casefold() else 29) if is_a_period else 0


def _with_valuation_dates(reading: Reading, rows: pl.DataFrame) -> tuple[pl.DataFrame, bool]:
    """A year stands for its end. Other whole numbers, such as months of development, only put the rows in order."""
    cells = rows["valued"].unique()
    numbers = [dates.year_of(cell, is_a_year=True) for cell in cells]
    if not all(each is not None and each < 10_000 for each in numbers):
        to_the_end = pl.col("valued").replace_strict(cells, list(map(_to_its_end, cells)), return_dtype=pl.Int64)
        days = dates.typed(reading, "valued")[places(rows)]
        reading.remarks["valued"] = [each.replace("first day", "end") for each in reading.remarks.get("valued", ())]
        return rows.with_columns(valued=to_the_end + pl.Series(days)), True
    whole = pl.col("valued").replace_strict(cells, numbers, return_dtype=pl.Int64)
    are_years = all((each or 0) >= _FIRST_CALENDAR_YEAR for each in numbers)
    return rows.with_columns(valued=whole * 10_000 + 1231 if are_years else whole), are_years


def latest_positions(reading: Reading, rows: pl.DataFrame, origin_year: pl.Expr) -> pl.DataFrame:
    """A row for each claim, as its latest valuation describes it."""
    if not len(rows):
        return rows.drop("claim", "valued")
    reading.refuse_where("claim", places(rows.filter(pl.col("claim") == "")), "names no claim. Fill it in")
    rows, is_dated = _with_valuation_dates(reading, rows)
    if is_dated:
        early = rows.filter(pl.col("valued") // 10_000 < origin_year)
        reading.refuse_where("valued", places(early), "is before the year of its claim. Correct it")
    _check_years(reading, rows, origin_year)
    positions = _accumulated(rows) if _listing(reading).movements else _as_listed(reading, rows)
    positions = open_while_outstanding(positions).sort("valued", AT)
    latest = positions.filter(pl.col("claim").is_last_distinct())
    _warn_of_rows_not_chosen(reading, latest["claim"])
    if is_dated:
        # The classes of one file may each have valuations of their own.
        positions = positions.with_columns(day=_day_number("valued"))
        classes = latest.partition_by("group") if "group" in rows else [latest]
        parts = (_with_history(reading, each, positions.join(each, "claim", how="semi")) for each in classes)
        latest = pl.concat(parts, how="diagonal")
        earlier, were_open = (pl.selectors.matches(rf"^{name}_\d+$") for name in ("amount", "is_open"))
        latest = latest.with_columns(earlier.fill_null(NOT_VALUED), were_open.fill_null(False))
    return latest.drop("claim", "valued").sort(AT)


def _listing(reading: Reading) -> ClaimsListing:
    assert isinstance(reading.table, ClaimsListing)
    return reading.table


def _check_years(reading: Reading, rows: pl.DataFrame, origin_year: pl.Expr) -> None:
    dated = rows.with_columns(origin=origin_year)
    two_at_once = dated.filter(pl.col("origin") != pl.first("origin").over("claim", "valued"))
    reading.refuse_where(
        "claim", places(two_at_once), "is in two years at one valuation. Give each claim an id of its own"
    )
    reading.warn_at(
        places(dated.filter(pl.col("origin") != pl.first("origin").over("claim"))),
        "its claim has rows in several years, and counts in the year of its latest row. If different claims share an "
        "id, change the ids.",
    )


def _by_valuation(rows: pl.DataFrame) -> pl.DataFrame:
    added = {"amount": pl.sum("amount"), "outstanding": pl.sum("outstanding"), "is_open": pl.col("is_open").any()}
    others, own = pl.exclude("claim", "valued", *added).first(), (added[name] for name in added if name in rows)
    return rows.group_by("claim", "valued", maintain_order=True).agg(others, pl.len().alias(FILE_ROWS), *own)


def _accumulated(rows: pl.DataFrame) -> pl.DataFrame:
    running = [name for name in ("amount", "outstanding", FILE_ROWS) if name in (*rows.columns, FILE_ROWS)]
    return _by_valuation(rows).sort("valued", AT).with_columns(pl.col(running).cum_sum().over("claim"))


def _as_listed(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    if _listing(reading).movements is None:
        _refuse_movements(reading, rows)
    again = layout.repeats(layout.fingerprints(reading, range(len(reading.grid.columns))), places(rows))
    reading.leave_out(again, "the same in every column as an earlier row", warn=True)
    rows = rows.filter(~pl.col(AT).is_in(again.tolist()))
    reading.warn_at(
        places(rows.filter(~pl.struct("claim", "valued").is_first_distinct())),
        "its claim has another row at the same valuation, and they are added up as its parts. If one row replaces the "
        "other, delete the older row.",
    )
    superseded = rows.filter(pl.col("valued") < pl.max("valued").over("claim"))
    reading.leave_out(places(superseded), "an earlier valuation of its claim")
    return _by_valuation(rows)


def _refuse_movements(reading: Reading, rows: pl.DataFrame) -> None:
    """The latest of a claim's movements is nothing like its position."""
    named = [each for each in map(reading.header, ("amount", "valued")) if _MOVEMENTS.search(headers.words(each))]
    negative = rows.select(
        pl.any_horizontal(pl.selectors.by_name("amount", "outstanding", require_all=False) < 0).sum()
    )
    if named or negative.item() > max(len(rows) / 50, 1):
        sign = f"its column '{named[0]}'" if named else "its negative amounts"
        reading.refuse(
            f"seems, from {sign}, to list movements, not positions. If so, add {setting('movements', True)}. Otherwise "
            "set it to false"
        )


def _with_history(reading: Reading, latest: pl.DataFrame, positions: pl.DataFrame) -> pl.DataFrame:
    """Adds the positions at each anniversary whose valuations are as fresh as those at the latest."""
    days, date = positions["day"].to_numpy(), positions.select(pl.max("valued")).item()
    valued_on = int(days.max())
    years_back, days_early = np.divmod(valued_on + _DAYS_LATE - days, DAYS_PER_YEAR)
    in_last, in_the_one_before = np.count_nonzero(years_back == 0), np.count_nonzero(years_back == 1)
    if _listing(reading).develop and 10 * in_last < in_the_one_before:
        reading.refuse_where(
            "valued",
            latest.filter(pl.col("valued") == date)[AT].to_numpy(),
            "is a year after nearly all others. Correct it",
        )
    seen: list[int] = []
    for back in range(1, MOST_ANNIVERSARIES + 1):
        if len(own := days_early[years_back == back]):
            are_transactions = len(np.unique(own)) > max(min(len(own), DAYS_PER_YEAR) / 2, 4)
            staleness = np.quantile(own, 0.1) - np.quantile(days_early[years_back == 0], 0.1)
            if are_transactions or abs(staleness) <= _DAYS_OUT_OF_STEP:
                latest, seen = _with_position(latest, positions.filter(years_back >= back), back), [*seen, back]
    reading.remark(
        "valued", f"the latest is in {date // 10_000}-{date // 100 % 100:02}, with {len(seen)} anniversaries"
    )
    if "is_open" in latest and not _listing(reading).movements:
        reading.warn_at(
            places(latest.filter("is_open", _day_number("valued") <= valued_on - DAYS_PER_YEAR + _DAYS_LATE)),
            "the claim is open, and has not been valued for a year or more. It stays as it was then.",
        )
    return latest.with_columns(valued_on=valued_on)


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


def with_years_reported(reading: Reading, rows: pl.DataFrame, when: str) -> pl.DataFrame:
    """How many whole years before the listing's valuation each claim was reported."""
    early = pl.col("reported") < pl.col("date") if when == "date" else pl.col("reported") // 10_000 < pl.col("year")
    reading.warn_at(places(rows.filter(early)), f"it is reported before it occurred. Check {setting('reported')}.")
    latest = pl.col("valued_on") if "valued_on" in rows else _day_number("reported").max()
    years = ((latest - _day_number("reported")) // DAYS_PER_YEAR).clip(lower_bound=0)
    return rows.with_columns(years_reported=years).drop("reported")
