"""The scenario's brokers, and the keys that need slips."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Bounds, Fraction
from eventsim.models.market.scenario import PlainScenario


@attrs.frozen(kw_only=True)
class Brokers:
    """Brokers, each of which has a relationship score from 0 to 1 for every insurer and line.

    Without brokers, insurers take turns to be asked first.

    count: The number of brokers. Insureds are shared out among them.
    placement_gain: Each placement moves an insurer's score towards 1, by this fraction of the gap times the insurer's
        share.
    lead_gain: The further fraction of the gap that the lead gains.
    decline_loss: The fraction of its score that an insurer loses by declining.
    failure_loss: With `[shopping]`, the further fraction that a lead loses by declining to renew its layer.
    decay: The fraction of the way to `baseline` that a score moves each year.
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
