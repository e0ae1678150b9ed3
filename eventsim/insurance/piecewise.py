"""Continuous functions of an amount that are linear between knots, as every contract term is."""

import functools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np

from eventsim.kernel.batches import Floats

_FLAT = 1e-12


def _without_noise(slope: float) -> float:
    return 0.0 if abs(slope) < _FLAT else float(slope)


@attrs.frozen(eq=False)
class Piecewise:
    """The first knot is 0, and `slope` holds beyond the last."""

    knots: Floats
    values: Floats
    slope: float = attrs.field(converter=_without_noise)

    @staticmethod
    def layer(attachment: float = 0, limit: float | None = None) -> "Piecewise":
        knots = np.unique([0.0, attachment, attachment + (limit or 0)])
        return Piecewise(knots, np.maximum(knots - attachment, 0), float(limit is None))

    @staticmethod
    def total(parts: Iterable["Piecewise"]) -> "Piecewise":
        return functools.reduce(Piecewise.__add__, parts, Piecewise.layer() * 0)

    def __call__(self, amounts: Any) -> Floats:
        beyond = self.slope * np.maximum(amounts - self.knots[-1], 0) if self.slope else 0
        return np.asarray(np.interp(amounts, self.knots, self.values) + beyond)

    def __add__(self, other: "Piecewise") -> "Piecewise":
        knots = np.union1d(self.knots, other.knots)
        return Piecewise(knots, self(knots) + other(knots), self.slope + other.slope)

    def __mul__(self, factor: float) -> "Piecewise":
        return Piecewise(self.knots, self.values * factor, self.slope * factor)

    def __sub__(self, other: "Piecewise") -> "Piecewise":
        return self + other * -1

    def pieces(self) -> Iterator[tuple[float, float, float, float]]:
        """The start, end, first value and slope of each that is not flat."""
        slopes = (*(np.diff(self.values) / np.diff(self.knots)), self.slope)
        for start, end, value, slope in zip(self.knots, (*self.knots[1:], math.inf), self.values, slopes, strict=True):
            if abs(slope) >= _FLAT:
                yield start, end, value, slope

    def then(self, outer: "Piecewise") -> "Piecewise":
        crossings = (
            np.clip(start + (outer.knots - value) / slope, start, end) for start, end, value, slope in self.pieces()
        )
        knots = np.unique(np.concatenate([self.knots, *crossings]))
        return Piecewise(knots, outer(self(knots)), max(self.slope, 0) * outer.slope)

    @property
    def is_linear(self) -> bool:
        return bool(np.allclose(self.values, self.slope * self.knots, rtol=_FLAT, atol=0))
