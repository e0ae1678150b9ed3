"""The payment pattern of a triangle: the shares of a year's claims paid in that year, and in each later one."""

import math

import numpy as np

from eventsim.insurance.development.periods import MONTHS_PER_YEAR
from eventsim.insurance.development.valuation import Valuation


def pattern_of(valuation: Valuation) -> tuple[float, ...]:
    """That of a whole year's claims, however long the triangle's origins are. What is paid is never paid back."""
    experience, labels = valuation.experience, valuation.triangle.ages
    counts_months = experience.months > 1 and len(labels) > 1 and labels[1] - labels[0] == experience.months
    first_age = labels[0] if counts_months and labels[0] > 0 else experience.months
    developed = 1 / np.maximum(valuation.development.to_ultimate, 1)
    ages = first_age + experience.months * np.arange(len(developed))
    origin_length = int(np.diff(experience.first_valued).min(initial=MONTHS_PER_YEAR))
    starts = range(0, MONTHS_PER_YEAR, max(origin_length, 1))
    to_date = [
        math.fsum(np.interp(end - start, [0, *ages], [0, *developed]) for start in starts) / len(starts)
        for end in range(MONTHS_PER_YEAR, ages[-1] + starts[-1] + MONTHS_PER_YEAR, MONTHS_PER_YEAR)
    ]
    return tuple(np.diff(np.minimum.accumulate(to_date[::-1])[::-1], prepend=0).tolist())
