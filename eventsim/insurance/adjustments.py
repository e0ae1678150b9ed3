"""Terms that turn on a treaty's recoveries in the year. Amounts are cents for the placed share, as arrays."""

from typing import Annotated, Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.expected_losses import interpolated
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Amount, Bounds, PositiveAmount, PositiveFraction, ProperFraction

LossRatio = Annotated[float, Bounds(at_least=0, at_most=10)]
SlidingScale = tuple[tuple[LossRatio, ...], ...]


@attrs.frozen(kw_only=True)
class Swing:
    """A swing-rated premium: the year's premium is a multiple of its recoveries, between a minimum and a maximum.

    loading: The multiple of the recoveries, such as 1.25 for 100/80.
    minimum: The minimum premium, for the placed share.
    maximum: The maximum premium. There is no maximum if this is absent.
    minimum_plus: If true, the premium is the minimum plus the loaded recoveries, rather than the greater of the two.
    """

    loading: Annotated[float, Bounds(above=0, at_most=10)]
    minimum: Amount = 0
    maximum: PositiveAmount | None = None
    minimum_plus: bool | None = None

    def __attrs_post_init__(self) -> None:
        if self.maximum is not None and self.maximum < self.minimum:
            raise SettingError("maximum", "is below the minimum. Swap them")

    def premium(self, recoveries: Any) -> Floats:
        base = self.minimum if self.minimum_plus else 0
        return np.asarray(np.clip(base + self.loading * recoveries, self.minimum, self.maximum))


@attrs.frozen(kw_only=True)
class ProfitCommission:
    """A share of the reinsurer's profit on the year is paid to the cedent. No deficit is carried forward.

    share: The share of the profit that is paid to the cedent.
    expenses: The allowance for the reinsurer's expenses, as a share of the premium.
    """

    share: PositiveFraction
    expenses: ProperFraction = 0.0

    def commission(self, premium: Any, other_commission: Any, recoveries: Any) -> Floats:
        return np.asarray(self.share * np.maximum(premium * (1 - self.expenses) - other_commission - recoveries, 0))


@attrs.frozen(kw_only=True)
class LossCorridor:
    """The cedent takes back some of the recoveries between two loss ratios of the treaty.

    from_: The loss ratio at which the corridor begins.
    to: The loss ratio at which the corridor ends.
    share: The share of the losses in the corridor that the cedent takes back.
    """

    from_: LossRatio
    to: LossRatio
    share: PositiveFraction = 1.0

    def __attrs_post_init__(self) -> None:
        if self.to <= self.from_:
            raise SettingError("to", f"must be above `from`, which is {self.from_:g}")

    def taken_back(self, premium: float, recoveries: Any) -> Floats:
        return np.asarray(self.share * np.clip(recoveries - self.from_ * premium, 0, (self.to - self.from_) * premium))


def check_scale(key: str, scale: SlidingScale) -> None:
    if len(scale) < 2 or any(len(point) != 2 for point in scale):
        raise SettingError(key, "needs two or more points, as in [[0.35, 0.40], [0.65, 0.20]]: loss ratio, commission")
    ratios, commissions = np.array(sorted(scale)).T
    if not np.diff(ratios).all():
        raise SettingError(key, "has two points at one loss ratio. Keep one")
    if commissions.max() >= 1:
        raise SettingError(key, f"has a commission of {commissions.max():g}. Give a fraction below 1")
    if (np.diff(commissions) > 0).any():
        raise SettingError(key, "rises with the loss ratio. Give each point as [loss ratio, commission]")


def sliding_commission(scale: SlidingScale, premium: float, recoveries: Any) -> Floats:
    ratios, commissions = np.array(sorted(scale)).T
    return premium * interpolated(recoveries / premium, ratios, commissions)
