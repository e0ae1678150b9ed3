"""What `explain` gives."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import polars as pl

from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.output import html_tables as html

_NOT_LABELS = ("figure", "contribution", "share", "details", "deeper")


@attrs.frozen
class Explanation:
    """The outcome of `explain`.

    answer: The figure and its value, in a sentence.
    figure: The same as a row. A ratio has two more, for its parts. `unlabelled` is what `where` left out for having no
        such label.
    contributions: The chance events or groups behind it, largest first and the rest last. Those of each `figure` add
        up to its value. `deeper` is the command that says more.
    years: For a tail figure, the years that make it, each with its `weight`.
    labels: The most useful of the labels that `by` can name for this figure.
    """

    answer: str
    figure: pl.DataFrame
    contributions: pl.DataFrame
    years: pl.DataFrame
    labels: Sequence[str] = ()

    def _repr_html_(self) -> str:
        def filled(rows: pl.DataFrame) -> pl.DataFrame:
            return rows.select(each for each in rows if each.null_count() < len(rows) and each.name != "figure")

        parts = [
            html.section(f"{what} {name}:", filled(rows), exact=True)
            for what, table in (("The years that make", self.years), ("What makes", self.contributions))
            for (name,), rows in table.partition_by("figure", as_dict=True).items()
        ]
        return html.cell(html.words(self.answer, strong=True), *parts)


def row_in_words(row: Mapping[str, Any]) -> str:
    """What a row of `contributions` or of `years` stands for."""
    if "weight" in row:
        weight = "" if row["weight"] is None else f", with a weight of {row['weight']:.4g}"
        return "The other paths" if row["path"] is None else f"Path {row['path']}{weight}"
    if row["seq"] is not None:
        when = f"year {row['year']} day {(row['day'] or 0) % DAYS_PER_YEAR}"
        event = f"{row['type']} {row['details']}".strip()
        return f"{event} (path {row['path']}, {when})" + f", through {row['item']}" * bool(row["item"])
    labels = {key: value for key, value in row.items() if key not in _NOT_LABELS and value is not None}
    if list(labels) == ["item"]:
        return str(labels["item"])
    return row["details"] or ", ".join(f"{key}={value}" for key, value in labels.items()) or "Without this label"
