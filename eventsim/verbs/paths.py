"""Picks one of a run's paths: the worst, a typical one, or the one on which a figure is nearest to a value."""

from typing import NamedTuple

import polars as pl

from eventsim.explaining import entries, figures
from eventsim.explaining.figures import Figure, NoFigureError, Where
from eventsim.log import sql_files
from eventsim.log.runs import RunRecord
from eventsim.stored.workspace import StoredRun


class Ranking(NamedTuple):
    """`typical` is the median path."""

    worst: int
    typical: int


def ranking(stored: StoredRun) -> Ranking:
    file = sql_files.path_ranking(stored.record.families)
    with stored.workspace.scope(stored.record) as scope:
        rows = pl.DataFrame(scope.query(file.text)).drop_nulls("badness")
    ranked = rows.sort("badness", "path", descending=[True, False])["path"].to_list() or [stored.record.first_path]
    return Ranking(ranked[0], ranked[len(ranked) // 2])


def measure_of(record: RunRecord) -> str:
    """What its paths are ranked by, in words."""
    return sql_files.path_ranking(record.families).about.summary


def nearest(stored: StoredRun, name: str, where: Where, value: float) -> int:
    figure = Figure.named(stored, name)
    with figures.scope_for(stored, figure, where) as scope:
        columns = figures.columns_of(entries.with_definitions(scope), figure.view.name)
        if not {"path", figure.column, *where} <= set(columns):
            raise NoFigureError(f"{figure} has no value for each path. Choose another figure.")
        rows = figures.picked(scope, figure, where)
    distance = (pl.col(figure.column).cast(float) - value).abs()
    return int(rows.sort(distance, "path", nulls_last=True)["path"][0])
