"""Tables that a model works out in Python, for its SQL to read. The model gives the rows, and the log keeps them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import attrs
import pyarrow as pa

from eventsim.kernel.timeline import Timeline

ColumnKind = Literal["text", "int", "float", "floats", "money", "bool"]
Row = Mapping[str, Any]
"""Money is in cents."""
Read = Callable[[str], pa.Table]
"""Gives one run's rows of a file in the model's `queries/<model>/inputs`."""


@attrs.frozen(kw_only=True)
class Table:
    """`columns` has each one's kind and meaning."""

    name: str
    about: str
    columns: Mapping[str, tuple[ColumnKind, str]]


@attrs.frozen(kw_only=True)
class SealedTable(Table):
    """Worked out from the scenario before a run, and sealed among its inputs, unless `rows` gives None.

    switch: The scenario key that asks for it, if that changes no event.
    """

    rows: Callable[[Timeline], Iterable[Row] | None] = attrs.field(repr=False)
    switch: str | None = None


@attrs.frozen(kw_only=True)
class FoldedTable(Table):
    """Worked out from a run's events whenever it is read, as a view is."""

    rows: Callable[[Read], Iterable[Row]] = attrs.field(repr=False)


WorkedTable = SealedTable | FoldedTable
