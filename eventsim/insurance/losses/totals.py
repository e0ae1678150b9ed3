"""Distributions of a year's total of small claims, as an amount or as a loss ratio."""

import numpy as np

from eventsim.insurance.severities import Severity
from eventsim.insurance.size_curves import Normal

_MOST_RATIO, _MOST_FLOORED = 3, 0.001

YearlyTotal = Normal | Severity


def cautions(key: str, total: YearlyTotal, is_ratio: bool) -> list[str]:
    found, median = [], float(total.quantile(np.array([0.5]))[0])
    if is_ratio and median > _MOST_RATIO:
        found.append(f"{key} is about {median:g} times the premium. For {median:g}%, write {median / 100:g}.")
    if not is_ratio and 0 < median < _MOST_RATIO:
        found.append(f"{key} is about {median:g}, taken as money. For a share of the premium, use loss_ratio.")
    if isinstance(total, Normal) and (floored := 1 - total.survival(0)) > _MOST_FLOORED:
        found.append(
            f"{key} would be below 0 in {floored:.1%} of years. Those count as 0, which raises its mean to "
            f"{total.limited_mean():,.6g}. A gamma or a lognormal keeps the mean."
        )
    if total.tail_index <= 2:
        found.append(
            f"{key} has an infinite variance, so the confidence intervals of means are too narrow. Give it a `maximum`."
        )
    return found
