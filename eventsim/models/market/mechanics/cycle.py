"""The terms of the published AvT factor, as keys."""

import attrs

from eventsim.errors import SettingError
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import Cycle


@attrs.frozen(kw_only=True, slots=False)
class WithCycle(PlainScenario):
    cycle: Cycle | None = None

    def check(self) -> None:
        super().check()
        for name, kind in self.insurers.items():
            if kind.cycle_sensitivity * (1 - self.cycle_rules.floor) >= 1:
                raise SettingError(
                    "cycle.floor",
                    f"and insurers.{name}.cycle_sensitivity could together bring premiums to 0 or below. Raise the "
                    "floor",
                )

    @property
    def cycle_rules(self) -> Cycle:
        return self.cycle or super().cycle_rules


MECHANIC = Mechanic(scenario=WithCycle, changeable=("cycle",))
