"""The model in which each movement's variance is a fixed multiple of its mean, and whose fit is the chain ladder
(England and Verrall, "Stochastic Claims Reserving in General Insurance")."""

from typing import NamedTuple

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.chain_ladder import Development, Selection, chain_ladder
from eventsim.insurance.development.triangle import Triangle
from eventsim.kernel.batches import Floats


class PoissonFit(NamedTuple):
    """By origin and age, with NaN where there is none. `scale` is that multiple, and the residuals are Pearson's."""

    movements: Floats
    residuals: Floats
    scale: float


def over_dispersed_poisson(triangle: Triangle, development: Development) -> PoissonFit:
    """A falling movement varies by its size. One that is fitted as 0 has no residual, and is no observation."""
    fitted = np.diff(backed_out(triangle, development), axis=1, prepend=0)
    actual = np.diff(triangle.cumulative, axis=1, prepend=0)
    is_observed = ~np.isnan(actual) & (fitted != 0)
    residuals = np.divide(
        actual - fitted, np.sqrt(np.abs(fitted)), out=np.full(actual.shape, np.nan), where=is_observed
    )
    if not np.nan_to_num(actual[:, 1:]).any():  # all is paid at once, which is an answer
        return PoissonFit(fitted, residuals, 0.0)
    parameters = is_observed.any(axis=0).sum() + is_observed.any(axis=1).sum() - 1
    if not is_observed.any() or (freedom := is_observed.sum() - parameters) < 1:
        raise SettingError("triangle", "has too few incremental amounts to estimate their variance. Give more origins")
    return PoissonFit(fitted, residuals, float(np.square(residuals[is_observed]).sum() / freedom))


def scale_of(triangle: Triangle, development: Development) -> float:
    """From the triangle's own factors, since the gap to a selected one is no noise.

    `development` fills in for any that it lacks.
    """
    volumes = np.where(triangle.has_ratio, triangle.cumulative[:, :-1], 0).sum(axis=0)
    lacking = {step: float(development.factors[step]) for step in np.flatnonzero(volumes == 0).tolist()}
    return over_dispersed_poisson(triangle, chain_ladder(triangle, Selection(factors=lacking))).scale


def backed_out(triangle: Triangle, development: Development) -> Floats:
    """The cumulative amounts that the factors imply, going back from each origin's latest."""
    amounts = np.full(triangle.cumulative.shape, np.nan)
    amounts[np.arange(len(amounts)), triangle.latest_age] = triangle.latest
    for step in reversed(range(triangle.latest_age.max())):
        if development.factors[step] == 0:
            raise SettingError(
                "triangle",
                f"has a factor of 0 {triangle.step_in_words(step)}, which ODP cannot fit. Give another factor",
            )
        is_past = triangle.latest_age > step
        amounts[is_past, step] = amounts[is_past, step + 1] / development.factors[step]
    return amounts
