"""Uncertain parameters. Each year takes one of a fixed number of equally likely sets of them."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.frequencies import Frequency, NegativeBinomial, Poisson
from eventsim.insurance.severities import GeneralisedPareto, Severity
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import GOLDEN_RATIO
from eventsim.kernel.scenario import Bounds, NonNegative
from eventsim.mentions import setting

SETS = 200
_NOT_ESTIMATED = ("distribution", "maximum", "above", "threshold")


@attrs.frozen(kw_only=True)
class Uncertainty:
    """Parameter uncertainty: the standard errors of a source's parameters.

    Each year draws its own parameters, and then its losses.

    frequency: The standard error of the `mean` of a Poisson or negative binomial count.
    severity: The standard errors of one or two of the severity's parameters, by name.
    correlation: The correlation between the errors of the two severity parameters.
    """

    frequency: Mapping[str, NonNegative] = attrs.field(factory=dict)
    severity: Mapping[str, NonNegative] = attrs.field(factory=dict)
    correlation: Annotated[float, Bounds(at_least=-1, at_most=1)] | None = None

    def check(self, frequency: object, severity: Severity) -> None:
        given = attrs.asdict(severity, recurse=False).items()
        known = {
            "frequency": ["mean"] * isinstance(frequency, Poisson | NegativeBinomial),
            "severity": [name for name, value in given if isinstance(value, float) and name not in _NOT_ESTIMATED],
        }
        for part, names in known.items():
            for name in sorted(getattr(self, part).keys() - set(names)):
                raise SettingError(
                    f"uncertainty.{part}", f"names no estimated parameter '{name}'. {suggest(name, names)}"
                )
        if not self.frequency and not self.severity:
            raise SettingError(
                "uncertainty", f"is empty. Give a standard error, as in {setting('frequency', {'mean': 0.5})}"
            )
        if self.correlation is not None and len(self.severity) != 2:
            raise SettingError("uncertainty.correlation", "needs two parameters of the severity. Leave it out")
        self.severities(severity)

    def frequencies(self, estimate: Any) -> list[Frequency]:
        """A negative binomial keeps its ratio of variance to mean."""
        means = _positive(estimate.mean, self.frequency["mean"], _scores()[0]).tolist()
        if isinstance(estimate, Poisson):
            return [Poisson(mean=mean) for mean in means]
        return [NegativeBinomial(mean=mean, variance=mean * estimate.variance / estimate.mean) for mean in means]

    def severities(self, estimate: Severity) -> list[Severity]:
        first, apart = _scores()
        tie = self.correlation or 0.0
        drawn = {}
        for name, scores in zip(
            sorted(self.severity), (first, tie * first + math.sqrt(1 - tie * tie) * apart), strict=False
        ):
            value, error = getattr(estimate, name), self.severity[name]
            is_signed = name == "mu" or (name == "shape" and isinstance(estimate, GeneralisedPareto))
            drawn[name] = (value + error * scores if is_signed else _positive(value, error, scores)).tolist()
        try:
            return [attrs.evolve(estimate, **{name: each[at] for name, each in drawn.items()}) for at in range(SETS)]
        except SettingError:
            raise SettingError(
                "uncertainty.severity", "is so wide that some parameters make no sense. Narrow it"
            ) from None


def _positive(mean: float, error: float, scores: Floats) -> Floats:
    """Lognormal, with that mean and standard deviation."""
    if not mean or not error:
        return np.full(len(scores), mean)
    variance = float(portable_math.log(1 + (error / mean) * (error / mean)))
    return mean * portable_math.exp(math.sqrt(variance) * scores - variance / 2)


def _scores() -> tuple[Floats, Floats]:
    """Two normal samples that fill the plane evenly, with variances of 1 and no correlation."""
    first = portable_math.normal_quantile((np.arange(SETS) + 0.5) / SETS)
    first /= math.sqrt(math.fsum(first * first) / SETS)
    second = first[np.argsort(np.argsort((np.arange(SETS) + 0.5) * GOLDEN_RATIO % 1))]
    second -= first * (math.fsum(first * second) / SETS)
    return first, second / math.sqrt(math.fsum(second * second) / SETS)


@attrs.frozen(eq=False)
class Picked:
    """A distribution for each row: the one among `sets` that `picks` names."""

    sets: Sequence[Any]
    picks: Ints

    def quantile(self, probabilities: Floats) -> Any:
        order = np.argsort(self.picks.astype(np.int16), kind="stable")
        parts = np.split(probabilities[order], np.cumsum(np.bincount(self.picks, minlength=len(self.sets)))[:-1])
        found = np.concatenate(
            [each.quantile(part) for each, part in zip(self.sets, parts, strict=True) if len(part)] or [order]
        )
        found[order] = found.copy()
        return found

    def values(self, parameter: str) -> Floats:
        return np.asarray(np.array([getattr(each, parameter) for each in self.sets])[self.picks])
