"""The scenario's table of how brokers shop."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Bounds, Fraction, ProperFraction
from eventsim.models.market.mechanics.lead_follow.tables import Brokers, WithBrokers


@attrs.frozen(kw_only=True)
class Shopping:
    """Brokers ask several insurers to lead, and sign the cheapest followers, each at its own price.

    leads: How many insurers are asked to lead. Last year's lead is always one of them.
    chance: How random the broker's choice is. At 0, insurers are asked in the order of their scores. At 1, an insurer's
        probability of being asked is proportional to its score.
    threshold: An insurer with a lower score is asked last.
    introductions: The probability that an insurer below the threshold is asked to lead all the same.
    loyalty: When comparing quotes, a broker lowers each one by this fraction times the insurer's score.
    """

    leads: Annotated[int, Bounds(at_least=1, at_most=100)] = 3
    chance: Fraction = 1.0
    threshold: Fraction = 0.3
    introductions: Fraction = 0.05
    loyalty: ProperFraction = 0.1


@attrs.frozen(kw_only=True, slots=False)
class WithShopping(WithBrokers):
    shopping: Shopping | None = None

    def check(self) -> None:
        super().check()
        if self.shopping and self.brokers is None:
            raise SettingError("shopping", "needs a table [brokers]")

    def warnings(self) -> list[str]:
        idle = self.brokers and not self.shopping and self.brokers.failure_loss != Brokers().failure_loss
        return super().warnings() + ["brokers.failure_loss does nothing without a table [shopping]."] * bool(idle)

    @property
    def leads_asked(self) -> int:
        return self.shopping.leads if self.shopping else super().leads_asked

    @property
    def brokers_shop(self) -> bool:
        return self.shopping is not None

    @property
    def monitored(self) -> bool:
        return self.shopping is not None or super().monitored
