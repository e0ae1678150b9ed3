"""Tells a cumulative triangle from an incremental one, and gives each cell its amount `to_date`."""

import re

import numpy as np
import polars as pl

from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS
from eventsim.inputs.tables.layouts.triangles.dating import table_of
from eventsim.inputs.tables.layouts.triangles.padding import MOVES
from eventsim.inputs.tables.reading import Reading
from eventsim.mentions import setting

_KINDS = {True: "cumulative", False: "incremental"}


def accumulated(reading: Reading, cells: pl.DataFrame, is_listing: bool) -> pl.DataFrame:
    if is_listing and table_of(reading).cumulative:
        reading.refuse("is a listing of payments, which are added up. Leave out `cumulative`")
    cells = cells.sort("start", "age", maintain_order=True)
    is_cumulative = not is_listing and _is_cumulative(reading, cells)
    reading.remark("amount" if "amount" in reading.places else "origin", f"amounts are {_KINDS[is_cumulative]}")
    if is_cumulative:
        _refuse_uneven_steps(reading, cells)
        return cells.with_columns(to_date="amount")
    return _without_gaps(reading, cells, is_listing).with_columns(to_date=pl.col("amount").cum_sum().over("start"))


def _is_cumulative(reading: Reading, cells: pl.DataFrame) -> bool:
    given, said, seen = table_of(reading).cumulative, _by_its_words(reading), _by_its_shape(cells)
    if said is None and seen is not True and holds_case_reserves(reading):
        said = True  # such amounts may fall far, and their movements are seldom tabled
    if given is not None:
        if seen is not None and seen != given and said != given:
            reading.warn(f"is read as {_KINDS[given]}, as `cumulative` says, but its amounts look {_KINDS[seen]}.")
        return given
    if len(answers := {said, seen} - {None}) != 1:
        reading.refuse(
            f"does not show whether its amounts are cumulative. Add {setting('cumulative', True)} if each includes the "
            f"earlier ones, or else {setting('cumulative', False)}"
        )
    if said is None and not seen:
        reading.warn(
            "is read as incremental, since its amounts fall away with development. Confirm it with "
            f"{setting('cumulative', False)}."
        )
    elif said is None and _a_column_falls(cells):
        remedy = f"Confirm it with {setting('cumulative', True)}, or set it to false"
        reading.warn(f"is read as cumulative, though a column falls below the one before it. {remedy}.")
    return bool(answers.pop())


def _a_column_falls(cells: pl.DataFrame) -> bool:
    steps = cells.with_columns(before=pl.col("amount").shift().over("start")).drop_nulls("before")
    columns = steps.filter(pl.col("amount") != 0).group_by("age").agg(pl.col("amount", "before").cast(float).sum())
    return (columns["amount"] < 0.97 * columns["before"]).any()


def _refuse_uneven_steps(reading: Reading, cells: pl.DataFrame) -> None:
    months = cells["months"][0]
    for dates in (cells["age"].unique().sort() * months, cells["valued"].unique().sort()):
        if (dates.diff() > months).sum() > 1:
            reading.refuse(
                f"has steps of {months} months and longer ones, but all steps must be of the same length. Keep only "
                "the columns that are evenly spaced"
            )


def holds_case_reserves(reading: Reading) -> bool:
    text = next(filter(None, _texts_about_the_amounts(reading)), "").casefold()
    return re.search("incurred|reported", text) is not None and "paid" not in text


def _texts_about_the_amounts(reading: Reading) -> tuple[str, str]:
    """Their header, and the titles."""
    titles = (*(cell for row in reading.grid.above for cell in row), reading.grid.sheet or "")
    return reading.header("amount") if "amount" in reading.places else "", " ".join(titles)


def _by_its_words(reading: Reading) -> bool | None:
    for text in _texts_about_the_amounts(reading):
        is_incremental = re.search(r"(?i)increment|(?<![a-z])(?:incr|non.?cum)", text) is not None
        if is_incremental != (re.search(r"(?i)(?<![a-z])(?<!non.)cum(?:ul|(?![a-z]))", text) is not None):
            return not is_incremental
    return None


def _by_its_shape(cells: pl.DataFrame) -> bool | None:
    """Cumulative amounts seldom fall far. Incremental ones fall as much as they rise, and end well below their peak."""
    # Zeros after the last movement may only fill the future.
    known = cells.filter(pl.col("valued") <= (cells.filter(MOVES)["valued"].max() or 0))
    rows = [np.array(each, float) for each in known.group_by("start", maintain_order=True).agg("amount")["amount"]]
    if not (rows := [row for row in rows if len(row) > 1 and row.any()]):
        return True
    changes = np.concatenate([np.diff(row) / np.abs(row).max() for row in rows])
    ends = np.array([abs(row[-1]) / np.abs(row).max() for row in rows])
    falls, rises = -changes[changes < 0].sum(), changes[changes > 0].sum()
    older = np.median(ends[: (len(ends) + 1) // 2])
    if older >= 0.75 and (falls <= rises / 4 or falls <= 0.05 * len(changes)):
        return True
    return False if older <= 0.3 and falls >= rises else None


def _without_gaps(reading: Reading, cells: pl.DataFrame, is_listing: bool) -> pl.DataFrame:
    """Where nothing is given up to the valuation, nothing was paid."""
    months, label_step, last_age = (max(cells[name].unique()) for name in ("months", "label_step", "age"))
    premium = [pl.max("premium")] if "premium" in cells else []
    origins = cells.group_by("start").agg(
        pl.first("origin", AT, "months", "label_step"),
        *premium,
        first_valued=(pl.col("valued") - pl.col("age") * months).first(),
        first_label=(pl.col("label") - pl.col("age") * label_step).first(),
    )
    every = origins.join(pl.DataFrame({"age": np.arange(last_age + 1)}), how="cross").with_columns(
        valued=pl.col("first_valued") + pl.col("age") * months, label=pl.col("first_label") + pl.col("age") * label_step
    )
    added = cells.group_by("start", "age").agg(pl.sum("amount", FILE_ROWS))
    every = every.filter(pl.col("valued") <= cells["valued"].max()).join(added, on=["start", "age"], how="left")
    every = every.sort("start", "age")
    if not is_listing and len(gaps := every.filter(pl.col("amount").is_null())):
        more = f", nor have {len(gaps) - 1:,} more cells" * (len(gaps) > 1)
        reading.warn(f"{gaps['origin'][0]} has no amount at development {gaps['label'][0]}{more}. That counts as 0.")
    return every.with_columns(pl.col("amount", FILE_ROWS).fill_null(0), is_carried=False)
