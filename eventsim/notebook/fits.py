"""A fit, as the API gives it."""

from typing import TYPE_CHECKING, Any

import polars as pl

from eventsim.output import html_tables as html

if TYPE_CHECKING:
    from eventsim.fitting.book import FittedBook


class Fit:
    """Curves fitted to claims. `eventsim.report` draws them."""

    def __init__(self, book: "FittedBook") -> None:
        self._book = book

    @property
    def severity(self) -> pl.DataFrame:
        """A row for each distribution of the sizes, best first."""
        return pl.DataFrame(
            self._book.rows["severity"], schema_overrides={"note": pl.String, "tail_p_value": pl.Float64}
        )

    @property
    def frequency(self) -> pl.DataFrame:
        """A row for each distribution of the yearly count, best first. Empty if the years are not known."""
        rows = self._book.rows["frequency"]
        return pl.DataFrame(rows, schema_overrides={"note": pl.String}) if rows else pl.DataFrame()

    @property
    def experience(self) -> pl.DataFrame:
        """The cost of the whole claims and of a few layers, as observed and as fitted."""
        kinds = {"limit": pl.Float64, "ratio": pl.Float64}
        return pl.DataFrame(self._book.rows["experience"], schema_overrides=kinds).drop("distribution")

    @property
    def scenario(self) -> dict[str, Any]:
        """The fitted scenario. Each call gives a new copy, to which you can add programmes before running it."""
        return self._book.scenario

    def __repr__(self) -> str:
        return self._book.answer

    def _repr_html_(self) -> str:
        tables = (html.section(f"{title}:", pl.DataFrame(rows)) for title, rows in self._book.in_words.items())
        return html.cell(html.words(self._book.answer, strong=True), *tables)


def book_of(fit: Fit) -> "FittedBook":
    return fit._book
