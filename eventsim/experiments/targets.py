"""Sets a sweep's points against observed figures: which come nearest, and which inputs that pins down."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from eventsim.errors import EventsimError, suggest
from eventsim.experiments.designs import range_of
from eventsim.experiments.outcomes import Outcomes
from eventsim.kernel.batches import Floats, Ints
from eventsim.mentions import option, pair

FEWEST_POINTS = 15
"""With fewer, the nearest are too large a part of all to tell what is pinned down."""
_SHARE_NEAREST, _FEWEST_NEAREST = 0.15, 5
_SUBSETS, _SIGNIFICANCE = 1999, 0.01
_EXAMPLE = pair("target", "figure", "0.95", "0.95")
_WITH_A_RANGE = pair("target", "figure", "0.9..1.0", "(0.9, 1.0)")


class Target(NamedTuple):
    """Without a `tolerance`, a miss is measured in the figure's standard deviation over the points."""

    figure: str
    target: float
    tolerance: float | None


def targets_from(given: Mapping[str, Any]) -> list[Target]:
    found = []
    for figure, value in given.items():
        if (span := range_of(value)) and span.low < span.high:
            found.append(Target(figure, (span.low + span.high) / 2, (span.high - span.low) / 2))
        elif isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            found.append(Target(figure, float(value), None))
        else:
            raise EventsimError(
                f"{option('target')} {figure}: give a number or a rising range, as in {_EXAMPLE} or {_WITH_A_RANGE}."
            )
    return found


def check_figures(targets: Sequence[Target], known: Collection[str]) -> None:
    for figure in (each.figure for each in targets if each.figure not in known):
        raise EventsimError(f"{option('target')} {figure}: the sweep has no such figure. {suggest(figure, known)}")


@attrs.frozen(eq=False, slots=False)
class Calibration:
    outcomes: Outcomes
    targets: Sequence[Target]

    def _values(self, target: Target) -> Floats:
        return self.outcomes.figures.get(target.figure, np.full(len(self.outcomes.runs), np.nan))

    def _misses(self, target: Target) -> Floats:
        values, is_moved = self._values(target), target.figure in self.outcomes.moving()
        # A figure that no input moves misses alike at every point, by a share of its target.
        unit = target.tolerance or (np.nanstd(values) if is_moved else abs(target.target) or 1)
        return np.asarray((values - target.target) / unit)

    @property
    def distances(self) -> Floats:
        """The root of the mean squared miss. It is NaN for a point that lacks a figure."""
        return np.asarray(np.sqrt(np.mean([np.square(self._misses(each)) for each in self.targets], axis=0)))

    @property
    def order(self) -> Ints:
        return np.argsort(self.distances, kind="stable")

    @property
    def nearest(self) -> Ints:
        distances = self.distances[self.order]
        if not (known := int(np.isfinite(distances).sum())):
            return self.order[:0]
        last = distances[min(max(round(_SHARE_NEAREST * known), _FEWEST_NEAREST), known) - 1]
        return np.asarray(self.order[distances <= last * (1 + 1e-9)])  # with all that tie

    def rows_of_points(self) -> Iterator[dict[str, Any]]:
        """Points that tie share a rank."""
        distances, nearest = self.distances[self.order], len(self.nearest)
        for place, (at, distance) in enumerate(zip(self.order, distances, strict=True)):
            rank = int(np.searchsorted(distances, distance * (1 - 1e-9))) + 1 if np.isfinite(distance) else None
            yield {"run": self.outcomes.runs[at], "rank": rank, "distance": distance, "is_near": place < nearest}

    def rows_of_targets(self) -> Iterator[dict[str, Any]]:
        for each in self.targets:
            values = self._values(each)
            lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
            is_reached = lowest - (each.tolerance or 0) <= each.target <= highest + (each.tolerance or 0)
            found = {
                "at_best": values[self.order[0]] if len(self.nearest) else None,
                "lowest": lowest,
                "highest": highest,
            }
            yield each._asdict() | found | {"is_within_reach": bool(is_reached)}

    def rows_of_inputs(self) -> Iterator[dict[str, Any]]:
        """The nearest points are set against as many picked at random, as in approximate Bayesian computation."""
        inputs, nearest, count = self.outcomes.inputs, self.nearest, len(self.outcomes.runs)
        if not len(nearest):
            return
        can_tell, is_reached = count >= FEWEST_POINTS, all(each["is_within_reach"] for each in self.rows_of_targets())
        random = np.random.default_rng(0)
        subsets = np.array([nearest, *(random.choice(count, len(nearest), replace=False) for _ in range(_SUBSETS))])
        spreads = {key: each[subsets].std(axis=1) for key, each in inputs.items()}
        chances = {key: np.mean(each <= each[0] * (1 + 1e-9)) for key, each in spreads.items()}
        partners: dict[str, list[str]] = {key: [] for key in inputs}
        for one, other in itertools.combinations(inputs, 2) if can_tell else ():
            ties = np.abs(_correlations(inputs[one][subsets], inputs[other][subsets]))
            if np.mean(ties >= ties[0] * (1 - 1e-9)) <= _SIGNIFICANCE / (len(inputs) - 1):
                partners[one].append(other)
                partners[other].append(one)
        for key in sorted(inputs, key=lambda key: spreads[key][0] / inputs[key].std()):
            verdict = "yes" if chances[key] <= _SIGNIFICANCE else "only together" if partners[key] else "no"
            verdict = verdict if is_reached or verdict == "no" else "pushed to an edge"
            yield {
                "key": key,
                "is_pinned": verdict if can_tell else "too few points",
                "best": inputs[key][nearest[0]],
                "nearest_from": inputs[key][nearest].min(),
                "nearest_to": inputs[key][nearest].max(),
                "spread_ratio": spreads[key][0] / inputs[key].std(),
                "p_value": chances[key],
                "together_with": ", ".join(partners[key]) or None,
            }


def _correlations(one: Floats, other: Floats) -> Floats:
    """Row by row."""
    one, other = (each - each.mean(axis=1, keepdims=True) for each in (one, other))
    scale = np.sqrt(np.square(one).sum(axis=1) * np.square(other).sum(axis=1))
    return np.asarray((one * other).sum(axis=1) / np.where(scale > 0, scale, np.inf))
