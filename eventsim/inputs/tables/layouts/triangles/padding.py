"""A spreadsheet often fills a triangle's future with zeros, or carries each origin's latest amount across it."""

import numpy as np
import polars as pl

from eventsim.inputs.tables.reading import Reading

MOVES = (pl.col("amount") != 0) & (pl.col("amount") != pl.col("amount").shift(fill_value=0).over("start"))
"""Whether a cell has something new, among cells in order of origin and age."""
_COLUMNS_TO_AN_ORIGIN = (1, 2, 3, 4, 12)
_TOO_UNLIKELY = np.log(1e-8)


def without_padding(reading: Reading, cells: pl.DataFrame) -> pl.DataFrame:
    """Finds the cells beyond the last diagonal on which anything moves, if they can hardly be real.

    Zeros are left out. Amounts are only marked `is_carried`, since a real book can stop dead, as when it is commuted.
    """
    cells = cells.sort("start", "age", maintain_order=True).with_columns(is_carried=False)
    placed = cells.select(
        "start",
        "age",
        "amount",
        row=pl.col("start").rank("dense"),
        moves=MOVES,
    )
    if not placed["moves"].any():
        return cells
    diagonals = (placed["age"] + columns * placed["row"].cast(pl.Int64) for columns in _COLUMNS_TO_AN_ORIGIN)
    is_beyond = max((each > each.filter(placed["moves"]).max() for each in diagonals), key=pl.Series.sum)
    known, beyond = placed.filter(~is_beyond), placed.filter(is_beyond)
    if beyond.is_empty() or not (
        _falls_to_zero(known, beyond) or _log_chance_of_stillness(known, beyond) < _TOO_UNLIKELY
    ):
        return cells
    if (beyond["amount"] != 0).any():
        return cells.with_columns(is_carried=is_beyond)
    reading.warn(
        f"nothing moves in its last {len(beyond):,} cells, beyond a diagonal, so they are taken as not yet known."
    )
    return cells.filter(~is_beyond)


def _falls_to_zero(known: pl.DataFrame, beyond: pl.DataFrame) -> bool:
    """Amounts to date that stand near their highest do not all vanish at once."""
    size = pl.col("amount").abs()
    rows = known.join(beyond, on="start", how="semi").group_by("start").agg(high=size.last() > 0.75 * size.max())
    return len(rows) > 1 and 4 * rows["high"].sum() >= 3 * len(rows) and not (beyond["amount"] != 0).any()


def _log_chance_of_stillness(known: pl.DataFrame, beyond: pl.DataFrame) -> float:
    """If those cells moved as often as the known ones of their columns."""
    columns = known.group_by("age").agg(still=1 - pl.sum("moves") / (pl.len() + 1))
    return float(beyond.join(columns, on="age")["still"].log().sum())
