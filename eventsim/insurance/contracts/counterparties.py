"""Reinsurers that can fail, and what a contract's panel then leaves unpaid."""

import math
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.scenario import Fraction, PositiveAmount, PositiveFraction

Panel = Mapping[str, PositiveFraction]
NOT_FAILED = 0


@attrs.frozen(kw_only=True)
class AfterCatastrophe:
    """A higher probability that a reinsurer fails in a year with a large catastrophe.

    above: A catastrophe counts as large if the company's gross loss from it exceeds this amount.
    default_probability: The probability of failure in a year with a large catastrophe.
    """

    above: PositiveAmount
    default_probability: Fraction


@attrs.frozen(kw_only=True)
class Reinsurer:
    """A reinsurer that can fail.

    default_probability: The probability that it fails in a year.
    recovery_rate: The share of its debts that it still pays, in the year of its failure and afterwards.
    replaced: Whether its lines on later years' treaties are collateralised once it has failed.
    """

    default_probability: Fraction
    recovery_rate: Fraction = 0.0
    after_catastrophe: AfterCatastrophe | None = None
    replaced: bool = False

    def __attrs_post_init__(self) -> None:
        if self.greatest_probability < self.default_probability:
            raise SettingError(
                "after_catastrophe.default_probability", "is below the probability of failure in other years. Raise it"
            )

    @property
    def greatest_probability(self) -> float:
        return (self.after_catastrophe or self).default_probability


def check_panel(key: str, panel: Panel | None, reinsurers: Mapping[str, Reinsurer]) -> None:
    if panel is None:
        return
    for unknown in sorted(panel.keys() - reinsurers.keys()):
        remedy = suggest(unknown, reinsurers) if reinsurers else "Add it to the table `reinsurers`"
        raise SettingError(f"{key}.reinsurers", f"names no reinsurer '{unknown}'. {remedy}")
    if not math.isclose(whole := math.fsum(panel.values()), 1):
        raise SettingError(
            f"{key}.reinsurers",
            f"must add up to 1, not {whole:g}, since they are shares of what is placed. For a collateralised part, "
            "add a reinsurer that cannot fail",
        )


def share_unpaid(
    panel: Panel | None, reinsurers: Mapping[str, Reinsurer], failed_in: Mapping[str, Ints], written_in: int
) -> Floats | None:
    """By path, of what falls due from now on under a contract of that year. None if all of it is paid."""
    lost = None
    for name, share in (panel or {}).items():
        if name in failed_in:
            reinsurer = reinsurers[name]
            is_owing = failed_in[name] >= (max(written_in, 1) if reinsurer.replaced else 1)
            lost = is_owing * (share * (1 - reinsurer.recovery_rate)) + (0 if lost is None else lost)
    return None if lost is None else np.minimum(lost, 1)
