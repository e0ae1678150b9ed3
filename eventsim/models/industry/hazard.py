"""What the perils are expected to do to a book of business, as fractions of its exposure."""

import math
from collections.abc import Iterable

import attrs
import numpy as np

from eventsim.insurance.expected_losses import interpolated, significant
from eventsim.insurance.footprints import Footprint
from eventsim.insurance.limited_moments import limited_moment
from eventsim.insurance.perils import Peril, tail_bands
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.draws import weighted_choice

_LEVELS, _CHANCES = tail_bands(400, 32)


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


@attrs.frozen(eq=False)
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

    def in_layer(self, bottom: Floats, top: Floats) -> Floats:
        """An event's expected damage between the two."""
        below, beyond = np.append(0, np.cumsum(self.quantiles * _CHANCES)), 1 - np.append(0, np.cumsum(_CHANCES))

        def limited(limit: Floats) -> Floats:
            at = np.searchsorted(self.quantiles, limit)
            return np.asarray(below[at] + limit * beyond[at])

        return np.maximum(limited(top) - limited(bottom), 0)
