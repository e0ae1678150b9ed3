"""Payment patterns: the shares of a year's claims that are paid in that year, and in each one after it."""

import math
from collections.abc import Sequence

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.periods import MONTHS_PER_YEAR
from eventsim.insurance.development.valuation import Valuation
from eventsim.kernel.batches import Floats

_LONGEST = 100


def check_pattern(pattern: Sequence[float]) -> None:
    if not math.isclose(math.fsum(pattern), 1, abs_tol=1e-9) or len(pattern) > _LONGEST:
        raise SettingError(
            "payment_pattern", f"must add up to 1, not {math.fsum(pattern):g}, in at most {_LONGEST} years"
        )


def paid_to_date(pattern: Sequence[float] | None) -> Floats:
    """By year, up to that of the last payment, where it is exactly 1."""
    shares = np.cumsum(np.trim_zeros(np.array(pattern or (1.0,)), "b"))
    return np.asarray(shares / shares[-1])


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
