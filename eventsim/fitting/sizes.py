"""Fits each severity to claims that were seen only above a floor, and some only up to a cap."""

import functools
import itertools
import math
from typing import Any

import attrs
import numpy as np
from scipy import special

from eventsim.fitting.estimates import Estimate, Parameters, maximised
from eventsim.fitting.families import Family, families
from eventsim.kernel.batches import Bools, Floats

_MOST_DISTINCT = 20_000
_TAIL_SHARES = (0.25, 0.06, 0.015)
_FEWEST_IN_A_TAIL = 5
_DEEPEST_THRESHOLD = 400


@attrs.frozen(eq=False)
class Sample:
    """Claims above `threshold`. Each would have been missed below its floor. One that is `capped` was larger.

    copies: How many rows make one claim.
    """

    sizes: Floats
    floors: Floats
    capped: Bools
    threshold: float
    copies: int = 1

    @property
    def count(self) -> int:
        return round(len(self.sizes) / self.copies)

    def _counted(self, values: Floats) -> tuple[Floats, Floats]:
        """The distinct values and their counts. Of very many, those within 0.05% of each other's excess are one."""
        distinct, counts = np.unique(values, return_counts=True)
        if len(distinct) <= _MOST_DISTINCT:
            return distinct, counts / self.copies
        groups = np.unique(np.floor(2000 * np.log(distinct - self.threshold)), return_inverse=True)[1]
        joined = np.bincount(groups, counts)
        return np.clip(np.bincount(groups, distinct * counts) / joined, distinct[0], None), joined / self.copies

    @functools.cached_property
    def parts(self) -> list[tuple[Floats, Floats]]:
        """The whole claims, the capped ones, and the floors."""
        return [self._counted(each) for each in (self.sizes[~self.capped], self.sizes[self.capped], self.floors)]

    def log_likelihood(self, family: Family, parameters: Parameters) -> float:
        (whole, of_whole), (capped, of_capped), (floors, of_floors) = self.parts
        if not family.admits(parameters) or (unseen := family.depth(floors, **parameters))[0] > _DEEPEST_THRESHOLD:
            return -math.inf
        seen = family.log_density(whole, **parameters) @ of_whole - family.depth(capped, **parameters) @ of_capped
        return float(seen + unseen @ of_floors)

    @functools.cached_property
    def tails(self) -> list[tuple[float, float, float]]:
        """Spans of the largest sizes, each with the number of whole claims in it."""
        (distinct, counts), whole = self.parts[0], np.count_nonzero(~self.capped) / self.copies
        beyond = whole - np.cumsum(counts)
        places = {int(np.argmax(beyond <= share * whole)) for share in _TAIL_SHARES}
        starts = [(float(distinct[at]), float(beyond[at])) for at in sorted(places) if beyond[at] >= _FEWEST_IN_A_TAIL]
        return [
            (start, end, count - more) for (start, count), (end, more) in itertools.pairwise([*starts, (math.inf, 0.0)])
        ]

    def _gain_of_a_free_tail(self, family: Family, parameters: Parameters) -> float:
        """In log-likelihood, if the hazard in each of the `tails` could be any multiple of the family's."""
        gain = 0.0
        for start, end, count in self.tails:
            base = family.depth(np.array([start]), **parameters)
            whole, capped, unseen = (
                (family.depth(np.minimum(values[values > start], end), **parameters) - base) @ counts[values > start]
                for values, counts in self.parts
            )
            expected = whole + capped - unseen
            gain += float(count * np.log(count / expected) - count + expected)
        return gain

    def tail_p_value(self, family: Family, estimate: Estimate) -> float | None:
        """By the ratio of likelihoods, so that it allows for the fitting, the floors and the caps."""
        # The largest counts as capped, or a curve could gain without bound by ending just there.
        sample = attrs.evolve(self, capped=self.capped | (self.sizes == self.sizes.max()))
        if not sample.tails:
            return None
        likelihood = functools.partial(sample.log_likelihood, family)
        bound = maximised(likelihood, family.at, estimate.point, family.signed)
        free = maximised(
            lambda each: likelihood(each) + sample._gain_of_a_free_tail(family, each),
            family.at,
            bound.point,
            family.signed,
        )
        return float(special.chdtrc(len(sample.tails), max(2 * (free.log_likelihood - bound.log_likelihood), 0)))


@attrs.frozen(eq=False)
class SizeFit:
    distribution: str
    family: Family
    estimate: Estimate
    tail_p_value: float | None
    aic: float

    @property
    def severity(self) -> dict[str, Any]:
        """As a scenario gives it."""
        return {"distribution": self.distribution, **self.family.fixed, **self.estimate.parameters}

    def survival(self, sizes: Floats, given: float) -> Floats:
        with np.errstate(divide="ignore"):
            depths = self.family.depth(np.append(sizes, given), **self.estimate.parameters)
        return np.asarray(np.exp(depths[-1] - depths[:-1]))


def fitted(sample: Sample, name: str, family: Family) -> SizeFit:
    estimate = maximised(functools.partial(sample.log_likelihood, family), family.at, family.start, family.signed)
    takes_the_smallest = name == "pareto" and not sample.threshold  # which is one more parameter
    return SizeFit(name, family, estimate, sample.tail_p_value(family, estimate), estimate.aic + 2 * takes_the_smallest)


def ranked(sample: Sample) -> list[SizeFit]:
    """The lowest AIC first."""
    fits = {name: fitted(sample, name, family) for name, family in families(sample.sizes, sample.threshold).items()}
    wider, lomax = fits["generalised_pareto"], fits["lomax"]
    if abs(lomax.aic - wider.aic) < 1e-3:  # the same curve by other parameters, so it ties and gets the same verdict
        fits["lomax"] = attrs.evolve(lomax, tail_p_value=wider.tail_p_value, aic=wider.aic)
    return sorted((each for each in fits.values() if each.aic < 1e200), key=lambda fit: fit.aic)
