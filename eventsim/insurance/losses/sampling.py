"""How a source's chance for a year is spread over the paths: at random, or evenly, by Sobol points.

A tail is made by a year's number of losses and by its few largest. So those take the points, as order statistics, and
the other losses fall at random below them.
"""

import enum
from collections.abc import Callable

import attrs
import numpy as np

from eventsim.insurance.losses.risk_profile import RiskProfile
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws, weighted_choice
from eventsim.kernel.sobol import SobolPoints

_BELOW_ONE = 1 - 2.0**-53


class Use(enum.IntEnum):
    """Each one's dimension. The first are the most even."""

    LARGEST = 0
    COUNT = 1
    SECOND_LARGEST = 2
    DETAIL_OF_LARGEST = 3
    """Its damage in a risk profile, or its secondary uncertainty in an event loss table."""
    SEVERITY_PARAMETERS = 4
    DETAIL_OF_SECOND_LARGEST = 5
    FREQUENCY_PARAMETERS = 6
    THIRD_LARGEST = 7


_ORDER_STATISTICS = (Use.LARGEST, Use.SECOND_LARGEST, Use.THIRD_LARGEST)
_DETAILS = (Use.DETAIL_OF_LARGEST, Use.DETAIL_OF_SECOND_LARGEST)


@attrs.frozen(eq=False)
class Sizes:
    """A uniform for each loss. `detail` turns further independent ones into those for each loss's other part."""

    uniforms: Floats
    detail: Callable[[Floats], Floats] = lambda own: own


@attrs.frozen(eq=False)
class AtRandom:
    def uniform(self, use: int, own: Draws) -> Floats:
        return own.uniform()

    def sizes(self, counts: Ints, years: Draws, losses: Draws) -> Sizes:
        return Sizes(losses.uniform())

    def factor(self, number: int, own: Draws) -> Floats:
        return own.uniform()

    def member(self, position: int, own: Floats) -> Floats:
        return own

    def band_and_damage(self, profile: RiskProfile, size: Floats, detail: Floats) -> tuple[Ints, Floats]:
        return weighted_choice(profile.claims_a_year, detail), size


@attrs.frozen(eq=False)
class Evenly:
    points: SobolPoints

    def uniform(self, use: int, own: Draws) -> Floats:
        return self.points.uniform(use)

    def sizes(self, counts: Ints, years: Draws, losses: Draws) -> Sizes:
        """Given the counts they are independent uniforms still, since the largest take their places at random."""
        ceiling, starts, largest = np.ones(len(counts)), np.cumsum(counts) - counts, []
        places: list[Ints] = []
        for rank, use in enumerate(_ORDER_STATISTICS):
            left = np.maximum(counts - rank, 1)
            ceiling = np.minimum(ceiling * portable_math.power(self.points.uniform(use), 1 / left), _BELOW_ONE)
            places.append(_free_place(years.at(0, rank).below(left), places))
            largest.append((np.flatnonzero(counts > rank), ceiling))
        uniforms = losses.uniform() * np.repeat(ceiling, counts)
        for place, (having, size) in zip(places, largest, strict=True):
            uniforms[(starts + place)[having]] = size[having]

        def detail(own: Floats) -> Floats:
            for use, place, (having, _) in zip(_DETAILS, places, largest, strict=False):
                own[(starts + place)[having]] = self.points.uniform(use)[having]
            return own

        return Sizes(uniforms, detail)

    def factor(self, number: int, own: Draws) -> Floats:
        """A copula's factors take turns with its members' own uniforms in one point, so that all are even together."""
        return self.points.uniform(max(2 * number - 1, 0))

    def member(self, position: int, own: Floats) -> Floats:
        return self.points.uniform(2 * position + 2)

    def band_and_damage(self, profile: RiskProfile, size: Floats, detail: Floats) -> tuple[Ints, Floats]:
        """It is the few claims in the highest bands that make the tail."""
        rising = np.argsort(profile.sums_insured, kind="stable")
        return rising[weighted_choice(np.asarray(profile.claims_a_year)[rising], size)], detail


def _free_place(number: Ints, taken: list[Ints]) -> Ints:
    """The place that has this number among those that are not taken."""
    for place in np.sort(taken, axis=0) if taken else ():
        number = number + (number >= place)
    return number


Sampling = AtRandom | Evenly
