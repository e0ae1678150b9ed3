"""A fit beside its own data: what all the claims and a few layers of them cost, as observed and as fitted."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eventsim.fitting.sizes import Sample
from eventsim.insurance.severities import Severity
from eventsim.kernel.batches import Floats
from eventsim.mentions import option
from eventsim.output import numbers

_FAR_FOR_THE_MEAN, _FAR_FOR_A_LAYER = 1.5, 2
_ERRORS_APART = 2.5


class Cost(NamedTuple):
    """A year's, or one claim's where the years are not known. `error` is what chance would make of the observed."""

    layer: str
    attachment: float
    limit: float | None
    observed: float
    fitted: float
    error: float

    @property
    def ratio(self) -> float | None:
        return self.fitted / self.observed if self.observed else None


def costs(sample: Sample, weights: Floats, count: float, severity: Severity) -> list[Cost]:
    """Each claim stands for its weight of claims a year, of which the fit has `count`.

    Inflation may lift a claim over the severity's maximum, which then holds for the observed claim too.
    """
    sizes = np.minimum(sample.sizes, severity.maximum or math.inf)

    def cost(name: str, bottom: float, top: float) -> Cost:
        losses = np.clip(sizes - bottom, 0, top - bottom)
        fitted = count * (severity.limited_mean(top) - (severity.limited_mean(bottom) if bottom else 0))
        width = None if top == math.inf else top - bottom
        error = math.sqrt(sample.copies * max(weights**2 @ losses**2, fitted * (width or 0) * weights.mean() / 2))
        return Cost(name, bottom, width, float(weights @ losses), fitted, error)

    edges = sorted(set(map(_rounded_up, np.quantile(sizes, [0.5, 0.75, 0.9, 1]))))
    layers = (
        cost(f"{'unlimited' if top == math.inf else _plain(top - bottom)} xs {_plain(bottom)}", bottom, top)
        for bottom, top in itertools.pairwise([*edges, math.inf])
    )
    return [cost("the whole claims", 0, math.inf), *(each for each in layers if each.fitted > 0 or each.observed)]


def doubts(found: list[Cost]) -> Iterator[str]:
    whole, *layers = found
    if whole.ratio and not 1 / _FAR_FOR_THE_MEAN < whole.ratio < _FAR_FOR_THE_MEAN:
        remedy = f"Try another {option('threshold')} or {option('distribution')}"
        if whole.ratio > 1 and all((each.ratio or 0) > 1.3 for each in layers[:2]):
            remedy = "Even the lowest layer differs, so check the number of claims a year, and any exposure_trend"
        elif whole.ratio > 1:
            remedy = "The difference lies in claims larger than any seen, so give the severity your own `maximum`"
        yield (
            f"The fitted mean, {numbers.short(whole.fitted)}, is {whole.ratio:.2g} times the observed one, "
            f"{numbers.short(whole.observed)}. {remedy}."
        )
    for each in layers:
        is_far = each.limit and each.ratio is not None and not 1 / _FAR_FOR_A_LAYER < each.ratio < _FAR_FOR_A_LAYER
        if is_far and abs(each.fitted - each.observed) > _ERRORS_APART * each.error:
            yield (
                f"The layer {each.layer} costs {numbers.short(each.fitted)} as fitted, against an observed burning "
                f"cost of {numbers.short(each.observed)}. Try another {option('threshold')} or "
                f"{option('distribution')}."
            )


def _rounded_up(amount: float) -> float:
    """To two figures."""
    unit = 10.0 ** (math.floor(math.log10(amount)) - 1)
    return float(f"{math.ceil(amount / unit - 1e-9) * unit:.2g}")


def _plain(amount: float) -> str:
    return f"{amount:,.12g}"
