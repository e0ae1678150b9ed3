"""The answer and the figures of a report on a sweep."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import attrs
import polars as pl

from eventsim.log import sql_files
from eventsim.log.sweeps import SweepPoint
from eventsim.output import numbers
from eventsim.reports.figures import Content, Figure
from eventsim.reports.of_run import comparison_sql, figure_of
from eventsim.stored.difference import since
from eventsim.stored.workspace import Workspace

MOST_PANELS = 48


def of_sweep(workspace: Workspace, points: Mapping[str, SweepPoint], summary: pl.DataFrame, from_year: int) -> Content:
    first = next(iter(points))
    across, *others = keys = list(points[first].values)
    figures = summary.drop("run", *keys).cast(pl.Float64).get_columns()
    moving = [each for each in figures if each.round_sig_figs(10).drop_nulls().n_unique() > 1]
    values = summary[across].str.replace_all("_", "").cast(float, strict=False)
    rest = [_label(point, others) for point in points.values()]
    table = pl.DataFrame({"setting": summary[across] if values.has_nulls() else values, "others": rest})
    panels = [table.with_columns(measure=pl.lit(each.name), value=each) for each in (moving or figures)[:MOST_PANELS]]
    roles = {"panel": "measure"} | ({"colour": "others"} if others else {})
    roles |= {"label": "setting", "value": "value"} if values.has_nulls() else {"x": "setting", "y": "value"}
    overview = Figure(
        f"{'The figures that move' if moving else 'The figures'}, over all paths{since(from_year)}, by {across}",
        pl.concat(panels or [table.clear()]),
        comparison_sql(workspace, first, "measures", "overall", from_year=from_year),
        "bars" if values.has_nulls() else "lines",
        roles,
        {"setting": across, "value": "*"},
    )
    made = [overview, *_small_multiples(workspace, points)]
    return _sweep_in_words(list(points.values()), moving), [figure for figure in made if len(figure.rows)]


def _sweep_in_words(points: Sequence[SweepPoint], moving: Sequence[pl.Series]) -> str:
    keys = list(points[0].values)
    words = f"{len(points):,} points, varying {', '.join(keys)}, under the same chance."
    if missing := points[0].of - len(points):
        words = f"INCOMPLETE: {missing:,} of {points[0].of:,} points are missing. There are {words}"
    if not moving:
        return words
    widest = max(moving, key=lambda each: (each - each.min()).max() / each.abs().max())  # type: ignore[operator]
    low, high = (
        f"{numbers.cell(widest[at], widest.name)} at {_label(points[at], keys)}"
        for at in (widest.arg_min() or 0, widest.arg_max() or 0)
    )
    return f"{words} The figure that moves most is {widest.name}, from {low} to {high}."


def _label(point: SweepPoint, keys: Iterable[str]) -> str:
    """A key goes by its last word, unless another ends in that too."""
    words = {key: key.rpartition(".")[2] for key in point.values}
    uses = Counter(words.values())
    return ", ".join(f"{words[key] if uses[words[key]] == 1 else key}={point.values[key]}" for key in keys)


def _small_multiples(workspace: Workspace, points: Mapping[str, SweepPoint]) -> list[Figure]:
    """The model's chart that is marked `sweep:`, once for each point."""
    parts = []
    for run, point in list(points.items())[:MOST_PANELS]:
        record = workspace.record(run)
        for file in sql_files.report_parts(record.families):
            if "sweep" in file.about.meanings:
                with workspace.scope(record) as scope:
                    figure = figure_of(scope, file)
                parts.append(figure.rows.with_columns(point=pl.lit(_label(point, point.values))))
    if not parts:
        return []
    which = "each point" if len(points) <= MOST_PANELS else f"the first {MOST_PANELS} points"
    roles = {**figure.roles, "panel": "point"}
    return [
        attrs.evolve(figure, title=f"{figure.title}, at {which}", rows=pl.concat(parts), roles=roles, same_scale=True)
    ]
