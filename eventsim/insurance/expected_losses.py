"""What a layer is expected to pay in a year, without simulation."""

import functools
import math
from collections.abc import Sequence

import attrs
import numpy as np

from eventsim.insurance.layers import Layer
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.severities import Severity
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints

_STEPS = 1024
_TILT = 20.0


@attrs.frozen(eq=False)
class LossType:
    """`count` claims for each unit of exposure. The year's rate varies about that with variance `contagion`."""

    count: float
    contagion: float
    severity: Severity


def significant(value: float, digits: int = 12) -> float:
    """Drops the last bits, in which machines differ, before they can reach a decision."""
    return float(f"{value:.{digits}g}")


@attrs.frozen(eq=False)
class LossModel:
    """Amounts are in cents, with every size multiplied by `inflation`."""

    types: Sequence[LossType]
    inflation: float = 1.0

    def _limited(self, loss: LossType, cents: float) -> float:
        scale = CENTS_PER_UNIT * self.inflation
        return loss.severity.limited_mean(cents / scale) * scale

    def limited(self, cents: float) -> float:
        """For a unit of exposure, the expected sum of claims that are each cut down to this."""
        return math.fsum(loss.count * self._limited(loss, cents) for loss in self.types if loss.count)

    def to_layer(self, attachment: float, limit: float | None) -> float:
        return significant(self.limited(attachment + (limit or math.inf)) - self.limited(attachment))

    @functools.cached_property
    def _curve(self) -> tuple[Floats, Floats]:
        points = np.append(0, portable_math.exp(np.linspace(0, 42, 4201)))
        return points, np.array([significant(self.limited(point)) for point in points.tolist()])

    def to_layers(self, attachments: Ints, limit: int | None) -> Floats:
        """`to_layer` for many attachments, read off a curve whose points are 1% apart."""
        top = significant(self.limited(math.inf)) if limit is None else interpolated(attachments + limit, *self._curve)
        return np.maximum(top - interpolated(attachments, *self._curve), 0)

    def under_annual_terms(self, layer: Layer, exposures: Floats) -> tuple[Floats, Floats]:
        """At each exposure: the expected recovery, and the expected price of reinstatements over the premium.

        The year's losses to the layer are a compound distribution, found by FFT up to where the terms end.
        """
        deductible, cover, limit = layer.aggregate_deductible, layer.annual_cover, layer.limit or math.inf
        points = np.linspace(0, deductible + (cover or 0), _STEPS + 1)
        tilt = np.exp(-_TILT * np.arange(4 * _STEPS) / (4 * _STEPS))
        logarithm = np.zeros((len(exposures), 2 * _STEPS + 1), complex)
        for loss in self.types:
            limited = np.array([self._limited(loss, layer.attachment + min(point, limit)) for point in points.tolist()])
            chances = -np.diff(np.concatenate([[1], np.diff(limited) / points[1], [0]]))  # keeps the mean
            exponent = np.outer(exposures * loss.count, np.fft.rfft(chances * tilt[: _STEPS + 1], 4 * _STEPS) - 1)
            logarithm += -np.log(1 - loss.contagion * exponent) / loss.contagion if loss.contagion else exponent
        chances = (np.fft.irfft(np.exp(logarithm)) / tilt)[:, :_STEPS]
        chances = np.column_stack([chances, 1 - chances.sum(1)])
        if cover is None:
            return np.maximum(
                exposures * self.to_layer(layer.attachment, layer.limit) - chances @ points, 0
            ), 0 * exposures
        recovered = layer.recovered(points)
        return np.maximum(chances @ recovered, 0), np.maximum(chances @ layer.reinstatement_rate(recovered), 0)


def interpolated(x: Ints | Floats, points: Floats, values: Floats) -> Floats:
    """As `np.interp`, which some compilers fuse into other last bits."""
    at = np.clip(np.searchsorted(points, x, side="right") - 1, 0, len(points) - 2)
    part = np.clip((x - points[at]) / (points[at + 1] - points[at]), 0, 1)
    return np.asarray(values[at] + part * (values[at + 1] - values[at]))
