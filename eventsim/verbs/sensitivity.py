"""Ranks a run's inputs by what a small change in each does to a figure, under the same chance."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import polars as pl

from eventsim.errors import EventsimError, WorkInterruptedError, suggest
from eventsim.explaining import figures
from eventsim.explaining.figures import Figure, Where
from eventsim.explaining.measurement import Measurement, margin, measure
from eventsim.inputs import documents, sources
from eventsim.inputs.documents import Key
from eventsim.kernel.sources import TableFile
from eventsim.mentions import option
from eventsim.output import numbers
from eventsim.running.changes import is_under
from eventsim.running.trials import Recipe, trial
from eventsim.stored.workspace import StoredRun
from eventsim.verbs import steps
from eventsim.verbs.walks import is_whole

MOST_PATHS_BY_DEFAULT = 20_000
_OF_READING = ("scale", "where", "exchange_rates")
_COLUMNS: dict[str, Any] = {
    "key": pl.String,
    **dict.fromkeys(("value", "changed_to", "effect", "effect_low", "effect_high", "share"), pl.Float64),
    "note": pl.String,
}


class Sensitivities(NamedTuple):
    answer: str
    rows: pl.DataFrame


def sensitivities(
    stored: StoredRun, name: str | None, where: Where, keys: Sequence[str], change: float, paths: int | None
) -> Sensitivities:
    if not -1 < change <= 10 or not change:
        raise EventsimError(f"{option('change')} must be above -1, at most 10 and not 0. For 10%, give 0.1.")
    if not is_whole(stored):
        raise EventsimError(f"'{stored.record.run}' is one expanded path. Name the run that it came from.")
    if paths is not None and paths < 1:
        raise EventsimError(f"{option('paths')} must be at least 1, not {paths}.")
    figure, where = steps.figure_to_follow(stored, stored, name, where)
    recipe, passed_over = _quicker(stored, figure, paths)
    study = recipe.study("The scenario")
    inputs = _chosen(dict(_numbers(study.scenario, json.loads(study.scenario_json()))), keys, passed_over)
    base, rows = _measured(stored, recipe, figure, where), []
    for done, (key, value) in enumerate(inputs.items(), 1):
        changed = round(value * (1 + change), 2) if isinstance(value, _Money) else float(f"{value * (1 + change):.12g}")
        row: dict[str, Any] = {"key": key, "value": float(value), "changed_to": changed}
        try:
            row |= _effect(base, _measured(stored, recipe.having({key: changed}), figure, where))
        except WorkInterruptedError:
            raise
        except EventsimError as error:
            row["note"] = f"It cannot be changed on its own. {error}"
        rows.append(row)
        stored.workspace.progress(done * base.paths, len(inputs) * base.paths)
    ranked = pl.DataFrame(rows, _COLUMNS).sort(
        pl.col("effect").abs(), descending=True, nulls_last=True, maintain_order=True
    )
    named = f"{figure}" + f", where {figures.in_words(where)}," * bool(where)
    answer = (
        f"On {base.paths:,} path{'s' * (base.paths > 1)}, {named} is {numbers.cell(float(base.value), figure.column)}. "
        f"Each input in turn was {'raised' if change > 0 else 'lowered'} by {abs(change) * 100:g}%."
    )
    return Sensitivities(answer, ranked)


def _quicker(stored: StoredRun, figure: Figure, paths: int | None) -> tuple[Recipe, Sequence[str]]:
    recipe, study = steps.recipe_of(stored).enough_for(figure.view), stored.study()
    settings, passed_over = study.scenario._for_sensitivities(figure.view.name) if not study.amendments else ({}, ())
    wanted = paths or min(stored.record.paths, MOST_PATHS_BY_DEFAULT)
    if paths is not None or (study.scenario.paths is not None and wanted < stored.record.paths):
        settings = {**settings, "paths": wanted}
    return recipe.having(settings), passed_over


class _Money(float):
    """An input that must stay in whole cents."""


def _numbers(value: Any, written: Any, key: Key = ()) -> Iterator[tuple[str, float]]:
    """Its amounts and rates. Counts, lists and zeros cannot change by a tenth, and a file has been read already."""
    if isinstance(written, Mapping):
        for name, child in sources.children(value).items():
            if not (isinstance(value, TableFile) and name in _OF_READING):
                yield from _numbers(child, written.get(name), (*key, name))
    elif isinstance(value, int | float) and written and (isinstance(value, float) or value != written):
        yield documents.dotted(key), written if isinstance(value, float) else _Money(written)


def _chosen(inputs: Mapping[str, float], keys: Sequence[str], passed_over: Sequence[str]) -> dict[str, float]:
    for name in (name for name in keys if not any(is_under(key, name) for key in inputs)):
        raise EventsimError(f"{option('key')} names '{name}', which holds no amount or rate. {suggest(name, inputs)}")
    unasked = [each for each in passed_over if not any(is_under(name, each) for name in keys)]
    wanted = (key for key in inputs if not keys or any(is_under(key, name) for name in keys))
    return {key: inputs[key] for key in wanted if not any(is_under(key, each) for each in unasked)}


def _measured(stored: StoredRun, recipe: Recipe, figure: Figure, where: Where) -> Measurement:
    study, quiet = recipe.study("The scenario"), attrs.evolve(stored.workspace, progress=lambda done, total: None)
    with trial(quiet, study, figures.only_path(figure, where) or range(study.scenario.path_count)) as tried:
        return measure(tried, figure, where)


def _effect(base: Measurement, changed: Measurement) -> dict[str, float | None]:
    effect, reach = float(changed.value - base.value), margin([(-1, base), (1, changed)])
    bounds = {} if reach is None else {"effect_low": effect - reach, "effect_high": effect + reach}
    return {"effect": effect, "share": effect / abs(float(base.value)) if base.value else None, **bounds}
