"""Splits a figure among the chance events at the root of its causes."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.explaining import entries, figures, labelling, roots
from eventsim.explaining.commands import Commands
from eventsim.explaining.entries import WEIGHT, Demand, Weighting
from eventsim.explaining.explanation import Explanation
from eventsim.explaining.figures import Figure, NoFigureError, Where
from eventsim.explaining.tally import ITEM, SEE, Tally, add_events
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import command, option
from eventsim.output import cells, numbers
from eventsim.stored.workspace import StoredRun

DEFAULT_ROWS = 10
_CENT = Decimal("0.01")
_MONEY = pl.Decimal(38, 2)
_MOST_ROUNDING = 1_000
_OF_A_ROOT = {"type": pl.String, "path": pl.Int64, "seq": pl.Int64, "year": pl.Int64, "day": pl.Int64}
_YEARS: dict[str, Any] = {
    "figure": pl.String,
    "path": pl.Int64,
    "weight": pl.Float64,
    "contribution": _MONEY,
    "deeper": pl.String,
}


@attrs.frozen
class _Question:
    stored: StoredRun
    figure: Figure
    where: Where
    limit: int
    commands: Commands


def explain(
    stored: StoredRun, name: str, where: Where, by: Sequence[str], limit: int, commands: Commands
) -> Explanation:
    if limit < 1:
        raise EventsimError(f"{option('limit')} must be at least 1, not {limit}.")
    figure = Figure.named(stored, name)
    parts = figure.parts or (figure,)
    if not all(part.explanations for part in parts):
        raise _cannot_be_explained(stored, figure)
    by = list(dict.fromkeys(each.strip() for given in by for each in given.split(",")))
    with figures.scope_for(stored, figure, where) as scope:
        own = figures.columns_of(entries.with_definitions(scope), figure.view.name)
        keys = {key: value for key, value in where.items() if key in own}
        rows = figures.picked(scope, figure, keys, entries.columns_needed(scope, figure))
        figure.refuse_unlike(rows)
        rows = _with_values(figure, parts, rows).with_columns(pl.lit(1.0).alias(WEIGHT))
        labels = {*by, *where} - {"path", *keys}
        plans = [list(entries.demands(scope, part, rows, labels)) for part in parts]
        demands = [[each for each in plan if isinstance(each, Demand)] for plan in plans]
        everything = [each for some in demands for each in some]
        grouping = labelling.grouping(stored, figure, everything, own, by, where)
        weightings = [[each for each in plan if isinstance(each, Weighting)] for plan in plans]
        tallies = [Tally(grouping, limit, some, bool(years)) for some, years in zip(demands, weightings, strict=True)]
        for tally in tallies:
            tally.add_amounts(scope)
        held = entries.of_all_paths(scope, everything)
    bulky = roots.bulky_types(stored.blocks)
    for scope in entries.scopes_for(stored, [each for each in everything if each.has_events]):
        for view, whole in held.items():
            scope.hold(view, whole.to_arrow())
        add_events(scope, [each for each in tallies if each.of_events], bulky)
    labelling.check_filter(figure, grouping, tallies)
    question = _Question(stored, figure, where, limit, commands)
    values = [_checked(*each, rows) for each in zip(parts, tallies, strict=True)]
    if figure.parts and not grouping.only:
        _check_ratio(figure, rows, values)
    return Explanation(
        _in_words(question, rows, values) + labelling.left_out(tallies[0]),
        _figure_rows(figure, rows, values).with_columns(unlabelled=pl.lit(tallies[0].unlabelled, pl.Float64)),
        pl.concat(
            (_contributions(question, *each) for each in zip(parts, tallies, values, strict=True)),
            how="vertical_relaxed",
        ),
        pl.concat([_years(question, *each) for each in zip(parts, tallies, weightings, strict=True)]),
        grouping.offered,
    )


def keys_among(stored: StoredRun, name: str, where: Where) -> Where:
    """Those that pick rows of the figure's view, and are not only labels of its entries."""
    view = Figure.named(stored, name).view.name
    with stored.workspace.scope(stored.record, stored.record.path_range[:1]) as scope:
        own = figures.columns_of(scope, view)
    return {key: value for key, value in where.items() if key in own}


def key_columns(stored: StoredRun, view: SqlFile, columns: Sequence[str]) -> list[str]:
    """Those that tell a view's rows apart: the columns of its order, or else those that it shares with its entries."""
    keys = {"path", *view.listed("one"), *re.findall(r"\w+", view.about.meanings.get("order", ""))}
    if view.model is None or "order" not in view.about.meanings:
        with stored.workspace.scope(stored.record, stored.record.path_range[:1]) as scope:
            entries.with_definitions(scope)
            keys |= {name for each in view.explained for name in entries.columns_needed(scope, Figure(view, each))}
    return [name for name in columns if name in keys - {"run", *view.explained}]


def _cannot_be_explained(stored: StoredRun, figure: Figure) -> EventsimError:
    views = stored.workspace.layout(stored.record).projections
    able = [view for view in (figure.view,) if view.explained] or [view for view in views if view.explained]
    listed = "\n".join(f"  {view.name}: {', '.join(view.explained)}" for view in able)
    others = ", ".join(view.name for view in views if view.explained and view not in able)
    return EventsimError(
        f"{figure} cannot be explained: its view has no such figure, or does not declare how. "
        + (f"These can, as VIEW.COLUMN:\n{listed}" if able else "None of this model's views declares an explanation.")
        + f"\nSo can figures of {others}." * bool(others)
    )


def _with_values(figure: Figure, parts: Sequence[Figure], rows: pl.DataFrame) -> pl.DataFrame:
    """A ratio over several rows takes in those where it has no value by itself."""
    needed = [part.column for part in parts if part.column in rows] if len(rows) > 1 else []
    rows = rows.drop_nulls([name for name in needed or [figure.column] if name in rows])
    if rows.is_empty():
        raise NoFigureError(
            f"{figure} has no value here, so there is nothing to explain. {command('show')} has its rows."
        )
    return rows


def _checked(part: Figure, tally: Tally, rows: pl.DataFrame) -> Decimal:
    """Its value to the cent, once its entries are seen to add up to what its view gives."""
    value = tally.whole
    if part.column in rows:
        value = Decimal(str(rows[part.column].sum()))
        inexact = rows[part.column].dtype.is_float() or not all(each.is_exact for each in tally.demands)
        rounding = 0.01 * min(1 + tally.entries + len(rows), _MOST_ROUNDING) + 1e-11 * tally.gross
        if abs(tally.whole - value) > inexact * rounding:
            raise EventsimError(
                f"{part} is {value:,.2f}, but the entries that its view declares add up to {tally.whole:,.2f}. "
                f"Correct the declaration, or see with {command('audit')} whether the log was altered."
            )
    return (tally.rows()[2] if tally.grouping.only else value).quantize(_CENT)


def _check_ratio(figure: Figure, rows: pl.DataFrame, values: Sequence[Decimal]) -> None:
    if len(rows) > 1:
        return
    ratio, (above, below) = float(rows[figure.column][0]), map(float, values)
    if abs(ratio * below - above) > 0.011 * (1 + abs(ratio)) + 1e-9 * abs(above):
        raise EventsimError(f"{figure} is {ratio:g}, which its declared parts do not give. Correct the declaration.")


def _ratio(values: Sequence[Decimal]) -> float | None:
    return float(values[0] / values[1]) if values[1] else None


def _figure_rows(figure: Figure, rows: pl.DataFrame, values: Sequence[Decimal]) -> pl.DataFrame:
    named = [(str(part), float(value)) for part, value in zip(figure.parts or (figure,), values, strict=True)]
    every = [(str(figure), _ratio(values)), *named] if figure.parts else named
    schema = {"figure": pl.String, "value": pl.Float64}
    return pl.DataFrame(every, schema=schema, orient="row").with_columns(rows=pl.lit(len(rows), pl.Int64))


def _in_words(question: _Question, rows: pl.DataFrame, values: Sequence[Decimal]) -> str:
    figure, where = question.figure, f", where {figures.in_words(question.where)}," * bool(question.where)
    value = f"{values[0]:,}"
    if figure.parts:
        over = " over ".join(
            f"{part.column.lstrip('_')} of {each:,}" for part, each in zip(figure.parts, values, strict=True)
        )
        value = f"{numbers.cell(_ratio(values), figure.column) or 'without a value'}: {over}"
    paths = rows["path"].n_unique() if "path" in rows else 1
    summed = f", summed over {len(rows):,} rows" + f" on {paths:,} paths" * (paths > 1)
    return f"{figure}{where} is {value}{summed * (len(rows) > 1)}."


def _contributions(question: _Question, part: Figure, tally: Tally, value: Decimal) -> pl.DataFrame:
    largest, others, _ = tally.rows()
    by, commands, where = tally.grouping.by, question.commands, question.where
    rows: list[dict[str, Any]] = [
        row | {"contribution": row["amount"].quantize(_CENT), "deeper": _deeper(question, part, by, row)}
        for row in largest
    ]
    rest = value - sum(row["contribution"] for row in rows)
    if others or (rest and not rows):
        more = commands.explain(str(part), where, by, 5 * question.limit)
        rows.append({"contribution": rest, "details": f"The other {others:,}", "deeper": more})
    elif rows:
        rows[0]["contribution"] += rest  # what rounding each to the cent has left
    labels = {name: _kind([row.get(name) for row in rows]) for name in by if name not in _OF_A_ROOT}
    for row in rows:
        row |= {"figure": str(part), "share": float(row["contribution"] / value) if value else None}
    schema = {"figure": pl.String, "contribution": _MONEY, "share": pl.Float64, **labels, **_OF_A_ROOT}
    return pl.DataFrame(rows, schema=schema | dict.fromkeys((ITEM, "details", "deeper"), pl.String))


def _kind(values: list[Any]) -> Any:
    return pl.Series(values).dtype if any(each is not None for each in values) else pl.String


def _deeper(question: _Question, part: Figure, by: Sequence[str], row: dict[str, Any]) -> str | None:
    commands, figure, where = question.commands, str(part), question.where
    if by:
        labels = {name: cells.plain(row[name]) for name in by}
        return None if None in labels.values() else commands.explain(figure, {**where, **figures.where_of(labels)})
    if row.get("seq") is not None:
        return commands.why(row["path"], row["seq"])
    keys = {key: value for key, value in where.items() if key in question.figure.view.listed("one")}
    return commands.explain(row[SEE], keys) if row.get(SEE) else None


def _years(question: _Question, part: Figure, tally: Tally, weightings: Sequence[Weighting]) -> pl.DataFrame:
    rows: list[dict[str, Any]] = []
    if weightings and "path" not in question.where and len(years := tally.by_path):
        years = years.sort(pl.col("amount").abs(), "path", descending=[True, False])
        for path, amount in years.head(question.limit).rows():
            weighted = ((each.figure, some) for each in weightings if len(some := each.rows.filter(path=path)))
            figure, own = next(weighted, (part, pl.DataFrame({"path": [path], WEIGHT: [1.0]})))
            where = figures.where_of({key.name: key[0] for key in own.drop(WEIGHT) if key.n_unique() == 1})
            weight = own[WEIGHT][0] if len(weightings) == len(own) == 1 else None
            deeper = question.commands.explain(str(figure), where)
            rows.append({"path": path, "weight": weight, "contribution": amount.quantize(_CENT), "deeper": deeper})
        if len(years) > question.limit:
            rest = Decimal(years["amount"].sum()).quantize(_CENT) - sum(row["contribution"] for row in rows)
            rows.append({"contribution": rest})
    return pl.DataFrame([{"figure": str(part), **row} for row in rows], schema=_YEARS)
