"""A figure: a column of a view, on the rows that a user picks."""

import contextlib
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import attrs
import polars as pl

from eventsim.errors import EventsimError, suggest
from eventsim.log.connection import has_value, identifier
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import option, pair
from eventsim.output import cells
from eventsim.stored import summaries
from eventsim.stored.regeneration import scope_in_full
from eventsim.stored.workspace import StoredRun

Where = Mapping[str, str]
_MOST_VALUES_LISTED = 12


class NoFigureError(EventsimError):
    """The run has no such row, or no value in it."""


@attrs.frozen
class Figure:
    view: SqlFile
    column: str

    def __str__(self) -> str:
        return f"{self.view.name}.{self.column}"

    @staticmethod
    def named(stored: StoredRun, text: str) -> "Figure":
        views = {file.name: file for file in stored.workspace.layout(stored.record).projections}
        view, dot, column = text.partition(".")
        if not dot or view not in views:
            problem = f"has no view '{view}'" if dot else f"has no figure '{text}', which is written VIEW.COLUMN"
            unloaded = stored.workspace.models.find(stored.record.model) is None
            hint = f"A plugin's view needs its {option('plugin')}." if unloaded else suggest(text, explainable(stored))
            raise EventsimError(f"'{stored.record.run}' {problem}. {hint}")
        return Figure(views[view], column)

    @property
    def explanations(self) -> list[SqlFile]:
        return [each for each in self.view.explanations if self.column in each.listed("explains")]

    @property
    def parts(self) -> "tuple[Figure, Figure] | None":
        """A ratio's numerator and denominator."""
        found = self.view.ratios.get(self.column)
        return None if found is None else (Figure(self.view, found[0]), Figure(self.view, found[1]))

    @property
    def single_keys(self) -> list[str]:
        """Those of alternatives, or of balances at several dates, over which it makes no sum."""
        sections = [each for part in self.parts or (self,) for each in part.explanations]
        return [key for each in (self.view, *sections) for key in each.listed("one")]

    def refuse_unlike(self, rows: pl.DataFrame) -> None:
        for key in self.single_keys:
            if rows[key].n_unique() > 1:
                raise EventsimError(
                    f"{self} cannot be added up over several values of {key}. "
                    f"Add {pair('where', key)}, with one of {_some(rows[key])}."
                )


def explainable(stored: StoredRun) -> list[str]:
    return [
        f"{view.name}.{column}"
        for view in stored.workspace.layout(stored.record).projections
        for column in view.explained
    ]


def where_of(given: Mapping[str, Any]) -> dict[str, str]:
    return {key: cells.plain(value) or "" for key, value in given.items()}


def in_words(where: Where) -> str:
    return ", ".join(f"{key}={value}" for key, value in where.items())


def only_path(figure: Figure, where: Where) -> range | None:
    """The one path that the figure needs, if it needs no others."""
    if figure.view.needs_all_paths or not where.get("path", "").isdecimal():
        return None
    return range(int(where["path"]), int(where["path"]) + 1)


@contextlib.contextmanager
def scope_for(stored: StoredRun, figure: Figure, where: Where) -> Iterator[Scope]:
    """A view that a summary lacks is read from its path, regenerated."""
    paths = only_path(figure, where)
    if paths is not None:
        stored.check_path(paths.start)
    with stored.workspace.scope(stored.record, paths) as scope:
        if paths is not None and "path" not in columns_of(scope, figure.view.name):
            paths = None
            scope.narrow(stored.record.path_range)
        lacks = summaries.lacking(summaries.gaps_in_view(stored.workspace, scope.log, stored.record, figure.view.name))
        # A plugin's view may have its own way with a summary. If not, its entries will not add up to it.
        any_row = f"SELECT 1 FROM {identifier(figure.view.name)} LIMIT 1"
        if not lacks or (paths is None and figure.view.model is None and len(scope.query(any_row))):
            yield scope
            return
    if paths is None:
        raise NoFigureError(
            f"'{stored.record.run}' is a summary, which did not keep the events behind {figure.view.name}. "
            f"Add {pair('where', 'path')}, and that path is regenerated."
        )
    with scope_in_full(stored, paths) as scope:
        yield scope


def columns_of(scope: Scope, view: str) -> pl.Schema:
    return pl.DataFrame(scope.shape_of(f"FROM {identifier(view)}")).schema


def picked(scope: Scope, figure: Figure, where: Where, wanted: Collection[str] = ()) -> pl.DataFrame:
    """The view's rows, with the figure, its keys and whichever of `wanted` it has. `where` names only its columns."""
    kept = {"path", figure.column, *figure.single_keys, *wanted}
    columns = [identifier(name) for name in columns_of(scope, figure.view.name) if name in kept]
    view = identifier(figure.view.name)
    tests = [has_value(identifier(key), value) for key, value in where.items()]

    def matching(count: int, select: str) -> pl.DataFrame:
        sql = f"SELECT {select} FROM {view} WHERE {' AND '.join(['true', *tests[:count]])}"
        return pl.DataFrame(scope.query(sql))

    if len(rows := matching(len(where), ", ".join(columns) or "1 AS _row")):
        return rows
    for count, key in reversed(list(enumerate(where))):
        if len(known := matching(count, f"DISTINCT {identifier(key)}")):
            raise NoFigureError(
                f"'{scope.record.run}' has no row of {figure.view.name} with {in_words(where)}. "
                f"Give {key} one of {_some(known.to_series())}."
            )
    raise NoFigureError(f"'{scope.record.run}' has no rows of {figure.view.name}.")


def _some(values: pl.Series) -> str:
    known = [str(cells.plain(each)) for each in values.drop_nulls().unique().sort()]
    if len(known) <= _MOST_VALUES_LISTED:
        return ", ".join(known)
    return f"{', '.join(known[: _MOST_VALUES_LISTED - 1])} ... {known[-1]}"
