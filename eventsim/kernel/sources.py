"""Parts of a scenario that name rows kept elsewhere. The model says what it wants, and is handed the rows."""

import abc
from collections.abc import Collection, Iterable, Mapping
from typing import Any, ClassVar, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Positive

Rows = Mapping[str, Any]
"""Arrays, or `Labels`, by name. From a file, `row` has each row's number there, and an absent column is left out."""

NOT_A_KEY = "not a key"
BLANK = -(2**63)
"""A blank cell in a column of money or whole numbers. It is NaN among numbers, and empty among texts."""


class _Unstated(float):
    """A default that can be told from the same number given in a scenario."""


@attrs.frozen
class Column:
    """A column to read, under the first of its `headers` that the file has. Dates come as YYYYMMDD.

    unlimited: That word, or `inf`, counts as a blank.
    warn_if_absent: A file that lacks it and has other numbers is suspected of calling it something else.
    adds_up: For money, whether a row of totals would hold its sum.
    names: The sort of name that it holds. Spellings of one sort are matched across tables.
    as_labels: Comes as `Labels`, which suits a long column with few different texts.
    if_blank, if_negative, if_percentage, if_absent: The remedy, in a refusal.
    if_zero: A warning.
    unrounded: Money comes as floats, with its fractions of a cent.
    may_be_unknown: A row with no value in any such column is left out, with a warning.
    codes: A standard defines it, so that `NA`, `None` and `Total` are values like any other.
    years: It holds years, which may be written as 2021/22.
    key: The table's own key that has named its header, so that `columns` may not.
    across: A wide table has no such column, but a run of ages or dates in its header.
    """

    kind: Literal["text", "number", "whole", "money", "date"]
    headers: tuple[str, ...]
    required: bool = True
    blanks: bool = False
    negatives: bool = False
    unlimited: bool = False
    warn_if_absent: bool = False
    adds_up: bool = True
    names: str | None = None
    as_labels: bool = False
    if_blank: str = "Fill it in"
    if_negative: str = "Correct it"
    if_percentage: str | None = None
    if_absent: str | None = None
    if_zero: str | None = None
    unrounded: bool = False
    may_be_unknown: bool = False
    codes: bool = False
    years: bool = False
    key: str | None = None
    across: bool = False


@attrs.frozen(kw_only=True)
class Source:
    rows: Rows = attrs.field(factory=dict, eq=False, repr=False, metadata={NOT_A_KEY: True})


@attrs.frozen(kw_only=True)
class TableFile(Source, abc.ABC):
    """A table in a file.

    file: A CSV, TSV, Excel or Parquet file, relative to the scenario.
    inline: In place of a file, its rows as a list of tables.
    scale: What the amounts are multiplied by, such as 1_000_000 for millions. By default, the scale that the file
        states.
    sheet: The sheet of a workbook, if several have the columns.
    encoding: The code page of a text file that is not Unicode, such as `cp1250`.
    decimal: The decimal mark, if the numbers do not show it.
    date_order: The order of day, month and year, if the dates do not show it.
    columns: For each column that eventsim needs, its header in your file. An empty header leaves an optional column
        unread.
    where: Which rows to read: under a header, the value or the list of values that a row must have.
    exchange_rates: For each currency in the file, what one unit of it is worth.
    not_totals: Names that look like the labels of total rows, but are to be read as data.
    """

    file: str | None = None
    inline: tuple[Mapping[str, Any], ...] | None = None
    scale: Positive = _Unstated(1.0)
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    columns: Mapping[str, str] | None = None
    where: Mapping[str, Any] | None = None
    exchange_rates: Mapping[str, Positive] | None = None
    not_totals: tuple[str, ...] | None = None

    layout: ClassVar[str] = "plain"
    """Which of the reader's layouts finishes its rows."""
    derived: ClassVar[tuple[str, ...]] = ()
    """The further columns that its layout works out."""
    bears_on_result: ClassVar[str] = "$^"
    """Matches the words in the header of a numeric column that a user may expect to be applied."""

    def __attrs_post_init__(self) -> None:
        if (self.file is None) == (self.inline is None):
            raise SettingError("", "needs either a file or its rows inline")
        for header, values in (self.where or {}).items():
            listed = values if isinstance(values, list | tuple) else [values]
            if not listed or any(isinstance(each, list | tuple | Mapping) for each in listed):
                raise SettingError(f"where.{header}", "must be a text, a number, or a list of them")

    @property
    def states_scale(self) -> bool:
        return not isinstance(self.scale, _Unstated)

    @property
    def origin(self) -> str:
        return self.file or "inline"

    @abc.abstractmethod
    def wanted(self) -> Mapping[str, Column]: ...

    def names_in(self, scenario: Any) -> Mapping[str, Iterable[str]]:
        """By sort, the scenario's own spellings of names that this table may hold."""
        return {}

    def could_read(self, name: str, read: Collection[str]) -> bool:
        """Whether a column that the file lacks would be accepted beside those that are read."""
        return True

    def advice_on_unread(self, words: str) -> str | None:
        """How to have a column with these words in its header applied, if a key would."""
        return None

    def unused(self, scenario: Any) -> Mapping[str, NDArray[np.bool_]]:
        """By reason, the rows that were read and that the model passes over."""
        return {}

    def check(self) -> None:
        """Refuse rows that make no sense, with `refuse`."""

    def refuse(self, wrong: NDArray[np.bool_], problem: str, rest: str = "") -> None:
        """If any row is `wrong`. In `problem`, but not in `rest`, a column's name in braces stands for its value."""
        if wrong.any():
            at = int(wrong.argmax())
            values = {name: column[at] for name, column in self.rows.items()}
            raise SettingError("", f"({self.origin}, row {self.rows['row'][at]}): {problem.format(**values)}{rest}")

    def refuse_if_empty(self) -> None:
        if not len(self.rows["row"]):
            raise SettingError("", f"({self.origin}) has no rows below its header. Check the file")

    def refuse_repeats(self, column: str, problem: str) -> None:
        repeated = np.ones(len(self.rows[column]), bool)
        repeated[np.unique(self.rows[column], return_index=True)[1]] = False
        self.refuse(repeated, problem)


@attrs.frozen(kw_only=True)
class EarlierRun(Source):
    """Figures from a run that is already in a log. That run's digest is recorded with them.

    run: The run's name.
    log: The log that holds the run, if it is not the log being written.
    """

    run: str
    log: str | None = None

    queries: ClassVar[Mapping[str, str]]
    """By model, the file in its `queries/<model>/inputs` that gives the rows. A column `digest` is added to them."""

    def check(self) -> None:
        """Refuse rows that make no sense."""
