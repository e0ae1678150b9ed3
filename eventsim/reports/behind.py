"""What lies behind each number of a report, so that the explorer can lead from it to an explanation.

A report's SQL file says so in its opening lines, any number of times:

    -- behind: COLUMN, ... = [mean of | near | from] VIEW[.COLUMN] [where KEY[=VALUE], ...] [by LABEL]
    --   is how the number follows from that figure, in words that go on from "The figure that you chose".

The number is that figure itself, its `mean of` the paths, a median or a quantile that one path lies `near`, or else
worked out `from` it. The second line is optional. A `*` on the left stands for all other columns, and on the right for
the column of the same name. A key without a value takes the row's, and so does a {column} in braces. A column whose
name begins with _ serves only this: it is not shown, and counts before the one without the _.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, cast

import attrs

from eventsim.log.sql_files import SqlFile
from eventsim.output import cells, numbers

Relation = Literal["itself", "mean", "near", "from"]

_DECLARATION = re.compile(
    r"(?P<columns>.+?) = (?:(?P<relation>mean|near|from)(?: of)? )?(?P<target>\S+)"
    r"(?: where (?P<keys>.+?))?(?: by (?P<by>\w+))?"
)
_OF_AN_INTERVAL = re.compile(r"(^|_)(low|high)$")


class Source(NamedTuple):
    """Rows of a view, and perhaps one of its columns."""

    relation: Relation
    view: str
    column: str | None
    where: Mapping[str, str]
    by: str | None
    how: str


class Citation(NamedTuple):
    """A value as a sentence gives it."""

    text: str
    value: Any
    source: Source | None


@attrs.frozen
class Declaration:
    columns: Sequence[str]
    relation: Relation
    target: str
    keys: Mapping[str, str | None]
    by: str | None
    how: str

    def source(self, row: Mapping[str, Any], column: str) -> Source | None:
        """None if the row has no value for the view."""
        values = {**row, **{name[1:]: value for name, value in row.items() if is_hidden(name)}}
        if any(values[name] is None for name in re.findall(r"\{(\w+)\}", self.target)):
            return None
        target, relation, how = self.target.format_map(values), self.relation, self.how
        if target.endswith(".*"):
            target = target.removesuffix("*") + _OF_AN_INTERVAL.sub("", column)
        if _OF_AN_INTERVAL.search(column) and not how:
            relation, how = "from", "is an end of an interval. The estimate that it belongs to is shown here."
        view, _, figure = target.partition(".")
        where = {key: given or cells.plain(values[key]) for key, given in self.keys.items()}
        picked = {key: each for key, each in where.items() if each}
        return Source(relation, view, figure or None, picked, self.by, how)


def is_hidden(column: str) -> bool:
    return column.startswith("_")


def declared_in(file: SqlFile) -> list[Declaration]:
    found = []
    for line, how in re.findall(r"(?m)^-- behind: (.*)(?:\n--   (.*))?", file.text):
        parts = _DECLARATION.fullmatch(line)
        assert parts is not None, f"{file.name}: {line}"
        keys = (each.partition("=") for each in (parts["keys"] or "").split(", ") if each)
        relation = cast(Relation, parts["relation"] or "itself")
        given = {key: value or None for key, _, value in keys}
        found.append(Declaration(parts["columns"].split(", "), relation, parts["target"], given, parts["by"], how))
    return found


def source_of(declarations: Sequence[Declaration], row: Mapping[str, Any], column: str) -> Source | None:
    """None for a label, such as a year."""
    if not numbers.is_number(row[column]):
        return None
    named = [each for each in declarations if column in each.columns]
    others = [each for each in declarations if "*" in each.columns and column not in each.keys]
    return next((each.source(row, column) for each in named or others * (not numbers.is_label(column))), None)
