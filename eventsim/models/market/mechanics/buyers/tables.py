"""The scenario's buyers."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.growth import Business
from eventsim.kernel.scenario import Bounds, Fraction, ProperFraction
from eventsim.models.market.scenario import PlainScenario


@attrs.frozen(kw_only=True)
class GoingConcern:
    """Models buyers as going concerns.

    A buyer's assets grow with its equity, it chooses its retention on a whole year's losses, and it is replaced if it
    is ruined.

    margin_sd: The standard deviation of the operating margin across buyers, which is normally distributed.
    """

    margin_sd: Fraction = 0.0


@attrs.frozen(kw_only=True)
class Buyers(Business):
    """Insureds with balance sheets, who choose how much of their first layer to keep.

    equity_ratio: Each buyer's equity at the start, over the value of its assets.
    retentions: The retentions that a buyer can choose from, as fractions of the first layer. With only one, the
        retention is fixed.
    ruin_share: When a buyer compares retentions, it counts ruin as ending with this share of its equity.
    """

    equity_ratio: Annotated[float, Bounds(above=0, at_most=1000)]
    retentions: tuple[ProperFraction, ...] = (0.0, 0.02, 0.05, 0.1, 0.25)
    ruin_share: Annotated[float, Bounds(above=0, below=1)] = 0.001
    going_concern: GoingConcern | None = None

    def __attrs_post_init__(self) -> None:
        if not 1 <= len(self.retentions) <= 20:
            raise SettingError("retentions", "must have 1 to 20 choices")


@attrs.frozen(kw_only=True, slots=False)
class WithBuyers(PlainScenario):
    buyers: Buyers | None = None

    def check(self) -> None:
        super().check()
        self.need_slips("buyers", self.buyers)

    @property
    def values_move(self) -> bool:
        return self.buyers is not None and self.buyers.going_concern is not None
