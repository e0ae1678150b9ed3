"""Premium principles. A distortion turns each chance of exceeding an amount into a larger one, and takes the mean."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats

Principle = Literal["standard_deviation", "wang", "proportional_hazard", "dual", "tvar"]

PARAMETERS: dict[str, tuple[Callable[[float], bool], str]] = {
    "standard_deviation": (lambda value: 0 <= value <= 100, "from 0 to 100: the multiple of the standard deviation"),
    "wang": (lambda value: 0 <= value <= 10, "from 0 to 10: the shift of the normal quantile"),
    "proportional_hazard": (
        lambda value: 0 < value <= 1,
        "above 0 and at most 1: the power to which each exceedance probability is raised",
    ),
    "dual": (lambda value: 1 <= value <= 1e6, "at least 1: the number of years of which the worst is taken"),
    "tvar": (lambda value: 0 <= value < 1, "at least 0 and below 1: the level"),
}


def distorted(principle: str, parameter: float, chances: Floats) -> Floats:
    if principle == "wang":
        special = portable_math.special()
        return np.asarray(special.ndtr(special.ndtri(chances) + parameter))
    if principle == "tvar":
        return np.minimum(chances / (1 - parameter), 1)
    return chances**parameter if principle == "proportional_hazard" else 1 - (1 - chances) ** parameter


def merged_slices(principle: str, widths: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """Slices of a loss whose odds of being used are within 0.2% become one, which makes solving quick."""
    widths, chances = widths[(widths > 0) & (chances > 0)], chances[(widths > 0) & (chances > 0)]
    odds = chances / np.maximum(1 - chances, 2.0**-50)
    slices = np.unique(np.floor(500 * np.log(odds)), return_inverse=True)[1]
    merged = np.asarray(np.bincount(slices, widths), float)
    if principle != "wang":
        return merged, np.minimum(np.bincount(slices, widths * chances) / merged, 1)
    special = portable_math.special()
    return merged, special.ndtr(np.bincount(slices, widths * special.ndtri(chances)) / merged)


BY_STRENGTH: dict[str, Callable[[float], float]] = {
    "standard_deviation": lambda strength: strength / (1 - strength),
    "wang": lambda strength: -math.log1p(-strength),
    "proportional_hazard": lambda strength: 1 - strength,
    "dual": lambda strength: 1 / (1 - strength),
    "tvar": lambda strength: strength,
}
"""Each one's parameter, for a strength from 0, which adds nothing to the mean, to 1, which gives the largest loss."""


def parameter_giving(principle: str, premium: float, priced: Callable[[float], float]) -> float:
    """By halving its strength."""
    by_strength = BY_STRENGTH[principle]
    low, high = 0.0, 1.0
    for _ in range(35):
        middle = (low + high) / 2
        low, high = (middle, high) if priced(by_strength(middle)) < premium else (low, middle)
    return by_strength((low + high) / 2)
