"""What a report is made of."""

from collections.abc import Mapping, Sequence

import attrs
import polars as pl

from eventsim.kernel.accounts import Account


@attrs.frozen
class Figure:
    """A table, and how to draw it.

    form: A key of `charts.FORMS`, or `table`.
    roles: The column in each role, such as `x`, `colour` or `panel`. Each value of `panel` gets a chart of its own.
    titles: The axis title of each column, with its unit. One that ends in `(%)` is a fraction.
    same_scale: Whether the panels share their axes.
    """

    title: str
    rows: pl.DataFrame
    sql: str
    form: str
    roles: Mapping[str, str]
    titles: Mapping[str, str]
    same_scale: bool = False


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

    @property
    def accounts(self) -> list[tuple[str, Account]]:
        """Each different one once, since a sweep's points and a fork share their tables."""
        return list(dict.fromkeys(each for source in self.sources for each in source.accounts.items()))


Content = tuple[str, list[Figure]]
"""A report's answer, and its figures."""
