"""When a class's claims are paid, and what inflation adds to them until then."""

import functools
import math
from collections.abc import Sequence
from typing import Annotated

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Bounds, Fraction

_LONGEST = 100
LOWEST_RATE = -0.5

Pattern = tuple[Fraction, ...]
Rate = Annotated[float, Bounds(at_least=LOWEST_RATE, at_most=1)]


def check_pattern(pattern: Sequence[float]) -> None:
    if not math.isclose(math.fsum(pattern), 1, abs_tol=1e-9) or len(pattern) > _LONGEST:
        raise SettingError(
            "payment_pattern", f"must add up to 1, not {math.fsum(pattern):g}, in at most {_LONGEST} years"
        )


def compounded(rate: float, years: int) -> Floats:
    """(1 + rate)^k, for k from 0. Products, unlike powers, are the same on every machine."""
    return np.cumprod([1.0, *[1 + rate] * (years - 1)], dtype=np.float64)


@attrs.frozen(slots=False)
class Payments:
    """Arrays are by the years since the claim, from 0, up to that of its last payment."""

    pattern: Sequence[float] | None = None
    inflation: float = 0.0

    @functools.cached_property
    def _shares(self) -> Floats:
        return np.trim_zeros(np.array(self.pattern or (1.0,), float), "b")

    @property
    def years(self) -> int:
        return len(self._shares)

    @functools.cached_property
    def price_index(self) -> Floats:
        return compounded(self.inflation, self.years)

    @functools.cached_property
    def growth(self) -> float:
        """All that is paid on a claim, over its size in the first year's money."""
        return math.fsum(self._shares * self.price_index) / math.fsum(self._shares)

    @functools.cached_property
    def paid_to_date(self) -> Floats:
        """As a share of all that is paid, so that the last is exactly 1."""
        paid = np.cumsum(self._shares * self.price_index)
        return np.asarray(paid / paid[-1])

    def present_value(self, discount_rate: float) -> float:
        """Of one unit that is paid in this way."""
        return math.fsum(np.diff(self.paid_to_date, prepend=0) / compounded(discount_rate, self.years))


def side_by_side(patterns: Sequence[Floats], years: int) -> Floats:
    """By year and kind of claim. One that is shorter stays at 1."""
    return np.array([np.append(each, np.ones(years))[:years] for each in patterns]).T
