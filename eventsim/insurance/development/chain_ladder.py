"""The chain ladder, with the variances of Mack, "Distribution-free Calculation of the Standard Error of Chain Ladder
Reserve Estimates".

A step's variance grows with the size of the amount that it starts from, whatever its sign. A zero counts in the factor
as any amount does. It says nothing of the variance, since that model gives it none.
"""

from collections.abc import Collection, Mapping

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.triangle import Triangle
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.mentions import setting


@attrs.frozen(kw_only=True)
class Selection:
    """An actuary's choices. Origins and steps are places in the triangle, from 0.

    excluded: The origin and the step of each ratio to leave out.
    last: How many of each step's latest ratios to take, before any is excluded.
    factors: By step, a factor in place of the triangle's own. The variances stay the triangle's.
    """

    excluded: Collection[tuple[int, int]] = ()
    last: int | None = None
    factors: Mapping[int, float] = attrs.field(factory=dict)

    def ratios_in(self, triangle: Triangle) -> Bools:
        used = triangle.has_ratio.copy()
        if self.last is not None:
            used &= np.cumsum(used[::-1], axis=0)[::-1] <= self.last
        for origin, step in self.excluded:
            if not (step < used.shape[1] and triangle.has_ratio[origin, step]):
                ratio = f"{triangle.origins[origin]} {triangle.step_in_words(step)}"
                raise SettingError("exclude", f"names the ratio of {ratio}, which the triangle lacks. Correct it")
            used[origin, step] = False
        return used


@attrs.frozen(eq=False)
class Development:
    """By step. A tail is one more step.

    variances: Mack's sigma squared, which is the variance of a step for each unit that it starts from.
    factor_variances: That of each factor as an estimate.
    """

    factors: Floats
    variances: Floats
    factor_variances: Floats

    @property
    def to_ultimate(self) -> Floats:
        """By age, the product of the factors that are still to come."""
        return np.append(np.cumprod(self.factors[::-1])[::-1], 1.0)

    def projected(self, triangle: Triangle) -> Floats:
        """By origin and age, from the latest amount on. Earlier ages hold 0, and the last is the ultimate."""
        amounts = np.zeros((len(triangle.origins), len(self.factors) + 1))
        amounts[np.arange(len(amounts)), triangle.latest_age] = triangle.latest
        for step, factor in enumerate(self.factors):
            amounts[:, step + 1] += amounts[:, step] * factor
        return amounts

    def reserves(self, triangle: Triangle) -> Floats:
        return self.projected(triangle)[:, -1] - triangle.latest


def chain_ladder(triangle: Triangle, selection: Selection) -> Development:
    used = selection.ratios_in(triangle)
    starts, ends = np.where(used, triangle.cumulative[:, :-1], 0), np.where(used, triangle.cumulative[:, 1:], 0)
    volumes = starts.sum(axis=0)
    factors = quotient(ends.sum(axis=0), volumes, otherwise=1.0)
    squares = quotient(np.square(ends - starts * factors), np.abs(starts)).sum(axis=0)
    variances = _variances(squares, np.count_nonzero(starts, axis=0))
    factor_variances = variances * quotient(np.abs(starts).sum(axis=0), np.square(volumes))
    for step, factor in selection.factors.items():
        if step >= len(factors):
            raise SettingError("factors", f"has one {triangle.step_in_words(step)}, beyond the triangle. Give a tail")
        factors[step] = factor
    development = Development(factors, variances, factor_variances)
    is_needed = development.projected(triangle)[:, :-1].any(axis=0)
    # Where claims have come from nothing before, an origin that has none yet cannot be taken to stay so.
    is_needed |= ends.any(axis=0) & (np.arange(len(factors)) >= triangle.latest_age.min())
    for step in np.flatnonzero(is_needed & (volumes == 0)).tolist():
        if step not in selection.factors:
            cause = "the amounts that it starts from add up to 0" if used[:, step].any() else "it has no ratio to use"
            remedy = f"Give that factor, as in {setting(f'factors.{triangle.label_of(step)}', 1.0)}"
            raise SettingError("triangle", f"gives no factor {triangle.step_in_words(step)}, since {cause}. {remedy}")
    return development


def _variances(squares: Floats, ratios: Ints) -> Floats:
    """A step with fewer than two ratios continues the trend of the two before it, by Mack's rule."""
    variances: Floats = squares / np.maximum(ratios - 1, 1)
    if len(ratios) and not (ratios > 1).any():
        raise SettingError(
            "triangle",
            "has no development step with two link ratios, so its variance cannot be estimated. Give more origins",
        )
    first = int(np.argmax(ratios > 1)) if len(ratios) else 0
    variances[:first] = variances[first : first + 1]
    for step in range(first + 1, len(ratios)):
        if ratios[step] < 2:
            earlier, last = variances[max(step - 2, first)], variances[step - 1]
            variances[step] = min(last * last / earlier, earlier, last) if earlier else 0.0
    return variances


def quotient(above: Floats, below: Floats, otherwise: float = 0.0) -> Floats:
    return np.asarray(np.divide(above, below, out=np.full(above.shape, otherwise), where=below != 0))
