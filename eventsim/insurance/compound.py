"""The distribution of a year's total by FFT, in cents.

Each loss is spread over a lattice so as to keep its mean. What is transformed is the survival function, damped so that
whatever wraps round is a negligible share of it. A heavy tail is followed on ever coarser lattices, and what lies
beyond the last is known from the exact mean.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from eventsim.insurance.exposure_curves import BandSizes
from eventsim.insurance.limited_moments import limited_moment
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.piecewise import Piecewise
from eventsim.insurance.severities import Severity
from eventsim.insurance.size_curves import Normal
from eventsim.kernel.batches import Floats, Ints

_DAMPING = 20.0
_COARSENING = 16
_MOST_LATTICES = 12
_TIE = 1e-10
_SIZES_SAMPLED = 256


class Precision(NamedTuple):
    """`depth` is the share of the years with a loss that may be left beyond the lattices."""

    points: int
    depth: float = 1e-10
    stride: int = 1

    @property
    def rougher(self) -> "Precision":
        return Precision(self.points, self.depth * 100, self.stride * 2)


@attrs.frozen(eq=False)
class Distribution:
    """On rising `points` from 0, with the chance of exceeding each but the last, which may be infinite.

    blur: In steps, the deviation of what spreading losses of one size over two points adds to a bad year.
    """

    points: Floats
    survival: Floats
    mean: float
    variance: float
    blur: float = 0.0

    def expected(self, function: Callable[[Floats], Any], weights: Floats | None = None) -> float:
        """With `weights` in place of the survival function, if they are given."""
        values = np.asarray(function(self.points), float)
        return float(values[0] + np.diff(values) @ (self.survival if weights is None else weights))

    def _spread(self, function: Callable[[Floats], Any]) -> float:
        centre = self.expected(function)
        return self.expected(lambda points: (function(points) - centre) ** 2)

    def var(self, level: float) -> float:
        return float(self.points[np.count_nonzero(self.survival > 1 - level + _TIE)])

    def chance_above(self, amount: float) -> float:
        return float(self.survival[self.points[1:] > amount].max(initial=0))

    def step_at(self, amount: float) -> float:
        """How far the nearer point beside it is, or the blur if that is more."""
        at = int(np.searchsorted(self.points, amount))
        return float(np.diff(self.points[max(at - 1, 0) : at + 2]).min(initial=amount)) * max(self.blur, 1)

    def tvar(self, level: float) -> float:
        var = self.var(level)
        return var + self.expected(lambda points: np.maximum(points - var, 0)) / (1 - level)

    def through(self, terms: Piecewise) -> "Distribution":
        """Terms that never fall. The part that grows without bound is taken from the exact moments."""
        mean, variance = self.expected(terms), self._spread(terms)
        if terms.slope and math.isfinite(self.mean):
            mean += terms.slope * (self.mean - self.expected(np.asarray))
            variance += terms.slope**2 * (self.variance - self._spread(np.asarray))
        variance = math.inf if mean == math.inf else variance
        return Distribution(terms(self.points), self.survival, mean, variance, self.blur)

    def limited_means(self, limits: Floats) -> Floats:
        at_points = np.append(0, np.cumsum(np.diff(self.points) * self.survival))
        return np.asarray(np.interp(limits, self.points, at_points))


@attrs.frozen(eq=False)
class Occurrences:
    """A count with this mean and variance, of sizes that each go through `terms`.

    listed: The counts that can occur and their chances, unless it is Poisson, binomial or negative binomial.
    """

    count: tuple[float, float]
    severity: Severity | BandSizes | Normal
    terms: Piecewise
    listed: tuple[Ints, Floats] | None = None

    def _moment(self, order: int, cents: Any) -> Floats:
        in_units = limited_moment(self.severity, order, np.asarray(cents) / CENTS_PER_UNIT)
        return np.asarray(CENTS_PER_UNIT**order * in_units)

    def limited_means(self, limits: Floats) -> Floats:
        found = np.zeros(len(limits))
        for start, end, value, slope in self.terms.pieces():
            crossing = np.clip(start + (limits - value) / slope, start, end)
            found += slope * (self._moment(1, crossing) - self._moment(1, start if slope > 0 else end)) * np.sign(slope)
        return found

    @functools.cached_property
    def moments(self) -> tuple[float, float]:
        """The mean and the variance of their total."""
        first = second = 0.0
        for start, end, value, slope in self.terms.pieces() if self.count[0] else ():
            once, twice = (float(np.diff(self._moment(order, [start, end]))[0]) for order in (1, 2))
            first += slope * once
            second += twice if twice == math.inf else 2 * slope * (value - slope * start) * once + slope * slope * twice
        mean, variance = self.count
        return mean * first, second if second == math.inf else max(mean * second + (variance - mean) * first**2, 0)

    @property
    def reach(self) -> tuple[float, float]:
        """Roughly their total in a usual year, and what a bad one adds."""
        mean, variance = self.count
        size = self.severity.quantile(np.array([1 - 0.004 / max(mean, 0.008)])) * CENTS_PER_UNIT
        large = float(self.terms(size)[0]) or next((start for start, *_ in self.terms.pieces()), 0) or 1.0
        large = min(large, self.terms.values.max() if not self.terms.slope else math.inf)
        usual = float(self.limited_means(np.array([large]))[0])
        return mean * usual, 3 * math.sqrt(variance) * usual + large

    def blur(self, step: float) -> float:
        """Only sizes that many losses share count. The spreading of all others is lost among their own spread."""
        sizes = self.terms(self.severity.quantile((np.arange(_SIZES_SAMPLED) + 0.5) / _SIZES_SAMPLED) * CENTS_PER_UNIT)
        places, alike = np.unique(np.round(sizes / step, 4), return_counts=True)
        spread = np.where(alike > 1, alike, 0) @ (places % 1 * (1 - places % 1)) / _SIZES_SAMPLED
        return math.sqrt((self.count[0] + 3 * math.sqrt(self.count[1])) * spread)


@attrs.frozen(eq=False)
class Once:
    """Another total, as one independent part of this."""

    total: Distribution
    count = (1.0, 0.0)
    listed = None

    def limited_means(self, limits: Floats) -> Floats:
        return self.total.limited_means(limits)

    @property
    def moments(self) -> tuple[float, float]:
        return self.total.mean, self.total.variance

    @property
    def reach(self) -> tuple[float, float]:
        return self.total.var(0.5), self.total.var(0.996) - self.total.var(0.5)

    def blur(self, step: float) -> float:
        return self.total.step_at(self.total.var(0.996)) / step if self.total.blur else 0.0


def compound(parts: Sequence[Occurrences | Once], precision: Precision, enough: float = math.inf) -> Distribution:
    """Of independent parts. Nothing is needed above `enough`."""
    parts = [part for part in parts if part.moments[0] > 0]
    if not parts:
        return Distribution(np.zeros(1), np.zeros(0), 0.0, 0.0)
    mean, variance = (sum(part.moments[at] for part in parts) for at in (0, 1))
    usual, worse = zip(*(part.reach for part in parts), strict=True)
    span = 1.2 * (sum(usual) + math.hypot(*worse)) or mean
    step = _step((enough if enough < 4 * span else span) / precision.points, parts)
    step, count = step * precision.stride, precision.points // precision.stride
    points, survivals, floor = [], [], 0.0
    blur = math.hypot(*(part.blur(step) for part in parts))
    for lattice in range(_MOST_LATTICES):
        survival = _survival(parts, step, count)
        first, floor = (count // _COARSENING, floor) if lattice else (0, precision.depth * survival[0])
        end = max(int(np.count_nonzero(survival > floor)), first)
        points.append(step * np.arange(first, end))
        survivals.append(survival[first:end])
        if end < count or step * count >= enough or lattice == _MOST_LATTICES - 1:
            break
        step *= _COARSENING
    # The rougher lattice also takes what is left to be rarer and larger, so that its unknown shape shows as error.
    last_chance = max(survival[min(end, count - 1)], floor) / precision.stride**3
    rest = max(mean - step * survival[:end].sum(), 0)
    joined = np.minimum.accumulate(np.concatenate([*survivals, [last_chance]]))
    ends = [step * end, step * end + rest / max(joined[-1], 1e-300)]
    return Distribution(np.concatenate([*points, ends]), joined, mean, variance, blur)


def _step(least: float, parts: Sequence[Occurrences | Once]) -> float:
    """A round one, or else one that divides the limits, since many losses fall on those."""
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= least)
    limits = [round(value) for part in parts if isinstance(part, Occurrences) for value in part.terms.values.tolist()]
    if (unit := math.gcd(*limits)) >= 2 * least and abs(math.remainder(unit, 2 * step)) > 1e-6 * step:
        return float(unit / 2 ** math.floor(math.log2(unit / least)))
    return step


def _survival(parts: Sequence[Occurrences | Once], step: float, count: int) -> Floats:
    damping = np.exp(-_DAMPING / (2 * count) * np.arange(count))
    z_less_one = np.expm1((-_DAMPING / 2 - 1j * math.pi * np.arange(count + 1)) / count)
    logarithm = np.zeros(count + 1, complex)
    for part in parts:
        of_one = np.diff(part.limited_means(np.asarray(step * np.arange(count + 1), float))) / step
        of_size = z_less_one * np.fft.rfft(of_one * damping, 2 * count)
        logarithm += _log_listed(*part.listed, of_size) if part.listed else _log_generating(*part.count, of_size)
    survival = np.fft.irfft(np.expm1(logarithm) / z_less_one)[:count] / damping
    return np.minimum.accumulate(np.clip(survival, 0, 1))


def _log_generating(mean: float, variance: float, z_less_one: Any) -> Any:
    """Of the Poisson, binomial or negative binomial count that has those moments."""
    if not (dispersion := variance / mean - 1):
        return mean * z_less_one
    return -mean / dispersion * _log1p(-dispersion * z_less_one)


def _log_listed(counts: Ints, chances: Floats, z_less_one: Any) -> Any:
    of_one = _log1p(z_less_one)
    return _log1p(sum(chance * np.expm1(count * of_one) for count, chance in zip(counts, chances, strict=True)))


def _log1p(shift: Any) -> Any:
    """NumPy's complex one loses small arguments."""
    small = np.log1p(np.maximum(shift.real * (2 + shift.real) + shift.imag**2, -0.99)) / 2
    modulus = np.where(abs(shift) < 0.5, small, np.log(np.maximum(abs(1 + shift), 1e-300)))
    return modulus + 1j * np.arctan2(shift.imag, 1 + shift.real)
