"""What a report is made of."""

import re
from collections.abc import Collection, Mapping, Sequence

import attrs
import polars as pl

from eventsim.kernel.accounts import Account
from eventsim.reports import labels


@attrs.frozen
class Figure:
    """A table, and how to draw it.

    form: A key of `charts.FORMS`, or `table`.
    roles: The column in each role, such as `x`, `colour` or `panel`. Each value of `panel` gets a chart of its own.
    titles: The axis title of each column, with its unit. One that ends in `(%)` is a fraction.
    same_scale: Whether the panels share their axes.
    unlisted: Columns that only serve its title.
    exact: If `rows` are rounded for reading, what a workbook gets in their place.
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

    @property
    def says_something(self) -> bool:
        """Not if it is empty, one point or one level line, or if all that it draws is 0, or 100%."""
        column = self.roles.get("y") or self.roles.get("value")
        if column is None or self.rows.is_empty():
            return not self.rows.is_empty()
        values = set(self.rows[column].drop_nulls().cast(float).round(9).unique())
        if self.form in ("lines", "points") and len(values) == 1 and not {"low", "marks", "y_rule"} & self.roles.keys():
            return self.form == "points" and len(self.rows) > 1
        against_a_rule = any(role.endswith("_rule") for role in self.roles) and bool(values)
        return against_a_rule or not (values <= {0} or (values == {1} and self.titles.get(column, "").endswith("(%)")))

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


@attrs.frozen
class Report:
    title: str
    answer: str
    cautions: Sequence[str]
    figures: Sequence[Figure]
    sources: Sequence[Provenance]
    headlines: Sequence[Figure] = ()

    def in_words(self) -> "Report":
        """Its sentences name things as its tables do."""
        names = labels.names_in(each.rows for each in (*self.headlines, *self.figures))
        names -= {source.run for source in self.sources}
        answer, *cautions = (labels.in_a_sentence(each, names) for each in (self.answer, *self.cautions))
        return attrs.evolve(self, answer=answer, cautions=cautions)

    @property
    def accounts(self) -> list[tuple[str, Account]]:
        """Each different one once, since a sweep's points and a fork share their tables."""
        return list(dict.fromkeys(each for source in self.sources for each in source.accounts.items()))


Content = tuple[str, list[Figure]]
"""A report's answer, and its figures."""
