"""Calls a rule of behaviour, which may be a plugin's, and checks what it gives."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.batches import Bools, Floats

Shape = tuple[int, ...] | int


def checked(rule: Callable[..., Any], found: Any, shape: Shape, least: float = 0, most: float = math.inf) -> Floats:
    """A single value stands for all."""
    try:
        values = np.broadcast_to(np.asarray(found, float), shape)
    except (TypeError, ValueError):
        raise EventsimError(
            f"The rule {rule.__name__} must give a number, or an array of numbers with the shape {shape}. Correct it."
        ) from None
    ends = (values.min(), values.max()) if values.size else ()
    if wrong := [end for end in ends if not (math.isfinite(end) and least <= end <= most)]:
        allowed = f" from {least:g} to {most:g}" if most < math.inf else f" of {least:g} or more" * (least > -math.inf)
        raise EventsimError(f"The rule {rule.__name__} gave {wrong[0]:g}, and must give a number{allowed}. Correct it.")
    return values


def amounts(rule: Callable[..., Any], *given: Any, shape: Shape, least: float = 0, most: float = math.inf) -> Floats:
    return checked(rule, rule(*given), shape, least, most)


def choices(rule: Callable[..., Any], *given: Any, shape: Shape) -> Bools:
    return amounts(rule, *given, shape=shape, most=1) > 0
