"""Solvency II's standard formula for non-life premium and reserve risk, without credit for regions.

The parameters are those of Annexes II and IV of Regulation (EU) 2015/35, and the formula is in Articles 115 to 117.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

DEVIATIONS = 3


class Segment(NamedTuple):
    """`non_proportional` is the factor on `premium_sigma` for such reinsurance, whatever is bought."""

    number: int
    premium_sigma: float
    non_proportional: float
    reserve_sigma: float
    half_correlated_with: tuple[int, ...]

    def deviation(self, premium: float, reserve: float) -> float:
        of_premium, of_reserve = premium * self.premium_sigma * self.non_proportional, reserve * self.reserve_sigma
        return math.sqrt(of_premium * of_premium + of_premium * of_reserve + of_reserve * of_reserve)

    def correlation(self, other: "Segment") -> float:
        return 1.0 if other is self else 0.5 if other.number in self.half_correlated_with else 0.25


SEGMENTS = {
    "motor_liability": Segment(1, 0.10, 0.8, 0.09, (2, 3, 5, 7, 9)),
    "other_motor": Segment(2, 0.08, 1.0, 0.08, (1, 7, 8, 9)),
    "marine_aviation_transport": Segment(3, 0.15, 1.0, 0.11, (1, 8, 9, 11)),
    "fire_property": Segment(4, 0.08, 0.8, 0.10, (8, 9, 11, 12)),
    "general_liability": Segment(5, 0.14, 0.8, 0.11, (1, 6, 7, 9, 10)),
    "credit_suretyship": Segment(6, 0.19, 1.0, 0.172, (5, 7, 9, 10)),
    "legal_expenses": Segment(7, 0.083, 1.0, 0.055, (1, 2, 5, 6, 9, 10)),
    "assistance": Segment(8, 0.064, 1.0, 0.22, (2, 3, 4, 9, 12)),
    "miscellaneous": Segment(9, 0.13, 1.0, 0.20, (1, 2, 3, 4, 5, 6, 7, 8, 11)),
    "np_casualty": Segment(10, 0.17, 1.0, 0.20, (5, 6, 7)),
    "np_marine_aviation_transport": Segment(11, 0.17, 1.0, 0.20, (3, 4, 9)),
    "np_property": Segment(12, 0.17, 1.0, 0.20, (4, 8)),
}
NAMES = {spelling: name for name, segment in SEGMENTS.items() for spelling in (name, segment.number)}


def premium_and_reserve(deviations: Mapping[str, float]) -> float:
    """The module's capital, from each segment's deviation."""
    products = (
        SEGMENTS[one].correlation(SEGMENTS[other]) * deviations[one] * deviations[other]
        for one in deviations
        for other in deviations
    )
    return DEVIATIONS * math.sqrt(math.fsum(products))
