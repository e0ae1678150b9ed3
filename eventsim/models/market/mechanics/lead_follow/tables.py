"""The scenario's brokers, and the keys that need slips."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Bounds, Fraction
from eventsim.models.market.scenario import PlainScenario


@attrs.frozen(kw_only=True)
class Brokers:
    """Brokers, each with a score from 0 to 1 for every insurer and line. Without them, insurers take turns.

    count: How many. Insureds are dealt out among them.
    placement_gain: A placement closes this much of an insurer's gap to 1, times its share.
    lead_gain: And this much more for the lead.
    decline_loss: The part of its score that an insurer loses by declining.
    failure_loss: With `[shopping]`, what it loses besides by declining to renew a layer that it leads.
    decay: The part of the way to `baseline` that a score moves each year.
    baseline: Where scores settle without business.
    entrant_score: An entrant's first score.
    """

    count: Annotated[int, Bounds(at_least=1, at_most=100)] = 1
    placement_gain: Fraction = 0.02
    lead_gain: Fraction = 0.01
    decline_loss: Fraction = 0.02
    failure_loss: Fraction = 0.8
    decay: Fraction = 0.1
    baseline: Fraction = 0.5
    entrant_score: Fraction = 0.2


@attrs.frozen(kw_only=True, slots=False)
class WithBrokers(PlainScenario):
    brokers: Brokers | None = None

    def check(self) -> None:
        super().check()
        self.need_slips("brokers", self.brokers)
        self.need_slips("pricing.herding", self.pricing.herding or None)
        self.need_slips("pricing.by_line", self.pricing.by_line or None)
        self.need_slips("pricing.minimum_rate_on_line", self.pricing.minimum_rate_on_line or None)
        for name, kind in self.insurers.items():
            for key in ("lines", "layers", "target_return_on_capital"):
                self.need_slips(f"insurers.{name}.{key}", getattr(kind, key))
        if self.pricing.relationship_discount and self.brokers is None:
            raise SettingError("pricing.relationship_discount", "needs a table [brokers]")

    @property
    def broker_count(self) -> int:
        return self.brokers.count if self.brokers else super().broker_count

    @property
    def brokers_shop(self) -> bool:
        return False
