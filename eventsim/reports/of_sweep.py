"""The answer and the figures of a report on a sweep."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import attrs
import polars as pl

from eventsim.experiments import findings
from eventsim.experiments.findings import Findings
from eventsim.kernel.worked_tables import Table
from eventsim.log import sql_files
from eventsim.log.connection import literal
from eventsim.log.sweeps import SweepPoint
from eventsim.output import numbers
from eventsim.reports.figures import Content, Figure
from eventsim.reports.of_run import comparison_sql, figure_of
from eventsim.stored.difference import since
from eventsim.stored.workspace import Workspace

MOST_PANELS = 48


def of_sweep(
    workspace: Workspace, points: Mapping[str, SweepPoint], summary: pl.DataFrame, found: Findings, from_year: int
) -> Content:
    first, names = next(iter(points)), found.outcomes.moving()
    keys = list(points[first].values)
    sql = comparison_sql(workspace, first, "measures", "overall", from_year=from_year)
    shown = [*found[findings.TARGETS]["figure"], *(names or found.outcomes.figures)]
    figures = pl.DataFrame({"figure": list(dict.fromkeys(shown))[:MOST_PANELS]}, {"figure": pl.String}).join(
        found[findings.FIGURES], on="figure", maintain_order="left_right"
    )
    title = f"{'The figures that move' if names else 'The figures'}, over all paths{since(from_year)}"
    if math.prod(summary[key].n_unique() for key in keys) <= points[first].of:
        made = [_along_the_grid(title, points, summary, figures, sql), *_small_multiples(workspace, points)]
        words = _sweep_in_words(list(points.values()), [summary[name].cast(float) for name in names])
    else:
        made = [_scattered(title, found, figures, sql)]
        words = f"{_extent(list(points.values()))} {_leading_input(found, shown)}".rstrip()
    made = [*_calibration(found, summary), *_effects(found, figures["figure"], keys), *made]
    return f"{words} {found.calibration_in_words()}".rstrip(), [figure for figure in made if len(figure.rows)]


def _with_intervals(figures: pl.DataFrame) -> pl.DataFrame:
    """A figure without one gets an empty one."""
    ends = {end: pl.coalesce(f"value_{end}", "value") for end in ("low", "high")}
    return figures.select("run", "value", measure="figure", **ends)


def _along_the_grid(
    title: str, points: Mapping[str, SweepPoint], summary: pl.DataFrame, figures: pl.DataFrame, sql: str
) -> Figure:
    across, *others = next(iter(points.values())).values
    values = summary[across].str.replace_all("_", "").cast(float, strict=False)
    rest = [_label(point, others) for point in points.values()]
    table = pl.DataFrame(
        {"run": list(points), "setting": summary[across] if values.has_nulls() else values, "others": rest}
    )
    rows = _with_intervals(figures).join(table, on="run", maintain_order="left")
    roles = {"panel": "measure", "low": "low", "high": "high"} | ({"colour": "others"} if others else {})
    roles |= {"label": "setting", "value": "value"} if values.has_nulls() else {"x": "setting", "y": "value"}
    return Figure(
        f"{title}, by {across}, with 95% intervals where the paths allow",
        rows.select("setting", "others", "measure", "value", "low", "high"),
        sql,
        "bars" if values.has_nulls() else "lines",
        roles,
        {"setting": across, "value": "*"},
        hidden=rows.select(_run="run"),
    )


def _scattered(title: str, found: Findings, figures: pl.DataFrame, sql: str) -> Figure:
    """Each figure against the input that explains most of it."""
    outcomes = found.outcomes
    settings = pl.DataFrame({"run": outcomes.runs, **outcomes.inputs}).unpivot(
        index="run", variable_name="key", value_name="setting"
    )
    leading = found[findings.EFFECTS].filter(rank=1).select("key", measure="figure")
    rows = _with_intervals(figures).join(leading, on="measure", how="left", maintain_order="left")
    rows = rows.with_columns(pl.col("key").fill_null(next(iter(outcomes.inputs), "")))
    rows = rows.join(settings, on=["run", "key"], maintain_order="left")
    roles = {"panel": "measure", "x": "setting", "x_title": "key", "y": "value", "low": "low", "high": "high"}
    title = f"{title}, each by the input that explains most of it, with 95% intervals where the paths allow"
    return Figure(
        title,
        rows.select("measure", "run", "key", "setting", "value", "low", "high"),
        sql,
        "scatter",
        roles,
        {"value": "*"},
        hidden=rows.select(_run="run"),
    )


def _stored(table: Table, found: Findings) -> str:
    name = literal(str(found[findings.FIGURES]["sweep"].first()))
    return f"-- A sweep keeps this copy if it has a sample or targets.\nFROM {table.name} WHERE sweep = {name}"


def _effects(found: Findings, shown: pl.Series, keys: Sequence[str]) -> list[Figure]:
    """One input alone has no rank."""
    rows = pl.DataFrame(shown.unique(maintain_order=True)).join(
        found[findings.EFFECTS], on="figure", maintain_order="left_right"
    )
    ranked = Figure(
        "The inputs, ranked: the effect of each from its lowest value to its highest, with 95% intervals",
        rows.select("figure", "key", "effect", "effect_low", "effect_high", "share_explained", "share_unexplained"),
        _stored(findings.EFFECTS, found),
        "bars",
        {"panel": "figure", "label": "key", "value": "effect", "low": "effect_low", "high": "effect_high"},
        {"effect": "*"},
    )
    return [ranked] * (len(keys) > 1)


def _calibration(found: Findings, summary: pl.DataFrame) -> list[Figure]:
    if (targets := found[findings.TARGETS]).is_empty():
        return []
    nearest = found[findings.RANKING].filter("is_near").select("run", "distance")
    others = (name for name in found.outcomes.figures if name not in targets["figure"])
    tables = [
        ("The targets", findings.TARGETS, targets.drop("run", "sweep")),
        ("Which inputs the targets pin down", findings.INPUTS, found[findings.INPUTS].drop("run", "sweep")),
        ("The nearest points", findings.RANKING, nearest.join(summary.drop(others), on="run", maintain_order="left")),
    ]
    return [Figure(title, rows, _stored(table, found), "table", {}, {}) for title, table, rows in tables]


def _extent(points: Sequence[SweepPoint]) -> str:
    words = (
        f"{len(points):,} point{'s' * (len(points) > 1)}, varying {', '.join(points[0].values)}, "
        "with the same random numbers."
    )
    if missing := points[0].of - len(points):
        return f"INCOMPLETE: {missing:,} of {points[0].of:,} points are missing. It has {words}"
    return words


def _leading_input(found: Findings, figures: Sequence[str]) -> str:
    leading = {row["figure"]: row for row in found[findings.EFFECTS].filter(rank=1).to_dicts()}
    for row in (leading[name] for name in figures if name in leading):
        return f"{row['key']} explains most of the variance in {row['figure']}: {row['share_explained']:.0%}."
    return ""


def _sweep_in_words(points: Sequence[SweepPoint], moving: Sequence[pl.Series]) -> str:
    keys, words = list(points[0].values), _extent(points)
    if not moving:
        return words
    # A figure that changes its sign lies near 0, where noise is a large relative change.
    of_one_sign = [each for each in moving if (each >= 0).all() or (each <= 0).all()]
    widest = max(of_one_sign or moving, key=lambda each: (each - each.min()).max() / each.abs().max())  # type: ignore[operator]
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
                parts.append(figure.rows.with_columns(point=pl.lit(_label(point, point.values)), _run=pl.lit(run)))
    if not parts:
        return []
    which = "each point" if len(points) <= MOST_PANELS else f"the first {MOST_PANELS} points"
    roles = {**figure.roles, "panel": "point"}
    rows, title = pl.concat(parts), f"{figure.title}, at {which}"
    return [
        attrs.evolve(
            figure, title=title, rows=rows.drop("_run"), roles=roles, same_scale=True, behind=(), hidden=rows[["_run"]]
        )
    ]
