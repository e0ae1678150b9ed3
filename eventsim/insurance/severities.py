"""Distributions of sizes, in currency units or as fractions of value, sampled by inverse CDF."""

import functools
import math
from collections.abc import Mapping
from typing import Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.size_curves import BaseSeverity
from eventsim.insurance.size_curves import Gamma as Gamma
from eventsim.insurance.size_curves import GeneralisedPareto as GeneralisedPareto
from eventsim.insurance.size_curves import Lognormal as Lognormal
from eventsim.insurance.size_curves import Lomax as Lomax
from eventsim.insurance.size_curves import Pareto as Pareto
from eventsim.insurance.size_curves import Weibull as Weibull
from eventsim.kernel.batches import Floats
from eventsim.kernel.draws import weighted_choice
from eventsim.kernel.scenario import NonNegative
from eventsim.kernel.sources import Column, TableFile


@attrs.frozen(kw_only=True)
class Sample(TableFile):
    """Observed sizes.

    amount: The column that holds them.
    """

    amount: str = "amount"

    layout = "sample"

    def wanted(self) -> Mapping[str, Column]:
        return {"amount": Column("money", (self.amount,), may_be_unknown=True)}

    def check(self) -> None:
        self.refuse_if_empty()


@attrs.frozen(kw_only=True)
class Empirical(BaseSeverity):
    """A size drawn from a list of values. Give `values` or `sample`.

    values: The sizes.
    weights: Their relative probabilities; equal by default.
    sample: A file of sizes.
    """

    distribution: Literal["empirical"] = "empirical"
    values: tuple[NonNegative, ...] | None = None
    weights: tuple[NonNegative, ...] | None = None
    sample: Sample | None = None

    def __attrs_post_init__(self) -> None:
        if bool(self.values) == (self.sample is not None):
            raise SettingError("", "needs either a list of values or a sample file")
        if self.weights is not None and (len(self.weights) != len(self.values or ()) or not any(self.weights)):
            raise SettingError("weights", "must have one weight for each of the values, and not all 0")

    @functools.cached_property
    def points(self) -> tuple[Floats, Floats]:
        """The sizes in order, and their chances."""
        sizes = np.array(self.values, float) if self.sample is None else self.sample.rows["amount"] / CENTS_PER_UNIT
        weights = np.ones(len(sizes)) if self.weights is None else np.array(self.weights)
        order = np.argsort(sizes, kind="stable")
        return sizes[order], weights[order] / math.fsum(weights)

    def _quantile(self, probabilities: Floats) -> Floats:
        sizes, chances = self.points
        return sizes[weighted_choice(chances, probabilities)]

    def _survival(self, size: float) -> float:
        sizes, chances = self.points
        return math.fsum(chances[sizes > size])

    def _limited_mean(self, limit: float) -> float:
        sizes, chances = self.points
        return math.fsum(np.minimum(sizes, limit) * chances)


Severity = Pareto | Lomax | GeneralisedPareto | Lognormal | Gamma | Weibull | Empirical


def cautions(key: str, severity: Severity) -> list[str]:
    """Warnings about a severity that is in currency units."""
    found = []
    if severity.tail_index <= 2:
        what = "mean, so no mean or TVaR" if severity.tail_index <= 1 else "variance, so no standard deviation"
        found.append(
            f"{key} has an infinite {what} of uncapped losses converges, and the confidence intervals of means are too "
            "narrow. A `maximum` would make it finite."
        )
    # The median of a skewed curve can be tiny, though nearly all of its cost lies in large claims.
    is_small = severity.quantile(np.array([0.5]))[0] < 100
    if is_small and 0 < severity.limited_mean(float(severity.quantile(np.array([0.999]))[0])) < 100:
        found.append(f"{key} gives amounts so small that rounding to cents distorts them. Give units, not millions.")
    return found
