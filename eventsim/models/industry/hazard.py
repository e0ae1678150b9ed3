"""What the perils are expected to do to a book of business, as fractions of its exposure."""

import functools
import math
from collections.abc import Iterable

import attrs
import numpy as np

from eventsim.insurance.expected_losses import interpolated, significant
from eventsim.insurance.footprints import Footprint
from eventsim.insurance.frequencies import Frequency
from eventsim.insurance.limited_moments import limited_moment
from eventsim.insurance.perils import Peril, tail_bands
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.draws import weighted_choice

_LEVELS, _CHANCES = tail_bands(400, 32)
_NEXT_TO_NOTHING = 1e-15
_MOST_LOSSES_IN_A_LIMIT = 8


def lognormal_factors(variance: Floats | float, uniforms: Floats) -> Floats:
    """With a mean of 1."""
    spread = np.sqrt(portable_math.log(1 + variance))
    return portable_math.exp(spread * (portable_math.normal_quantile(uniforms) - spread / 2))


def mean_damage(peril: Peril) -> float:
    return significant(peril.sizes.limited_mean(peril.cap), 9)


def yearly_damage(perils: Iterable[Peril]) -> float:
    return math.fsum(peril.counts.expected * mean_damage(peril) for peril in perils)


def yearly_variance(perils: Iterable[Peril]) -> float:
    """Of one risk's damage."""
    terms = []
    for peril in perils:
        (count, spread), (square,) = peril.counts.moments, limited_moment(peril.sizes, 2, np.array([peril.cap]))
        terms.append(count * square + (spread - count) * mean_damage(peril) ** 2)
    return significant(max(math.fsum(terms), 0), 9)


def damage_to_book(damage: Floats, footprint: Footprint | None, risks: float, uniforms: Floats) -> Floats:
    """A book has more or fewer of its risks in a footprint than the whole territory has."""
    if footprint is None:
        return damage
    variance = ((1 + footprint.damage_cv * footprint.damage_cv) / footprint.width(damage) - 1) / risks
    return np.minimum(damage * lognormal_factors(variance, uniforms), 1)


@attrs.frozen(eq=False, slots=False)
class DamageCurve:
    """The distribution of one catastrophe's damage, by its quantiles."""

    quantiles: Floats

    @staticmethod
    def of_territory(peril: Peril) -> "DamageCurve":
        return DamageCurve(np.minimum(peril.sizes.quantile(_LEVELS), peril.cap).round(12))

    def of_book(self, footprint: Footprint | None, risks: float) -> "DamageCurve":
        if footprint is None:
            return self
        damage = damage_to_book(self.quantiles[:, None], footprint, risks, _LEVELS).ravel()
        order = np.argsort(damage, kind="stable")
        return DamageCurve(damage[order][weighted_choice(np.outer(_CHANCES, _CHANCES).ravel()[order], _LEVELS)])

    def once_in(self, years: float, frequency: Floats) -> Floats:
        """The damage that one event passes so often. It is 0 if events themselves are rarer."""
        events = years * frequency
        return np.where(events > 1, interpolated(1 - 1 / np.maximum(events, 1), _LEVELS, self.quantiles), 0)

    @functools.cached_property
    def _partial_sums(self) -> tuple[Floats, Floats, Floats]:
        sums = [np.append(0, np.cumsum(each * _CHANCES)) for each in (1, self.quantiles, np.square(self.quantiles))]
        return 1 - sums[0], sums[1], sums[2]

    def _limited_moments(self, limit: Floats) -> tuple[Floats, Floats]:
        beyond, first, second = (each[np.searchsorted(self.quantiles, limit)] for each in self._partial_sums)
        return first + limit * beyond, second + limit * limit * beyond

    def yearly_in_layer(self, bottom: Floats, top: Floats, frequency: Floats, counts: Frequency, limits: int) -> Floats:
        """A year's expected damage between the two, up to so many times their distance.

        The year is taken as a number of equal losses, with its true mean and variance.
        """
        (low, low_square), (high, high_square) = self._limited_moments(bottom), self._limited_moments(top)
        mean, width = np.maximum(high - low, _NEXT_TO_NOTHING), np.maximum(top - bottom, _NEXT_TO_NOTHING)
        size = np.clip((high_square - low_square) / mean - 2 * bottom, width / _MOST_LOSSES_IN_A_LIMIT, width)
        number, most = frequency * mean / size, limits * width
        # Their variance over their mean, less 1. It is 0 for a Poisson count, and shrinks as a count is thinned.
        excess = np.maximum((counts.moments[1] / counts.expected - 1 if counts.expected else 0) * mean / size, -0.999)
        is_poisson = np.abs(excess) < 1e-9
        chance = portable_math.exp(
            -number * np.where(is_poisson, 1, portable_math.log(1 + excess) / (excess + is_poisson))
        )
        unused = np.zeros(number.shape)
        for losses in range(int((most / size).max()) + 1):
            unused += chance * np.maximum(most - losses * size, 0)
            chance = chance * np.maximum(number + excess * losses, 0) / ((1 + excess) * (losses + 1))
        return np.asarray(np.clip(most - unused, 0, frequency * mean))
