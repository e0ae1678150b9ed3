"""Warnings about rates that any model's scenario may hold, and that seem to have been typed in per cent."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from eventsim.inputs.sources import children
from eventsim.kernel.sources import Source

# By key: the most that is usual, and what it is a multiple of.
_RATES = {"reinstatements": (3, "the premium"), "rate_on_line": (1, "the limit")}


def doubts(value: Any, key: str = "") -> Iterator[str]:
    for name, child in _parts(value).items():
        if name in _RATES and isinstance(child, float | int | tuple):
            usual, whole = _RATES[name]
            if (rate := max(child, default=0) if isinstance(child, tuple) else child) > usual:
                yield f"{key}{name} has {rate:g}, which is {rate:g} times {whole}. For {rate:g}%, write {rate / 100:g}."
        else:
            yield from doubts(child, f"{key}{name}.")


def _parts(value: Any) -> Mapping[str, Any]:
    if isinstance(value, tuple) and value and attrs.has(type(value[0])):
        return {str(number): each for number, each in enumerate(value, 1)}
    return {} if isinstance(value, Source) else children(value)
