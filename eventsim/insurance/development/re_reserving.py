"""The reserves that the valuation's own method gives once more diagonals are known, on many paths at once."""

import functools
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from eventsim.insurance.development.chain_ladder import quotient
from eventsim.insurance.development.valuation import Valuation
from eventsim.kernel.batches import Bools, Floats, Ints

# Chance can take a factor to 0, and what has developed is one over the factors.
_LEAST_TO_ULTIMATE = 0.1


def total(rows: Floats) -> Floats:
    """Row by row, since NumPy's own sum takes another order when there is only one path."""
    return functools.reduce(np.add, rows, np.zeros(rows.shape[1:]))


@attrs.frozen(eq=False, slots=False)
class ReReserving:
    """A factor of the user's own has the weight of the ratios that it stands for, and a tail the weight that its errors
    imply. So new ratios move every factor as the one-year formula supposes.

    scale: What the payments and the reserves are multiplied by, to centre them on a booked reserve.
    chosen_after: By step, for a factor that was chosen after so many periods. It stands for their ratios too.
    """

    valuation: Valuation
    scale: float
    chosen_after: Mapping[int, int] = attrs.field(factory=dict)

    def reserves(self, payments: Sequence[Floats | Ints]) -> Floats:
        """By origin and path. `payments` has the same for each period so far."""
        valuation = self.valuation
        amounts = [valuation.triangle.latest[:, None]]
        for paid in payments:
            amounts.append(amounts[-1] + paid / self.scale)
        factors = self._factors(amounts)
        to_ultimate = np.ones((len(factors) + 1, factors.shape[1]))
        for step in reversed(range(len(factors))):
            to_ultimate[step] = to_ultimate[step + 1] * factors[step]
        to_ultimate = to_ultimate[np.minimum(valuation.triangle.latest_age + len(payments), len(factors))]
        reserves: Floats = amounts[-1] * (to_ultimate - 1)
        if (expected := valuation.expected_claims) is not None:
            developed, premiums = 1 / np.maximum(to_ultimate, _LEAST_TO_ULTIMATE), expected.premiums[:, None]
            if expected.loss_ratios is None:
                ratios = total(amounts[-1]) / total(premiums * developed)
            else:
                ratios = expected.loss_ratios[:, None]
            reserves[expected.first :] = (premiums * ratios * (1 - developed))[expected.first :]
        return reserves * self.scale

    def _factors(self, amounts: Sequence[Floats]) -> Floats:
        """By step and path: each opening factor, and the mean surprise in the ratios that are now used."""
        opening, ages = self.valuation.development.factors, self.valuation.triangle.latest_age
        old, new = self._ratios_used(len(amounts) - 1)
        paths = amounts[-1].shape[1]
        surprises = np.repeat(np.where(old, self._old_surprises, 0).sum(axis=0)[:, None], paths, axis=1)
        volumes = np.where(old, np.abs(self._old_starts), 0).sum(axis=0) + self._implied_volumes
        volumes = np.repeat(volumes[:, None], paths, axis=1)
        # A step that every origin has passed no longer bears on any reserve.
        new[:, : ages.min() + len(amounts) - 1] = False
        for origin, step in np.argwhere(new).tolist():
            start, end = amounts[step - ages[origin]][origin], amounts[step - ages[origin] + 1][origin]
            if step - ages[origin] >= self.chosen_after.get(step, 0):
                surprises[step] += (end - opening[step] * start) * (1 - 2.0 * (start < 0))
            volumes[step] += np.abs(start)
        return opening[:, None] + quotient(surprises, volumes)

    def _ratios_used(self, periods: int) -> tuple[Bools, Bools]:
        """By origin and step: the triangle's own, and the new ones."""
        triangle, selection = self.valuation.triangle, self.valuation.selection
        since = np.arange(len(self.valuation.development.factors)) - triangle.latest_age[:, None]
        new, old = (since >= 0) & (since < periods), self._widened(selection.ratios_in(triangle)) > 0
        if selection.last is None:
            return old, new
        known = new | (self._widened(triangle.has_ratio) > 0)
        is_recent = np.cumsum(known[::-1], axis=0)[::-1] <= selection.last
        return old & is_recent, new & is_recent

    def _widened(self, by_step: Floats | Bools) -> Floats:
        """With zeros for the tail's steps."""
        wide = np.zeros((len(by_step), len(self.valuation.development.factors)))
        wide[:, : by_step.shape[1]] = by_step
        return wide

    @functools.cached_property
    def _old_starts(self) -> Floats:
        return self._widened(np.nan_to_num(self.valuation.triangle.cumulative[:, :-1]))

    @functools.cached_property
    def _old_surprises(self) -> Floats:
        ends = self._widened(np.nan_to_num(self.valuation.triangle.cumulative[:, 1:]))
        surprises: Floats = ends - self.valuation.development.factors * self._old_starts
        surprises[:, [*self.valuation.selection.factors]] = 0
        surprises[:, self.valuation.triangle.has_ratio.shape[1] :] = 0
        return surprises

    @functools.cached_property
    def _implied_volumes(self) -> Floats:
        """Of the steps that have none of their own. A factor that has no error never moves."""
        development = self.valuation.development
        has_volume = (self._ratios_used(0)[0] & (self._old_starts != 0)).any(axis=0)
        return np.where(has_volume, 0, quotient(development.variances, development.factor_variances, otherwise=np.inf))
