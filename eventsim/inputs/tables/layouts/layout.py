"""A layout adjusts the wanted columns once the headers are known, and finishes the rows once they are typed."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from eventsim.inputs.tables import headers, selection
from eventsim.inputs.tables.grid import Grid, matches
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.tables.reading import Reading
from eventsim.kernel.batches import Ints
from eventsim.kernel.sources import TableFile
from eventsim.mentions import where_setting

AT = "place in the grid"
FILE_ROWS = "rows of the file"
# Rows that differ in one of these are other views of one loss, not parts of it.
_ALTERNATIVES = (
    "Quantile", "SampleId", "sidx", "SampleType", "PerspCode", "Perspective", "FinancialPerspective", "PerspectiveCode",
    "AnlsId", "AnalysisId", "CatalogTypeCode", "EPType", "EPCalc",
)  # fmt: skip
_A_VIEW = r"(?i)^(?:gu|gr|rl|il|ri|ground.?up|gross|net|ceded|retained|insured|(?:net )?pre.?cat)(?: loss(?:es)?)?$"


_A_KIND = re.compile(r"\b(?:type|kind|perspective|view|basis|flag|level|measure)\b")
_A_TIME = re.compile(r"\b(?:date|day|month|hour|minute|time|seq|sequence|occurrence|occ)\b")
_MOST_KINDS, _MOST_VIEWS = 12, 4


class Layout:
    def is_standard(self, found: Sequence[str]) -> bool:
        return False

    def with_headers(self, table: TableFile, grid: Grid, wanted: Wanted) -> Grid:
        """For a layout in which a column is known by its place."""
        return grid

    def wanted(self, origin: str, table: TableFile, found: Sequence[str], wanted: Wanted) -> Wanted:
        return wanted

    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        warn_of_duplicates(reading, "rows", "Each is counted.")
        return rows


class SampleLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        return rows


class BandLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        name_what_parts_rows(reading, rows, [key for key in ("sum_insured", "lower", "upper") if key in rows], "band")
        return super().finish(reading, rows)


class PremiumLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        net = rows.filter((pl.sum("premium").over("cedent", "reinsurer") < 0) & (pl.col("premium") < 0))
        reading.refuse_where("premium", places(net), "is negative, and more than this pair's other rows. Correct it")
        return super().finish(reading, rows)


def places(rows: pl.DataFrame) -> Ints:
    return rows[AT].to_numpy().astype(np.int64)


def place_of(reading: Reading, *names: str) -> int | None:
    """Of the first unread column that has one of these headers."""
    return next(
        (
            at
            for name in names
            for at in headers.places_of(name, reading.grid.headers)
            if at not in reading.places.values()
        ),
        None,
    )


def cells(reading: Reading, place: int, rows: pl.DataFrame) -> pl.Series:
    text = reading.grid.columns[place].text
    return text if len(rows) == len(text) and FILE_ROWS not in rows else text.gather(rows[AT])


def fingerprints(reading: Reading, of_places: Sequence[int]) -> pl.Series:
    """For each row of the grid, a number that is the same where those columns are."""
    columns = {str(place): reading.grid.columns[place].text for place in of_places}
    return pl.DataFrame(columns).hash_rows() if columns else pl.zeros(len(reading.kept), pl.UInt64, eager=True)


def repeats(values: pl.Series, among: Ints) -> Ints:
    """The places whose value stands at an earlier one."""
    some = values if len(among) == len(values) else values.gather(among)
    if some.dtype == pl.UInt64 and np.diff(np.sort(some.to_numpy())).all():  # quicker, and the usual case
        return among[:0]
    return np.compress(~some.is_first_distinct().to_numpy(), among)


def warn_of_duplicates(reading: Reading, what: str, consequence: str) -> bool:
    again = repeats(fingerprints(reading, range(len(reading.grid.columns))), np.flatnonzero(reading.kept))
    reading.warn_at(
        again, f"the same in every column as an earlier row, so these may be duplicate {what}. {consequence}"
    )
    return bool(len(again))


def _unread_labels(reading: Reading) -> list[int]:
    """The unread columns that could sort rows into kinds."""
    headings = {at: headers.words(reading.grid.headers[at]) for at in reading.unread if at not in reading.purposes}
    are_numeric = selection.numeric_columns(reading)
    return [
        at
        for at, words in headings.items()
        if not _A_TIME.search(words)
        and (_A_KIND.search(words) or selection.is_identifier(words) or not are_numeric[at])
    ]


def _name_parts(reading: Reading, place: int, values: pl.Series, what: str) -> None:
    header, some = reading.grid.title_of(place), values.unique(maintain_order=True)
    reading.purposes[place] = f"tells apart the rows of one {what}, which all count"
    reading.warn(
        f"the rows of one {what} differ in '{header}' ({', '.join(some.head(5))}), and all count. If they are views "
        f"of the same loss, choose one, as in {where_setting(header, some[0])}. "
        "To confirm them, list them all there."
    )


def name_what_parts_rows(reading: Reading, rows: pl.DataFrame, keys: Sequence[str], what: str) -> None:
    """For rows that agree in `keys`, and so are taken as parts of one thing."""
    if not keys or not len(shared := rows.filter(pl.struct(keys).is_duplicated())):
        return
    for place in _unread_labels(reading):
        values = reading.grid.columns[place].text.gather(shared[AT])
        differs = shared.with_columns(label=values).select((pl.col("label") != pl.first("label").over(keys)).any())
        if differs.item() and values.n_unique() <= _MOST_KINDS:
            _name_parts(reading, place, values, what)


def name_sets_of_rows(reading: Reading, rows: pl.DataFrame, keys: Sequence[str]) -> None:
    """For rows that each count as a loss. It is a sign of views if they come in sets, with one row of each kind."""
    first_values = reading.grid.distinct_in(places(rows.head(1000)))
    kinds = {at: len(first_values[at]) for at in _unread_labels(reading)}
    ids = [at for at in kinds if selection.is_identifier(reading.grid.headers[at]) and kinds[at] < min(len(rows), 1000)]
    for place in (at for at, count in kinds.items() if 1 < count <= _MOST_VIEWS):
        is_a_kind = _A_KIND.search(headers.words(reading.grid.headers[place])) is not None
        if place in ids and not is_a_kind:
            continue
        labels = cells(reading, place, rows)
        others = fingerprints(reading, [at for at in ids if at != place]).gather(rows[AT])
        sets = rows.with_columns(label=labels, others=others).group_by(*keys, "others")
        sizes = sets.agg(rows=pl.len(), kinds=pl.n_unique("label"))
        shared = sizes.filter(pl.col("rows") > 1)
        # A view in which the loss is 0 often has no row, so under a telling header one set is enough.
        enough = len(shared) > (0 if is_a_kind else max(1, len(sizes) / 2))
        if enough and (shared["rows"] == shared["kinds"]).sum() > 0.9 * len(shared):
            _name_parts(reading, place, labels, "loss")


def refuse_alternatives(reading: Reading, rows: pl.DataFrame, *more_headers: str) -> None:
    named = {place_of(reading, name) for name in (*_ALTERNATIVES, *more_headers)}
    are_views = reading.grid.cells_where(lambda text: matches(text, _A_VIEW), places(rows.head(50))).all(axis=1)
    for place in reading.unread:
        if place not in named and not are_views[place]:
            continue
        header, values = reading.grid.headers[place], cells(reading, place, rows).unique(maintain_order=True)
        if len(values) > 1:
            reading.refuse(
                f"has several values of '{header}' ({', '.join(values.head(5))}). They are views of the same losses, "
                f"and do not add up. Choose one, as in {where_setting(header, values[0])}"
            )
        reading.purposes[place] = "the same in every row"
