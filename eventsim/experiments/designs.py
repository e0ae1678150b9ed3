"""The points of a sweep: a whole grid, or a sample that is spread evenly over ranges."""

import itertools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from eventsim.errors import EventsimError
from eventsim.inputs import documents
from eventsim.mentions import Mention, option, pair

MOST_POINTS = 10_000
SPARE_POINTS = 3
"""A fit needs so many points more than it has inputs."""
Points = list[dict[str, Any]]

_SOME_VALUES = Mention("option", "vary", "1_000,2_000,3_000", "[1_000, 2_000, 3_000]").marked()
_A_RANGE = pair("vary", "key", "0.1..0.5", "(0.1, 0.5)")
_DIGITS = 4
_MOST_POINTS_OPTIMISED = 256


class Range(NamedTuple):
    low: float
    high: float


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def written_range(text: Any) -> Range | None:
    """From LOW..HIGH."""
    ends = [documents.parse_value(each.strip()) for each in re.split(r"\.\.", text)] if isinstance(text, str) else []
    return Range(*ends) if len(ends) == 2 and all(map(_is_number, ends)) else None


def range_of(given: Any) -> Range | None:
    """From LOW..HIGH, or from a pair of numbers."""
    if isinstance(given, Sequence) and not isinstance(given, str):
        return Range(*given) if len(given) == 2 and all(map(_is_number, given)) else None
    return written_range(given)


def check_keys(varied: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
    if not varied:
        raise EventsimError(f"A sweep needs something to vary. Add {pair('vary', 'key', 'a,b,c', '[a, b, c]')}.")
    seen = set(map(documents.parse_key, settings))
    for key in varied:
        if (parsed := documents.parse_key(key)) in (("seed",), ("model",)):
            raise EventsimError(
                f"{option('vary')} {key}: all points share one model and one seed. Make separate runs instead."
            )
        if parsed in seen:
            raise EventsimError(f"{option('vary')} {key}: that key is given twice. Keep one.")
        seen.add(parsed)


def grid(varied: Mapping[str, Sequence[Any]]) -> Points:
    for key, values in varied.items():
        if not isinstance(values, Sequence):
            raise EventsimError(f"{option('vary')} {key}: give a list of different values, as in {_SOME_VALUES}.")
        if written_range(values) or (len(values) == 1 and written_range(values[0])):
            raise EventsimError(
                f"{option('vary')} {key}: a range needs {option('sample')}, with the number of points. Add it, or "
                "list the values."
            )
        is_repeated = any(a == b for a, b in itertools.combinations(values[:1000], 2))
        if isinstance(values, str) or not len(values) or is_repeated:
            raise EventsimError(f"{option('vary')} {key}: give a list of different values, as in {_SOME_VALUES}.")
    if (count := math.prod(map(len, varied.values()))) > MOST_POINTS:
        raise EventsimError(f"The grid has {count:,} points, above the limit of {MOST_POINTS:,}. Vary fewer values.")
    return [dict(zip(varied, values, strict=True)) for values in itertools.product(*varied.values())]


def sample(varied: Mapping[str, Any], count: int, most_decimals: Callable[[Mapping[str, Any]], int | None]) -> Points:
    """A Latin hypercube, which is the same whatever the seed.

    `most_decimals` is given a point at which one key has many, and says how many that key takes, if there is a limit.
    """
    from scipy.stats import qmc  # slow to import

    if not len(varied) + SPARE_POINTS <= count <= MOST_POINTS:
        raise EventsimError(
            f"{option('sample')} must be from {len(varied) + SPARE_POINTS} to {MOST_POINTS:,} for these keys, not "
            f"{count}. Ten points for each key is a good start."
        )
    ranges = {key: _checked_range(key, given) for key, given in varied.items()}
    optimisation = "random-cd" if len(ranges) > 1 and count <= _MOST_POINTS_OPTIMISED else None
    places = qmc.LatinHypercube(len(ranges), scramble=False, optimization=optimisation, seed=0).random(count).tolist()
    lows = {key: each.low for key, each in ranges.items()}
    decimals = {}
    for key, span in ranges.items():
        # Alone, no other key's value can hide its fault. But a table that the sweep adds needs its other keys.
        trial = {key: span.low + min(span.high - span.low, 1) / math.pi}
        decimals[key] = next((each for each in map(most_decimals, (trial, lows | trial)) if each is not None), None)
    return [
        {key: _value(ranges[key], at, decimals[key]) for key, at in zip(ranges, row, strict=True)} for row in places
    ]


def _checked_range(key: str, given: Any) -> Range:
    if (found := range_of(given)) is None:
        raise EventsimError(
            f"{option('vary')} {key}: {option('sample')} needs a range of numbers, as in {_A_RANGE}. For a list of "
            "values, sweep a grid."
        )
    if found.low >= found.high:
        raise EventsimError(f"{option('vary')} {key}: a range goes from a lower number to a higher one. Correct it.")
    return Range(*(int(end) if end == int(end) else end for end in found))


def _value(span: Range, place: float, most_decimals: int | None) -> float:
    """To four digits of the range's width, so that it reads well. Each whole number gets a like share."""
    width = span.high - span.low
    if most_decimals == 0:
        return span.low + int(place * (width + 1))
    digits = _DIGITS - 1 - math.floor(math.log10(width))
    digits = digits if most_decimals is None else min(digits, most_decimals)
    value = min(max(round(span.low + place * width, digits), span.low), span.high)
    return int(value) if digits <= 0 and value == int(value) else value
