"""A figure's entries: the events that add up to it, as its projection declares them."""

import contextlib
from collections.abc import Collection, Iterator, Sequence

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError
from eventsim.explaining.figures import Figure, columns_of
from eventsim.log.connection import SqlError, identifier
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.stored.regeneration import scope_in_full
from eventsim.stored.workspace import StoredRun, span

WEIGHT = "_weight"
AMOUNT = pl.Decimal(38, 9)
_EVENTS_READ_AT_ONCE = 25_000_000
_EVENTS_REGENERATED_AT_ONCE = 1_500_000
_REFUSAL = "Invalid Input Error: "


@attrs.frozen(eq=False)
class Demand:
    """One declaration's entries for some rows of its view, each of which counts `WEIGHT` times.

    is_spread: Whether it splits a mean over all the years, where a list of root events would give it one row.
    """

    figure: Figure
    sql: SqlFile
    columns: pl.Schema
    wanted: pl.DataFrame
    is_spread: bool

    @property
    def has_events(self) -> bool:
        return "seq" in self.columns

    @property
    def labels(self) -> list[str]:
        """What its entries can be grouped by."""
        amounts = {*self.sql.listed("explains"), "seq", "run"}
        return [name for name in dict.fromkeys([*self.columns, *self.wanted.columns]) if name not in {*amounts, WEIGHT}]

    @property
    def is_exact(self) -> bool:
        return not self.columns[self.figure.column].is_float() and bool((self.wanted[WEIGHT] == 1).all())

    def entries(self, scope: Scope, labels: Collection[str], kind: str = "DECIMAL(38, 9)") -> pl.DataFrame:
        """With `amount`, `seq` if they are events, and those of `labels` that they have."""
        keys = [name for name in self.wanted.columns if name in self.columns]
        value = f"entry.{identifier(self.figure.column)}"
        amount = value if self.is_exact else f"{value}::DOUBLE * {WEIGHT}"
        kept = [
            f"{'entry' if name in self.columns else 'wanted'}.{identifier(name)}"
            for name in dict.fromkeys([*["path", "seq"] * self.has_events, *labels])
            if name in self.columns or name in self.wanted.columns
        ]
        # Stating a key that has one value lets DuckDB skip most of each table.
        fixed = {key: self.wanted[key][0] for key in keys if self.wanted[key].n_unique() == 1}
        fixed = {key: each for key, each in fixed.items() if each is not None}
        tests = [f"entry.{name} IS NOT DISTINCT FROM wanted.{name}" for name in map(identifier, keys)]
        tests += [f"entry.{identifier(key)} = ?" for key in fixed]
        sql = (
            f"SELECT {', '.join([*kept, f'({amount})::{kind} AS amount'])} FROM ({self.sql.text}\n) AS entry "
            f"JOIN wanted_rows AS wanted ON {' AND '.join([f'{value} <> 0', *tests])}"
        )
        with scope.log.reading("wanted_rows", self.wanted.to_arrow()), _in_its_own_words(self.figure):
            return pl.DataFrame(scope.query(sql, list(fixed.values()) or None))


@contextlib.contextmanager
def _in_its_own_words(figure: Figure) -> Iterator[None]:
    try:
        yield
    except SqlError as error:
        raise EventsimError(f"{figure} cannot be explained. {str(error).removeprefix(_REFUSAL)}") from None


def with_definitions(scope: Scope) -> Scope:
    """Lets explanations read what one another define."""
    defined = (each for view in scope.layout.projections for each in view.explanations if each.listed("defines"))
    scope.projections |= {each.listed("defines")[0]: each for each in defined}
    return scope


@attrs.frozen(eq=False)
class Weighting:
    """So many times each of some rows of another figure, as the years of a tail are."""

    figure: Figure
    rows: pl.DataFrame


def _columns_declared(scope: Scope, figure: Figure, sql: SqlFile) -> pl.Schema:
    with _in_its_own_words(figure):
        return pl.DataFrame(scope.shape_of(sql.text)).schema


def columns_needed(scope: Scope, figure: Figure) -> set[str]:
    """Of its view. DuckDB does not work out the others."""
    parts = figure.parts or (figure,)
    declared = {name for part in parts for sql in part.explanations for name in _columns_declared(scope, part, sql)}
    return declared - set(figure.view.explained) | {part.column for part in parts}


def _serving(scope: Scope, figure: Figure, labels: Collection[str]) -> list[SqlFile]:
    """A shortcut that has every label which is asked for takes the place of the others, and needs no events."""
    for sql in figure.explanations if labels else ():
        if sql.listed("when") == ["enough"] and set(labels) <= set(_columns_declared(scope, figure, sql)):
            return [sql]
    passed_over = (["enough"], ["listed" if labels else "grouped"])
    return [sql for sql in figure.explanations if sql.listed("when") not in passed_over]


def demands(scope: Scope, figure: Figure, rows: pl.DataFrame, labels: Collection[str]) -> Iterator[Demand | Weighting]:
    """For rows of the view, with their `WEIGHT`, and the labels that a question names.

    A weighting is followed by the demands that it makes.
    """
    for sql in _serving(scope, figure, labels):
        own = _columns_declared(scope, figure, sql)
        if figure.column not in own:
            raise EventsimError(f"{figure} cannot be explained. Its declaration has no column '{figure.column}'.")
        amounts = {*figure.view.explained, *sql.listed("explains"), "run", "seq"}
        keys = [name for name in rows.columns if name not in amounts and (name in own or name == "path")]
        wanted = rows.group_by(keys).agg(pl.sum(WEIGHT)) if keys else rows.select(pl.sum(WEIGHT))
        demand = Demand(figure, sql, own, wanted, sql.listed("when") == ["grouped"])
        if not sql.listed("of"):
            yield demand
            continue
        view, _, column = sql.listed("of")[0].partition(".")
        others = columns_of(scope, view)
        weights = demand.entries(scope, [name for name in demand.labels if name in others], kind="DOUBLE").rename(
            {"amount": WEIGHT}
        )
        if len(weights):
            weighting = Weighting(Figure(scope.projections[view], column), weights)
            yield from [weighting] * (not demand.is_spread)
            for each in demands(scope, weighting.figure, weights, labels):
                if isinstance(each, Demand):
                    yield attrs.evolve(each, is_spread=each.is_spread or demand.is_spread)


def of_all_paths(scope: Scope, found: Sequence[Demand]) -> dict[str, pl.DataFrame]:
    """The views that entries read and that have no rows by path, which some of the paths would get wrong."""
    held: dict[str, pl.DataFrame] = {}
    waiting = [each.sql.text for each in found if each.has_events]
    while waiting:
        for name in scope.log.tables_read(waiting.pop()) & scope.projections.keys() - held.keys():
            if (file := scope.projections[name]).listed("defines"):
                waiting.append(file.text)
            elif file.model is not None and "path" not in columns_of(scope, name):
                held[name] = pl.DataFrame(scope.query(f"FROM {identifier(name)}"))
    return held


def scopes_for(stored: StoredRun, found: Sequence[Demand]) -> Iterator[Scope]:
    """Between them, they have every event of the paths that are wanted."""
    whole = stored.record.path_range
    wanted = [each.wanted["path"].to_numpy() if "path" in each.wanted else np.array(whole) for each in found]
    paths = np.unique(np.concatenate(wanted)) if wanted else np.array([], np.int64)
    if stored.record.record == "all":
        stops = np.array([span(chunk).stop for chunk in stored.chunks(_EVENTS_READ_AT_ONCE)])
    else:
        study = stored.study()
        size = study.model.vectorised * _EVENTS_REGENERATED_AT_ONCE // max(int(study.scenario.events_per_path()), 1)
        stops = np.array(whole[:: max(size, 1)])
    for some in filter(len, np.split(paths, np.searchsorted(paths, stops))):
        with scope_in_full(stored, range(some[0], some[-1] + 1)) as scope:
            yield with_definitions(scope)
        stored.workspace.progress(int(np.searchsorted(paths, some[-1])) + 1, len(paths))
