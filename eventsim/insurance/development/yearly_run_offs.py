"""A class's opening reserves, run off year by year: from a triangle, or from an amount and its uncertainty."""

import abc
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.insurance.development.re_reserving import ReReserving, total
from eventsim.insurance.development.run_off_chance import RunOffChance
from eventsim.insurance.money import scaled, whole_cents
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws


class Years(NamedTuple):
    """By year and path: what is paid, and the reserve at the year's end."""

    paid: Ints
    reserves: Ints


@attrs.frozen(eq=False, slots=False)
class YearlyRunOff(abc.ABC):
    _blocks: dict[range, Years] = attrs.field(factory=dict, init=False, repr=False)

    @property
    @abc.abstractmethod
    def reserve(self) -> int: ...

    @property
    @abc.abstractmethod
    def expected_payments(self) -> Floats:
        """By year, until all is paid. Only their proportions count."""

    @abc.abstractmethod
    def drawn(self, paths: Ints) -> Years: ...

    def of_block(self, paths: range, year: int) -> Years:
        """It is remembered until its last year has asked for it. Dropping it changes nothing."""
        found = self._blocks.pop(paths, None) or self.drawn(np.array(paths))
        if year < len(self.expected_payments):
            self._blocks[paths] = found
        return found

    def paid_to_date_after(self, year: int) -> Floats:
        """The share of that year's closing reserve that is expected to be paid by the end of each later year."""
        payments = self.expected_payments[year:]
        if abs(math.fsum(payments)) < math.fsum(np.abs(payments)) / 2:  # recoveries would make the shares wild
            payments = np.abs(payments)
        upto = np.cumsum(payments)
        return np.asarray(upto / upto[-1]) if payments.any() else np.ones(len(payments))


@attrs.frozen(eq=False, slots=False)
class TriangleRunOff(YearlyRunOff):
    """The reserve model's payments, and its actuary's reserves."""

    chance: RunOffChance

    @property
    def reserve(self) -> int:
        return int(self.chance.bootstrap.valuation.reserves.sum())

    @functools.cached_property
    def expected_payments(self) -> Floats:
        valuation = self.chance.bootstrap.valuation
        years = (valuation.expected_payments[valuation.periods_of(year + 1)] for year in range(valuation.years))
        return np.array([math.fsum(each.ravel()) for each in years] or [0.0])

    def drawn(self, paths: Ints) -> Years:
        valuation = self.chance.bootstrap.valuation
        payments = whole_cents(self.chance.of_paths(paths).payments)
        method, shape = ReReserving(valuation, valuation.scale), (len(self.expected_payments), len(paths))
        paid, reserves = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        for year in range(valuation.years):
            periods = valuation.periods_of(year + 1)
            paid[year] = payments[periods.start : periods.stop].sum(axis=(0, 1))
            reserves[year] = whole_cents(method.reserves(list(payments[: periods.stop]))).sum(axis=0)
        return Years(paid, reserves)


@attrs.frozen(eq=False, slots=False)
class StatedRunOff(YearlyRunOff):
    """The whole of the payments is lognormal, and the estimate of it takes a lognormal step each year.

    A step's deviation is in proportion to the share that is unpaid at the start of its year.

    leading: By number and path, the uniforms of the first year's step and of all the later ones together.
    """

    amount: int
    cv: float
    paid_to_date: Floats
    keys: Draws
    leading: Callable[[int, Ints], Floats]

    @property
    def reserve(self) -> int:
        return self.amount

    @functools.cached_property
    def expected_payments(self) -> Floats:
        return np.diff(self.paid_to_date, prepend=0)

    @functools.cached_property
    def _unpaid(self) -> Floats:
        return np.append(1.0, 1 - self.paid_to_date[:-1])

    def _normals(self, paths: Ints) -> Floats:
        first = portable_math.normal_quantile(self.leading(0, paths))
        if not len(later := self._unpaid[1:, None]):
            return first[None]
        blend, uniforms = later / math.sqrt(math.fsum(later.ravel() ** 2)), self.keys.at(np.arange(len(later))[:, None])
        normals = portable_math.normal_quantile(uniforms.at(paths).uniform().ravel()).reshape(len(later), -1)
        normals += blend * (portable_math.normal_quantile(self.leading(1, paths)) - total(blend * normals))
        return np.vstack([first, normals])

    def drawn(self, paths: Ints) -> Years:
        variance = float(portable_math.log(1 + self.cv * self.cv))
        deviations = (self._unpaid * math.sqrt(variance / math.fsum(self._unpaid**2)))[:, None]
        growth = portable_math.exp(np.cumsum(deviations * (self._normals(paths) - deviations / 2), axis=0))
        estimates = scaled(np.int64(self.amount), growth)
        # On the few paths whose estimate later falls below what would have been paid, the payments are held back.
        ceilings = np.minimum.accumulate(estimates[::-1], axis=0)[::-1]
        to_date = np.zeros((len(estimates) + 1, len(paths)), np.int64)
        for year, share in enumerate(self.expected_payments / self._unpaid):
            due = to_date[year] + scaled(estimates[year] - to_date[year], share)
            to_date[year + 1] = np.minimum(due, ceilings[year])
        return Years(np.diff(to_date, axis=0), estimates - to_date[1:])
