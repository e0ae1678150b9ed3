"""An analysis of change as a waterfall, from the figure in one run to that in the other."""

import math
from collections.abc import Mapping
from typing import Any

import polars as pl

from eventsim.output import numbers
from eventsim.reports.figures import Figure
from eventsim.reports.presentation import Presentation
from eventsim.stored.difference import Steps, step_name, steps_to_read

_MOST_STEPS_SAID = 3
_ONLY_STRUCTURE = ("classes", "losses", "programmes", "catastrophes")


def waterfall(walked: Steps, a: str, b: str) -> list[Figure]:
    """Each step's bar begins where the last one ended."""
    if walked.steps.is_empty():
        return []
    name, (opening, closing) = walked.figure["figure"][0], map(float, walked.figure["a", "b"].row(0))
    change = pl.col("change").cast(float)
    start = opening + change.cum_sum() - change
    steps = walked.steps.with_row_index("number", 1).select(
        step=pl.format("{}. {}", "number", pl.Series([_short_name(key) for key in walked.steps["key"]])),
        kind=pl.when("chance")
        .then(pl.lit("chance"))
        .when(change == 0)
        .then(pl.lit("no effect"))
        .when(change < 0)
        .then(pl.lit("lowers it"))
        .otherwise(pl.lit("raises it")),
        amount=change,
        start=start,
        end=start + change,
        end_low=start + pl.col("change_low"),
        end_high=start + pl.col("change_high"),
    )
    base = _base(
        pl.concat(steps["start", "end", "end_low", "end_high"].cast(pl.Float64).get_columns()).drop_nulls().to_list()
    )
    first, last = (
        pl.DataFrame([{"step": step, "kind": "total", "amount": amount, "start": base, "end": amount}])
        for step, amount in ((f"Opening: {a}", opening), (f"Closing: {b}", closing))
    )
    bars, column = pl.concat([first, steps, last], how="diagonal_relaxed"), name.partition(".")[2]
    intervals = {"low": "end_low", "high": "end_high"} if bars["end_low"].count() else {}
    roles = {"label": "step", "value": "end", "start": "start", "written": "amount", "colour": "kind"} | intervals
    words = column.replace("_", " ")
    titles = {"end": words.capitalize() + ", on a truncated axis" * bool(base) + " (%)" * numbers.is_percentage(column)}
    title = f"What each input did to {_subject(walked)}" + ", with 95% intervals" * bool(intervals)
    without_json = pl.col("step").str.replace_all(r'":', "").str.replace_all(r'["{}]', "")
    listed = Figure(
        "The steps",
        steps_to_read(walked.figure, walked.steps).with_columns(without_json),
        "",
        "table",
        {},
        {},
        exact=walked.steps,
    )
    return [Figure(title, bars, "", "waterfall", roles, titles, place="first"), listed]


def _subject(walked: Steps) -> str:
    """Such as `capital (programme expiring)`."""
    figure, where = walked.figure["figure", "where"].row(0)
    return str(figure).partition(".")[2].replace("_", " ") + f" ({str(where).replace('=', ' ')})" * bool(where)


def in_words(walked: Steps, a: str, b: str, presentation: Presentation) -> list[str]:
    """What opens a paper: the figure in both runs, and the largest steps."""
    column = walked.figure["figure"][0].partition(".")[2]
    was, now = (presentation.in_a_sentence(float(each), column) for each in walked.figure["a", "b"].row(0))
    moving = walked.steps.filter(pl.col("change") != 0).sort(pl.col("change").abs(), descending=True)
    return [
        f"From {a} to {b}, {_subject(walked)} " + (f"goes from {was} to {now}." if len(moving) else f"stays at {was}."),
        *(_step_in_words(each, column, presentation) for each in moving.head(_MOST_STEPS_SAID).to_dicts()),
    ]


def _step_in_words(step: Mapping[str, Any], column: str, presentation: Presentation) -> str:
    change, low, high = (
        None if step[key] is None else presentation.in_a_sentence(float(step[key]), column)
        for key in ("change", "change_low", "change_high")
    )
    interval = f" ({low} to {high})" * (low != high)
    name = _short_name(step["key"]).replace("_", " ")
    return f'The step "{name}" moves it by {"+" * (step["change"] > 0)}{change}{interval}.'


def _base(levels: list[float]) -> float:
    """Where the totals' bars begin: at 0, unless they would dwarf the steps."""
    nearest, span = min(levels, key=abs), max(levels) - min(levels)
    if not 0 < 4 * span < abs(nearest):
        return 0.0
    unit = 10.0 ** math.floor(math.log10(span))
    return math.copysign(math.floor((abs(nearest) - span) / unit) * unit, nearest)


def _short_name(key: str) -> str:
    """`classes.motor.losses.large.severity.shape` becomes `motor: large severity shape`."""
    if (name := step_name(key)) != key:
        return name
    by_owner: dict[str, list[str]] = {}
    for first, *rest in (each.split(".") for each in key.split(", ")):
        owner, *rest = rest if first in _ONLY_STRUCTURE and rest else (first, *rest)
        by_owner.setdefault(owner, []).append(" ".join(each for each in rest if each not in _ONLY_STRUCTURE))
    return "; ".join(f"{owner}: {', '.join(keys)}".removesuffix(": ") for owner, keys in by_owner.items())
