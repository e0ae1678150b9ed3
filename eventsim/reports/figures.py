"""What a report is made of."""

import functools
import re
from collections.abc import Collection, Mapping, Sequence

import attrs
import polars as pl

from eventsim.kernel.accounts import Account
from eventsim.reports import labels
from eventsim.reports.behind import Citation, Declaration
from eventsim.reports.presentation import Presentation


@attrs.frozen
class Figure:
    """A table, and how to draw it.

    form: A key of `charts.FORMS`, or `table`.
    roles: The column in each role, such as `x`, `colour` or `panel`. Each value of `panel` gets a chart of its own.
    titles: The axis title of each column, with its unit. One that ends in `(%)` is a fraction.
    same_scale: Whether the panels share their axes.
    unlisted: Columns that only serve its title.
    exact: If `rows` are rounded for reading, what a workbook gets in their place.
    place: In a paper: `first` for its first page, `appendix`, or None for its analysis.
    height: Of a chart whose rows do not set that.
    currency: What its axes say in place of `(currency)`.
    behind: What lies behind its numbers.
    hidden: For each row, further columns that only serve `behind`. In a sweep, `_run` is the row's point.
    """

    title: str
    rows: pl.DataFrame
    sql: str
    form: str
    roles: Mapping[str, str]
    titles: Mapping[str, str]
    same_scale: bool = False
    unlisted: Collection[str] = ()
    exact: pl.DataFrame | None = None
    place: str | None = None
    height: int = 220
    legend_columns: int = 2
    currency: str = "currency"
    behind: Sequence[Declaration] = ()
    hidden: pl.DataFrame = attrs.field(factory=pl.DataFrame)

    @property
    def main_column(self) -> str | None:
        """That whose number a point or a bar stands for."""
        roles = self.roles
        written = roles.get("written") if self.form == "waterfall" else None
        return written or roles.get("value") or roles.get("y")

    @property
    def says_something(self) -> bool:
        """Not if it is empty, one point or one level line, or if all that it draws is 0, or 100%."""
        column = self.roles["value"] if self.form == "grid" else self.roles.get("y") or self.roles.get("value")
        if column is None or self.rows.is_empty():
            return not self.rows.is_empty()
        values = set(self.rows[column].drop_nulls().cast(float).round(9).unique())
        if self.form in ("lines", "points") and len(values) == 1 and not {"low", "marks", "y_rule"} & self.roles.keys():
            return self.form == "points" and len(self.rows) > 1
        against_a_rule = any(role.endswith("_rule") for role in self.roles) and bool(values)
        return against_a_rule or not (values <= {0} or (values == {1} and self.titles.get(column, "").endswith("(%)")))

    @property
    def written_beside_bars(self) -> str | None:
        """The column, if any, whose values are written out."""
        if self.form not in ("bars", "waterfall"):
            return None
        return self.roles.get("written", None if {"low", "colour"} & self.roles.keys() else self.roles["value"])

    def without_an_empty_band(self) -> "Figure":
        """As with one path."""
        if "low" not in self.roles or (self.rows[self.roles["low"]] != self.rows[self.roles["high"]]).any():
            return self
        return attrs.evolve(
            self,
            title=re.sub(r", with (a )?95% interval[\w ]*", "", self.title),
            roles={role: column for role, column in self.roles.items() if role not in ("low", "high")},
            unlisted=(*self.unlisted, self.roles["low"], self.roles["high"]),
        )


@attrs.frozen
class Provenance:
    run: str
    extent: str
    digest: str
    audit: str
    scenario: str
    accounts: Mapping[str, Account]
    fails_audit: bool = False


@attrs.frozen
class Report:
    """`decision` has the sentences of the answer that open a paper, and `background` the others.

    `citations` are the values in the answer, in its order.
    """

    title: str
    answer: str
    cautions: Sequence[str]
    figures: Sequence[Figure]
    sources: Sequence[Provenance]
    headlines: Sequence[Figure] = ()
    presentation: Presentation = Presentation()
    decision: Sequence[str] = ()
    citations: Sequence[Citation] = ()
    lacks_charts: bool = False

    def worth_showing(self) -> "Report":
        return attrs.evolve(
            self, figures=[each.without_an_empty_band() for each in self.figures if each.says_something]
        )

    def in_words(self) -> "Report":
        """Its sentences name things as its tables do."""
        names = labels.names_in(each.rows for each in (*self.headlines, *self.figures))
        names -= {source.run for source in self.sources}
        answer, *cautions = (labels.in_a_sentence(each, names) for each in (self.answer, *self.cautions))
        decision = [labels.in_a_sentence(each, names) for each in self.decision]
        figures = [attrs.evolve(each, currency=self.presentation.currency or each.currency) for each in self.figures]
        return attrs.evolve(self, answer=answer, cautions=cautions, decision=decision, figures=figures)

    @property
    def background(self) -> str:
        return " ".join(
            functools.reduce(lambda rest, each: rest.replace(each, "", 1), self.decision, self.answer).split()
        )

    @property
    def accounts(self) -> list[tuple[str, Account]]:
        """Each different one once, since a sweep's points and a fork share their tables."""
        return list(dict.fromkeys(each for source in self.sources for each in source.accounts.items()))


Content = tuple[str, list[Figure]]
"""A report's answer, and its figures."""
