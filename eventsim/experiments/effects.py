"""Ranks a sweep's inputs by their effect on each figure, from a least-squares fit with a curve for each input."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eventsim.experiments.designs import SPARE_POINTS
from eventsim.experiments.outcomes import Outcomes, margin_over_groups, student
from eventsim.kernel.batches import Floats

_POINTS_FOR_A_TERM = 2


def why_there_are_none(outcomes: Outcomes) -> str:
    if outcomes.other_keys:
        return f"{outcomes.other_keys[0]} is varied over values that are not numbers"
    if len(outcomes.runs) < (needed := max(len(outcomes.inputs), 1) + SPARE_POINTS):
        return f"it has {len(outcomes.runs)} points, and needs {needed}"
    return "" if outcomes.inputs else "no input differs between its points"


def effects(outcomes: Outcomes) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for figure in () if why_there_are_none(outcomes) else outcomes.moving():
        known = np.isfinite(outcomes.figures[figure])
        inputs = {key: each[known] for key, each in outcomes.inputs.items() if np.ptp(each[known])}
        if inputs and known.sum() >= len(inputs) + SPARE_POINTS:
            found = _fitted(inputs, outcomes.figures[figure][known], outcomes.by_group[figure][known])
            ranked = sorted(found, key=lambda row: -row["share_explained"])
            rows += [{"figure": figure, "rank": rank, **row} for rank, row in enumerate(ranked, 1)]
    return rows


def _terms(inputs: Mapping[str, Floats]) -> tuple[Floats, list[str]]:
    """A column for each term, and its key. A key's first term is a slope, and its second is alike at both ends."""
    places = {key: (each - each.min()) / np.ptp(each) - 0.5 for key, each in inputs.items()}
    points = len(next(iter(places.values())))
    has_room = points >= _POINTS_FOR_A_TERM * (2 * len(places) + 1)
    curved = [key for key, each in places.items() if has_room and len(np.unique(each)) > 2]
    columns = [*places.values(), *(np.square(places[key]) for key in curved), np.ones(points)]
    return np.column_stack(columns), [*places, *curved, ""]


def _misfit(terms: Floats, values: Floats) -> Floats:
    return np.asarray(values - terms @ (np.linalg.pinv(terms) @ values))


def _fitted(inputs: Mapping[str, Floats], values: Floats, by_group: Floats) -> Iterator[dict[str, Any]]:
    terms, keys = _terms(inputs)
    solver, misfit = np.linalg.pinv(terms), _misfit(terms, values)
    spread, left = np.square(values - values.mean()).sum(), np.square(misfit).sum()
    # MacKinnon and White's HC3, since the misfit is often far larger at one end of a range.
    leverage = np.minimum((terms * solver.T).sum(axis=1), 1 - 1e-9)
    of_the_fit = student(len(values) - len(keys)) * np.sqrt(np.square(solver * (misfit / (1 - leverage))).sum(axis=1))
    # All points meet the same chance, so its error is no misfit. It shows between groups of paths.
    of_chance = margin_over_groups(solver @ by_group[:, np.isfinite(by_group).all(axis=0)], solver @ values)
    for at, (key, tried) in enumerate(inputs.items()):
        without = np.square(_misfit(terms[:, [each != key for each in keys]], values)).sum()
        effect, margin = solver[at] @ values, math.hypot(of_the_fit[at], np.nan_to_num(of_chance[at]))
        yield {
            "key": key,
            "effect": effect,
            "effect_low": effect - margin,
            "effect_high": effect + margin,
            "share_explained": max(without - left, 0) / spread,
            "share_unexplained": left / spread,
            "lowest": tried.min(),
            "highest": tried.max(),
            "interval_covers": "fit and chance" if np.isfinite(of_chance[at]) else "fit",
        }
