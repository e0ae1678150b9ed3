"""A catastrophe's footprint: which part of its territory it strikes, and how hard it strikes each asset there.

Assets lie round a ring, as along a coast, and a footprint is a stretch of it. An event's damage fraction stays the
territory's mean: a footprint only gathers that damage on fewer assets.
"""

import functools
from typing import Annotated, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from eventsim.insurance.expected_losses import interpolated, significant
from eventsim.insurance.severities import Lognormal
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.draws import Draws
from eventsim.kernel.scenario import Bounds

_LIMITS = np.append(0, portable_math.exp(np.arange(-1_200, 1_601) / 100))
"""Multiples of its mean at which an asset's damage may be cut off, each 1% above the last."""


@attrs.frozen(kw_only=True, slots=False)
class Footprint:
    """A catastrophe strikes a part of its territory. Its damage fraction is then the mean over the whole territory.

    share: The part of the territory that the smallest events strike. Any event strikes share + (1 - share) x its damage
        fraction.
    damage_cv: The coefficient of variation of the lognormal damage to the assets struck, before it is capped at 1.
    """

    share: Annotated[float, Bounds(at_least=0.001, at_most=1)]
    damage_cv: Annotated[float, Bounds(at_least=0, at_most=10)] = 1.0

    @functools.cached_property
    def spread(self) -> Lognormal:
        return Lognormal(mean=1, cv=self.damage_cv)

    @functools.cached_property
    def _limited_means(self) -> Floats:
        return np.array([significant(self.spread.limited_mean(each), 9) for each in _LIMITS.tolist()])

    @functools.cached_property
    def _scales(self) -> tuple[Floats, Floats]:
        """Mean damages after the cap at a total loss, rising, and the means before it that give them."""
        after, first = np.unique((self._limited_means[1:] / _LIMITS[1:])[::-1].round(12), return_index=True)
        return np.append(0, after), np.append(0, 1 / _LIMITS[:0:-1][first])

    def width(self, damage: ArrayLike) -> Floats:
        return np.asarray(self.share + (1 - self.share) * np.asarray(damage))

    def scale(self, damage: ArrayLike) -> Floats:
        """The mean damage inside the footprint, raised by what the cap at a total loss will take from it."""
        return interpolated(np.asarray(damage) / self.width(damage), *self._scales)

    def limited_mean(self, damage: ArrayLike, fraction: ArrayLike) -> Floats:
        """An event's expected damage to any one asset of the territory, counting at most this fraction."""
        scale = np.maximum(self.scale(damage), 1e-300)
        return self.width(damage) * scale * interpolated(np.minimum(fraction, 1) / scale, _LIMITS, self._limited_means)

    def layer_loss(self, damage: ArrayLike, value: Any, attachment: Any, limit: Any) -> Floats:
        """The same for a layer on the asset, as an amount."""
        below, within = (self.limited_mean(damage, edge / value) for edge in (attachment, attachment + limit))
        return np.asarray((within - below) * value)

    def covers(self, damage: ArrayLike, centre: ArrayLike, position: ArrayLike) -> np.ndarray:
        return np.asarray(np.abs((np.subtract(position, centre) + 0.5) % 1 - 0.5) * 2 <= self.width(damage))

    def damage_to(self, damage: Floats, centre: Floats, draws: Draws, positions: Floats) -> Floats:
        """By event and asset, the fraction of value lost. The first three describe the events."""
        event, asset = np.nonzero(self.covers(damage[:, None], centre[:, None], positions))
        # Its position is the asset's key, since that stays when other assets come or go.
        luck = self.spread.quantile(draws[event].at((positions[asset] * 2.0**52).astype(np.int64)).uniform())
        fractions = np.zeros((len(damage), len(positions)))
        fractions[event, asset] = np.rint(np.minimum(self.scale(damage)[event] * luck, 1) * 1e9) / 1e9
        return fractions
