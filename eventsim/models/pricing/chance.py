"""The pricing model's inputs. It draws nothing."""

from collections.abc import Iterator

from eventsim.kernel.days import last_day_of
from eventsim.kernel.events import Event, YearEnd
from eventsim.models.pricing.events import CapitalAllocated, RiskSubmitted
from eventsim.models.pricing.scenario import PricingScenario


def draw(scenario: PricingScenario, path: int) -> Iterator[Event]:
    source = scenario.capital_from
    for name, business in scenario.all_classes.items():
        typed = name in scenario.classes and scenario.classes[name].capital is not None
        digest = None if source is None or typed else str(source.rows["digest"][0])
        yield CapitalAllocated(0, name, business.capital or 0, business.premium or 0, digest)
    for name, risk in scenario.all_risks.items():
        yield RiskSubmitted(
            day=0,
            risk=name,
            class_name=risk.class_,
            model_premium=risk.model_premium,
            actual_premium=risk.actual_premium,
            target_loss_ratio=risk.target_loss_ratio,
            fixed_costs=risk.expenses + risk.brokerage + risk.other_costs,
            brokerage_rate=risk.brokerage_rate,
            reinsurance_cost=risk.reinsurance_cost,
        )
    yield YearEnd(last_day_of(1), 1)
