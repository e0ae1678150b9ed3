"""Pricing to a return on capital."""

import math


def premium_for_return(fixed: float, variable_rate: float, capital_ratio: float, target: float) -> int | None:
    """The least premium P, in cents, with P (1 - variable_rate) - fixed >= target x capital_ratio x P, if any."""
    margin = 1 - variable_rate - target * capital_ratio
    return math.ceil(round(fixed / margin, 4)) if margin > 1e-9 else None
