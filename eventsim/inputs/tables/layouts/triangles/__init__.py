"""Triangles: long, wide, or a listing of payments. Each becomes cells, in order of origin and age."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from eventsim.inputs.tables import ages, headers
from eventsim.inputs.tables.grid import Grid
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS, Layout, places, warn_of_duplicates
from eventsim.inputs.tables.layouts.triangles import accumulation, dating, wide
from eventsim.inputs.tables.reading import Reading
from eventsim.kernel.sources import BLANK, TableFile
from eventsim.mentions import setting, where_setting


class TriangleLayout(Layout):
    def with_headers(self, table: TableFile, grid: Grid, wanted: Wanted) -> Grid:
        return wide.with_headers(grid, across) if (across := _across(grid.headers, wanted)) else grid

    def wanted(self, origin: str, table: TableFile, found: Sequence[str], wanted: Wanted) -> Wanted:
        if across := _across(found, wanted):
            return wide.wanted_in(table, list(found), across, wanted, _has(found, wanted, "origin"))
        is_named = "payment_date" in (table.columns or {})
        is_listing = is_named or (_has(found, wanted, "payment_date") and not _has(found, wanted, "development"))
        return {
            name: each for name, each in wanted.items() if name != ("development" if is_listing else "payment_date")
        }

    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        for name in reading.of_kind("money"):  # here a blank is no amount, and not 0
            reading.remarks[name] = [each for each in reading.remarks.get(name, ()) if "without a value" not in each]
        cells = _cells(reading, rows)
        if cells.is_empty():
            reading.refuse("has no amounts below its header. Check the file")
        if is_listing := "payment_date" in cells:
            warn_of_duplicates(reading, "payments", "Each is counted.")
        last_paid = dating.month_of(cells["payment_date"]).max() if is_listing else None
        cells = dating.of_payments(reading, cells) if is_listing else dating.of_cells(reading, cells)
        cells = cells.with_columns((pl.col(AT).is_first_distinct()).cast(pl.Int64).alias(FILE_ROWS))
        if not is_listing and dating.table_of(reading).cumulative is not False:
            _refuse_two_amounts(reading, cells)
        if "premium" in cells:
            _refuse_two_premiums(reading, cells)
        if accumulation.holds_case_reserves(reading):
            reading.warn(
                "seems to include case reserves. If so, the reserve is only what is not "
                "yet reported, and its cash flows are the times of reporting."
            )
        cells = accumulation.accumulated(reading, cells, is_listing)
        if "premium" in cells:  # once for each origin, so that the account's total is the premium
            premium = pl.when(pl.col("start").is_first_distinct()).then(pl.max("premium").over("start"))
            cells = cells.with_columns(premium=premium.otherwise(BLANK))
        return cells.with_columns(is_incomplete=(pl.col("valued") - 1 > pl.lit(last_paid)).fill_null(False))


def _has(found: Sequence[str], wanted: Wanted, name: str) -> bool:
    return name in wanted and any(headers.places_of(each, found) for each in wanted[name].headers)


def _across(found: Sequence[str], wanted: Wanted) -> list[int]:
    return [] if _has(found, wanted, "development") and _has(found, wanted, "amount") else ages.places_across(found)


def _cells(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    """One row for each amount that is given."""
    if across := [name for name in rows.columns if name.startswith(wide.AT_AN_AGE)]:
        rows = wide.unpivoted(reading, rows, across)
    cells = rows.filter(pl.col("amount") != BLANK)
    empty = np.setdiff1d(places(rows), places(cells))
    # The future is often there as blank rows, but a whole origin may only have paid nothing yet.
    lost = rows.filter(~pl.col("origin").is_in(cells["origin"].implode()) | ("payment_date" in rows))
    reading.leave_out(
        np.intersect1d(empty, places(lost)), "no amount is given. If nothing was paid, write 0", warn=True
    )
    reading.leave_out(empty, "no amount is given")
    return cells


def _refuse_two_premiums(reading: Reading, cells: pl.DataFrame) -> None:
    given = cells.filter(pl.col("premium") != BLANK)
    if len(other := given.filter(pl.col("premium") != pl.first("premium").over("origin"))):
        reading.refuse_where(
            "premium",
            places(other),
            f"is a second premium for {other['origin'][0]}. Give each origin one, or leave the column unread with "
            f"{setting('columns', {'premium': ''})}",
        )


def _repeated(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.filter(pl.struct("origin", "age").is_duplicated())


def _refuse_two_amounts(reading: Reading, cells: pl.DataFrame) -> None:
    if (repeated := _repeated(cells)).is_empty():
        return
    same = repeated.filter(origin=repeated["origin"][0], age=repeated["age"][0])
    remedy = f"Leave one out, or if they are payments to be added up, add {setting('cumulative', False)}"
    for place in reading.unread:
        values = reading.grid.columns[place].text
        is_a_label = values.filter(reading.kept).n_unique() * 3 <= cells.height
        if is_a_label and values.gather(same[AT]).n_unique() > 1:
            choice = where_setting(reading.grid.headers[place], values[same[AT][0]])
            remedy = f"If it holds several triangles, choose one, as in {choice}"
            break
    reading.refuse_row(
        same[AT][1],
        f"is a second amount for {same['origin'][0]} at development {same['development'][0]}, after row "
        f"{reading.grid.numbers[same[AT][0]]}. {remedy}",
    )
